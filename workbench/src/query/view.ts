/** The Query view: the editor with its switches, the outcome, and queries to start from. */

import type { Answer, Overview, Starter } from "../documents";
import { button, choice, el, fill } from "../dom";
import { link } from "../links";
import { closeWhy } from "../results/why";
import { type Parameters, read, Refusal, Turns } from "../server";
import { failure, nothing, waiting } from "../states";
import { keep, recall } from "../storage";
import type { Names } from "../terms";
import { Editor } from "./editor";
import { History } from "./history";
import { Outcome } from "./outcome";

export class QueryView {
  readonly element: HTMLElement;
  private readonly editor: Editor;
  private readonly outcome: Outcome;
  private readonly history = new History((query) => this.offer(query));
  private readonly turns = new Turns();
  private readonly switches = new Map<"entailment" | "answers" | "planner", HTMLSelectElement>();
  private readonly starters = new Map<Starter, HTMLElement>();
  private readonly remark = el("p", { class: "remark", hidden: true });
  private readonly runButton = button("Run", () => this.run(), { class: "primary", title: "Ctrl-Enter" });
  private readonly cancelButton = button("Cancel", () => this.cancel(), { disabled: true });
  private readonly linkButton = button("Copy link", () => this.copyLink(), {
    class: "quiet",
    "aria-live": "polite",
  });
  private hasOpened = false;

  constructor(
    private readonly overview: Overview,
    private readonly names: Names,
  ) {
    this.editor = new Editor(
      names,
      () => this.run(),
      () => this.noteChange(),
    );
    this.outcome = new Outcome(overview.planners);
    for (const starter of overview.starters) {
      this.starters.set(
        starter,
        button(starter.title, () => this.start(starter)),
      );
    }
    const toolbar = el(
      "div",
      { class: "toolbar" },
      this.runButton,
      this.cancelButton,
      ...this.choices(),
      this.linkButton,
    );
    const items = [...this.starters.values()].map((item) => el("li", {}, item));
    this.element = el(
      "div",
      { class: "view query" },
      el("h1", { class: "unseen" }, "Query"),
      el("section", { class: "card ask", "aria-label": "Query" }, this.remark, this.editor.element, toolbar),
      this.outcome.element,
      el(
        "aside",
        { class: "shelf", "aria-label": "Other queries" },
        el(
          "section",
          {},
          el("header", {}, el("h2", {}, overview.example ? "Tour" : "Start from")),
          el("ol", {}, ...items),
        ),
        this.history.element,
      ),
    );
  }

  open(parameters: URLSearchParams): void {
    const query = parameters.get("query");
    const draft = recall("draft", "sessionStorage");
    const first = this.overview.starters[0];
    if (query !== null) {
      for (const [name, select] of this.switches) {
        select.value = parameters.get(name) ?? "";
        if (!select.value) select.value = this.overview[name];
      }
      this.offer(query);
      // Or going back to this address would undo later edits.
      window.history.replaceState(null, "", "#query");
    } else if (!this.hasOpened) {
      if (typeof draft === "string" && draft.trim() && draft !== first?.query) this.offer(draft);
      else if (first) this.start(first);
    }
    this.hasOpened = true;
  }

  private choices(): HTMLElement[] {
    const owl: [string, string][] = this.overview.entailment === "owl" ? [["owl", "OWL 2 DL"]] : [];
    const lists = [
      ["entailment", choice("Entailment", [...owl, ["simple", "simple"]])],
      [
        "answers",
        choice("Answers", [
          ["exact", "exact"],
          ["known", "known"],
        ]),
      ],
      [
        "planner",
        choice(
          "Planner",
          this.overview.planners.map((name) => [name, name]),
        ),
      ],
    ] as const;
    return lists.map(([name, [label, select]]) => {
      select.value = this.overview[name];
      select.addEventListener("change", () => this.run());
      this.switches.set(name, select);
      return label;
    });
  }

  private request(): Parameters {
    const chosen = [...this.switches].map(([name, select]) => [name, select.value]);
    return { query: this.editor.text, ...Object.fromEntries(chosen) };
  }

  /** It waits to be run: a link may come from anyone, and a query can call other servers. */
  private offer(query: string): void {
    this.editor.text = query;
    scrollTo(0, 0);
    this.stop("Press Run, or Ctrl-Enter, to answer this query.");
  }

  private start(starter: Starter): void {
    this.editor.text = starter.query;
    scrollTo(0, 0);
    void this.run();
  }

  private noteChange(): void {
    const text = this.editor.text;
    keep("draft", text, "sessionStorage");
    this.starters.forEach((item, starter) =>
      item.setAttribute("aria-current", String(starter.query === text)),
    );
  }

  private async run(): Promise<void> {
    const request = this.request();
    const query = this.editor.text;
    if (!query.trim()) return this.stop("Write a query first, or choose one from the list.");
    const starter = this.overview.starters.find((each) => each.query === query);
    const signal = this.turns.next();
    closeWhy();
    this.introduce(starter);
    this.cancelButton.disabled = false;
    this.outcome.say(() => waiting("Running…"));
    try {
      const answer = await read<Answer>("workbench/answer", request, signal);
      this.outcome.show(answer, request, this.names.within(query), signal);
    } catch (error) {
      if (signal.aborted) return;
      this.outcome.say(() => failure(error));
      if (error instanceof Refusal && error.details.line && error.details.column) {
        const { line, column } = error.details;
        if (query === this.editor.text) this.editor.point({ message: error.message, line, column });
        return;
      }
    } finally {
      if (!signal.aborted) this.cancelButton.disabled = true;
    }
    if (!starter) this.history.add(query);
  }

  private introduce(starter?: Starter): void {
    this.remark.hidden = !starter?.remark;
    fill(this.remark, el("b", {}, starter?.title), " ", starter?.remark);
  }

  private cancel(): void {
    this.stop("The query was cancelled.");
    this.runButton.focus();
  }

  private stop(message: string): void {
    this.turns.cancel();
    closeWhy();
    this.introduce();
    this.cancelButton.disabled = true;
    this.outcome.say(() => nothing(message));
  }

  private async copyLink(): Promise<void> {
    const address = new URL(link("query", this.request()), location.href).href;
    try {
      await navigator.clipboard.writeText(address);
      this.linkButton.textContent = "Copied";
      setTimeout(() => (this.linkButton.textContent = "Copy link"), 2000);
    } catch {
      // Browsers give the clipboard only to pages on HTTPS or localhost.
      prompt("The link to this query:", address);
    }
  }
}
