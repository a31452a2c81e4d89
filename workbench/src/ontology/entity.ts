/** The page of one class, property or individual. Each table on it is the answer to an ordinary query. */

import type { Answer, Branch, Term } from "../documents";
import { type Child, el } from "../dom";
import { count } from "../figures";
import { link } from "../links";
import { Rows } from "../results/rows";
import { read } from "../server";
import { load } from "../states";
import { isWritable, type Names } from "../terms";
import type { Tree } from "./tree";

const RDF_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const MOST_ROWS = 1000;
const MOST_RELATIVES = 60;

export class EntityPage {
  constructor(
    private readonly term: Term,
    private readonly names: Names,
    private readonly signal: AbortSignal,
  ) {}

  /** For a class or a property, at this position in its tree. */
  ofBranch(tree: Tree, position: number): Child[] {
    const branch = tree.branches[position]!;
    const facts = el("dl", { class: "facts" }, kin(tree, position, this.names));
    void this.addAnnotations(facts);
    return [
      this.heading(branch.kind),
      facts,
      branch.kind === "class"
        ? this.section("Members", (name) => `?member a ${name}`)
        : this.section("Pairs", (name) => `?subject ${name} ?value`),
      branch.kind === "class" &&
        this.section("All classes above", (name, rdfs) => `${name} ${rdfs("subClassOf")} ?class`),
      branch.kind !== "class" && this.section("Domains", (name, rdfs) => `${name} ${rdfs("domain")} ?class`),
      branch.kind !== "class" && this.section("Ranges", (name, rdfs) => `${name} ${rdfs("range")} ?range`),
    ];
  }

  ofIndividual(): Child[] {
    if (!isWritable(this.term)) {
      return [this.heading("resource"), el("p", { class: "notice" }, "No query can name this IRI.")];
    }
    const facts = el("dl", { class: "facts" });
    void this.addAnnotations(facts);
    return [
      this.heading("resource"),
      facts,
      this.section("Classes", (name) => `${name} a ?class`),
      this.section(
        "Facts",
        (name, _, spell) =>
          `${name} ?property ?value .\n  FILTER (?property != ${spell(RDF_TYPE)} && !sameTerm(?value, ${name}))`,
      ),
      this.section(
        "Mentioned by",
        (name) => `?subject ?property ${name} .\n  FILTER (!sameTerm(?subject, ${name}))`,
      ),
    ];
  }

  private heading(kind: string): HTMLElement {
    return el(
      "header",
      {},
      el("p", { class: "kind" }, kind),
      el("h2", { tabindex: -1 }, this.names.local(this.term)),
      el("code", { class: "muted" }, this.term.slice(1, -1)),
    );
  }

  private async addAnnotations(facts: HTMLElement): Promise<void> {
    if (!isWritable(this.term)) return;
    const query = `SELECT ?p ?o { ${this.term} ?p ?o FILTER isLiteral(?o) } ORDER BY DESC(?p) ?o LIMIT 20`;
    // If the server fails, the tables below say so.
    const found = await read<Answer>("workbench/answer", { query, entailment: "simple" }, this.signal).catch(
      () => null,
    );
    const [properties = [], values = []] = found?.columns ?? [];
    const pairs = properties.flatMap((property, at) => [
      el("dt", { title: property!.slice(1, -1) }, this.names.local(property!)),
      el("dd", {}, this.names.show(values[at]!)),
    ]);
    facts.prepend(...pairs);
  }

  private section(title: string, pattern: (name: string, rdfs: Spell, spell: Spell) => string): HTMLElement {
    const declarations = new Set<string>();
    const spell: Spell = (term) => {
      const name = this.names.spell(term);
      declarations.add(this.names.declaration(name));
      return name;
    };
    const rdfs: Spell = (local) => spell(`<http://www.w3.org/2000/01/rdf-schema#${local}>`);
    const body = pattern(spell(this.term), rdfs, spell);
    const query = `${[...declarations].join("")}\nSELECT * WHERE {\n  ${body}\n}`.trim();
    const place = el("div");
    const answer = async () => {
      const request = { query: `${query}\nLIMIT ${MOST_ROWS}` };
      const found = await read<Answer>("workbench/answer", request, this.signal);
      return [
        new Rows(found, request, this.names, this.signal).element,
        found.rows === MOST_ROWS && el("p", { class: "state" }, "There may be more. Open the query for all."),
      ];
    };
    void load(place, "Reasoning…", answer, this.signal);
    const open = el(
      "a",
      { href: link("query", { query }), "aria-label": `Open the query for ${title}` },
      "Open the query",
    );
    return el(
      "section",
      { class: "card", "aria-label": title },
      el("div", { class: "bar" }, el("h3", {}, title), open),
      place,
    );
  }
}

type Spell = (term: string) => string;

/** A name's place in its tree, as entries for a list of facts. */
export function kin(tree: Tree, position: number, names: Names): HTMLElement {
  const branch = tree.branches[position]!;
  const relatives = (title: string, positions: number[]): Child[] => {
    const links = positions.slice(0, MOST_RELATIVES).map((at) => names.show(tree.branches[at]!.term));
    const more = positions.length > MOST_RELATIVES && `and ${count(positions.length - MOST_RELATIVES)} more`;
    return links.length ? [el("dt", {}, title), el("dd", { class: "relatives" }, ...links, more)] : [];
  };
  return el(
    "div",
    { class: "kin" },
    ...relatives("Parents", branch.parents),
    ...relatives("Equivalent to", branch.equivalents),
    ...relatives("Children", tree.children[position]!),
    el("dt", {}, branch.kind === "class" ? "Members" : "Pairs"),
    branch.empty
      ? el("dd", { class: "unsatisfiable" }, "There can be none: it is unsatisfiable.")
      : el("dd", {}, counts(branch)),
  );
}

function counts({ stated, known, possible }: Branch): string {
  const inferred = known === null ? "the others are derived when asked for" : `${count(known)} known`;
  return `${count(stated)} stated · ${inferred}${possible ? ` · ${count(possible)} more possible` : ""}`;
}
