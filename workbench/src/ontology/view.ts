/** The Ontology view: the two trees with their search, beside the page of the chosen name. */

import type { Entity, Hierarchy, Overview, Term } from "../documents";
import { button, type Child, el, fill } from "../dom";
import { link } from "../links";
import { read, Turns } from "../server";
import { failure, load, waiting } from "../states";
import { Tabs } from "../tabs";
import type { Names } from "../terms";
import { EntityPage, kin } from "./entity";
import { Tree } from "./tree";

const SORTS = ["Classes", "Properties"] as const;

export class OntologyView {
  readonly element: HTMLElement;
  private readonly panels = SORTS.map((): HTMLElement => el("div", { class: "forest" }));
  private readonly trees = new Map<number, Promise<Tree>>();
  private readonly tabs: Tabs;
  private readonly search = el("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search names and labels",
  });
  private readonly page = el("article", { class: "entity" });
  private readonly turns = new Turns();
  private readonly notes = SORTS.map((): HTMLElement => el("div"));
  private entities?: Entity[];
  private term?: Term;

  constructor(
    private readonly overview: Overview,
    private readonly names: Names,
  ) {
    this.tabs = new Tabs(
      "Hierarchy",
      SORTS.map((name, at) => [name, this.panels[at]!]),
      (at) => this.plant(at),
    );
    this.search.addEventListener("input", () => {
      for (const tree of this.trees.values())
        void tree.then(
          (one) => one.search(this.search.value),
          () => {},
        );
    });
    fill(this.page, ...introduction(overview));
    this.element = el(
      "div",
      { class: "view ontology" },
      el("h1", { class: "unseen" }, "Ontology"),
      el(
        "section",
        { class: "card hierarchy" },
        el("div", { class: "bar" }, this.tabs.list, this.search),
        ...this.panels,
      ),
      this.page,
    );
  }

  open(parameters: URLSearchParams): void {
    const iri = parameters.get("iri");
    if (!this.trees.size) this.plant(0);
    if (iri === null) return;
    const term = (this.term = `<${iri}>`);
    const signal = this.turns.next();
    void load(this.page, "Loading…", () => this.describe(term, signal), signal).then(() => {
      if (signal.aborted) return;
      this.page.scrollTop = 0;
      if (!document.activeElement?.closest(".hierarchy"))
        this.page.querySelector("h2")?.focus({ preventScroll: true });
    });
  }

  /** An individual's page does not wait for a tree, which may take a classification. */
  private async describe(term: Term, signal: AbortSignal): Promise<Child[]> {
    const page = new EntityPage(term, this.names, signal);
    this.entities ??= await read<Entity[]>("workbench/names");
    const kind = this.entities.find((entity) => entity.term === term)?.kind;
    if (!kind) {
      for (const tree of this.trees.values())
        void tree.then(
          (one) => one.reveal(-1),
          () => {},
        );
      return page.ofIndividual();
    }
    const sort = kind === "class" ? 0 : 1;
    this.tabs.select(sort);
    const tree = await this.tree(sort);
    signal.throwIfAborted();
    const position = tree.branches.findIndex((branch) => branch.term === term);
    tree.reveal(position);
    return position < 0 ? page.ofIndividual() : page.ofBranch(tree, position);
  }

  private plant(sort: number): void {
    if (this.trees.has(sort)) return;
    void load(this.panels[sort]!, "Working out the hierarchy…", async () => [
      this.notes[sort]!,
      (await this.tree(sort)).element,
    ]);
  }

  private tree(sort: number): Promise<Tree> {
    const label = SORTS[sort]!;
    const choose = (term: Term) => (location.hash = link("ontology", { iri: term.slice(1, -1) }));
    let tree = this.trees.get(sort);
    if (!tree) {
      tree = read<Hierarchy>(`workbench/${label.toLowerCase()}?answers=known`).then(({ draft, branches }) => {
        const made = new Tree(label, this.names, choose);
        made.show(branches);
        made.search(this.search.value);
        if (draft && this.overview.answers === "exact") void this.classify(sort, made);
        else if (draft) this.offerToClassify(sort, made);
        return made;
      });
      tree.catch(() => this.trees.delete(sort));
      this.trees.set(sort, tree);
    }
    return tree;
  }

  /** A server that gives known answers was started to avoid such work. */
  private offerToClassify(sort: number, tree: Tree): void {
    const offer = button("Classify", () => this.classify(sort, tree));
    fill(
      this.notes[sort]!,
      el("div", { class: "notice" }, el("p", {}, "This tree has only the evident inclusions."), offer),
    );
  }

  /** A classification can take long, so the tree shows what is evident until it is done. */
  private async classify(sort: number, tree: Tree): Promise<void> {
    const note = this.notes[sort]!;
    fill(note, waiting("Classifying. Some names may move down."));
    try {
      tree.show((await read<Hierarchy>(`workbench/${SORTS[sort]!.toLowerCase()}?answers=exact`)).branches);
      fill(note);
      const position = tree.branches.findIndex((branch) => branch.term === this.term);
      if (position < 0) return;
      tree.reveal(position);
      this.page.querySelector(".kin")?.replaceWith(kin(tree, position, this.names));
    } catch (error) {
      const cause = error instanceof Error ? error.message : "";
      fill(
        note,
        failure(`This tree has only the evident inclusions. ${cause}`, () => this.classify(sort, tree)),
      );
    }
  }
}

function introduction({ entailment }: Overview): Child[] {
  const meanings = [
    ["Known", "Members or pairs that are certain, whether stated or inferred."],
    ["Possible", "Further candidates. A query checks those that it needs, and keeps the ones that follow."],
  ].flatMap(([name, meaning]) => [el("dt", {}, name), el("dd", {}, meaning)]);
  const title = entailment === "owl" ? "The inferred hierarchy" : "The stated hierarchy";
  return [
    el(
      "header",
      {},
      el("h2", {}, title),
      el("p", { class: "muted" }, "Choose a class or a property to see what belongs to it."),
    ),
    entailment === "owl" && el("dl", { class: "facts" }, ...meanings),
  ];
}
