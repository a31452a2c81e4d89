/** An answer as a table, with its doubts, its inferred rows marked, and Why? on each. */

import type { Answer, Plan, Table, Term } from "../documents";
import { button, el, fill } from "../dom";
import { count, counted, duration } from "../figures";
import { type Parameters, read } from "../server";
import { nothing } from "../states";
import type { Names } from "../terms";
import { type Column, Grid } from "./grid";
import { openWhy } from "./why";

const SAMPLED_ROWS = 200;

export class Rows {
  readonly element = el("div", { class: "rows" });
  private readonly inferredNote = el("span");
  private readonly grid?: Grid;
  private readonly all: number[];
  private inferred = new Set<number>();

  constructor(
    private readonly answer: Answer,
    private readonly request: Parameters,
    private readonly names: Names,
    signal: AbortSignal,
  ) {
    const { form, rows, shown, plan } = answer;
    this.all = Array.from({ length: shown }, (_, row) => row);
    let body: HTMLElement;
    if (form === "ASK") {
      body = el("p", { class: "verdict" }, el("strong", {}, rows ? "Yes" : "No"), rows > 0 && this.action(0));
    } else if (rows) {
      const columns = answer.variables.map((name, at) => this.column(name, answer.columns[at]!));
      this.grid = new Grid("Results", columns, (row) => this.action(row));
      this.grid.show(this.all);
      body = this.grid.element;
    } else {
      body = nothing(
        plan.entailment === "owl" ? "No rows follow from the data." : "No stated triples match.",
      );
    }
    const size = form === "ASK" ? "Answered" : counted(rows, form === "SELECT" ? "row" : "triple");
    const summary = el("span", { role: "status" }, el("b", {}, size), ` in ${duration(plan.seconds)}`);
    fill(
      this.element,
      el(
        "div",
        { class: "summary" },
        summary,
        el("span", { class: `badge ${plan.answers}` }, plan.answers),
        this.inferredNote,
      ),
      doubts(plan),
      shown < rows &&
        el("p", { class: "notice" }, `The table has the first ${count(shown)}. A download has all.`),
      body,
    );
    if (rows && plan.entailment === "owl") void this.markInferred(signal);
  }

  private column(name: string, terms: (Term | null)[]): Column {
    const lengths = terms
      .filter((_, row) => row % Math.ceil(terms.length / SAMPLED_ROWS) === 0)
      .map((term) => (term ? this.names.show(term).textContent.length : 0));
    return {
      head: this.answer.form === "SELECT" ? `?${name}` : name,
      width: Math.min(80, Math.max(name.length + 2, 10, ...lengths)) + 4,
      cell: (row) => terms[row] && this.names.show(terms[row]),
    };
  }

  private action(row: number): HTMLElement {
    const { form, variables, columns } = this.answer;
    const values = variables.flatMap((name, at): [string, Term][] => {
      const term = columns[at]?.[row];
      return term ? [[name, term]] : [];
    });
    const why = button("Why?", () => openWhy(this.request, values, this.names, why), { class: "why-button" });
    const cell = el("span", { "data-row": row }, (form === "SELECT" || form === "ASK") && why);
    this.mark(cell);
    return cell;
  }

  private mark(cell: HTMLElement): void {
    if (!this.inferred.has(Number(cell.dataset.row))) return;
    cell.prepend(el("span", { class: "badge inferred", title: "Only by reasoning" }, "inferred"));
  }

  private async markInferred(signal: AbortSignal): Promise<void> {
    fill(this.inferredNote, "Comparing with the stated triples…");
    const stated = await read<Table>("workbench/stated", this.request, signal).catch(() => undefined);
    if (!stated || stated.shown < stated.rows) {
      const cause = stated ? "there are too many stated rows" : "the run without reasoning did not finish";
      return fill(this.inferredNote, `Inferred rows are not marked: ${cause}.`);
    }
    const key = (table: Table, row: number) => JSON.stringify(table.columns.map((column) => column[row]));
    const keys = new Set(Array.from({ length: stated.shown }, (_, row) => key(stated, row)));
    const inferred = this.all.filter((row) => !keys.has(key(this.answer, row)));
    this.inferred = new Set(inferred);
    this.element.querySelectorAll<HTMLElement>("[data-row]").forEach((cell) => this.mark(cell));
    if (!inferred.length) return fill(this.inferredNote, "No row needs reasoning");
    if (inferred.length === this.all.length) return fill(this.inferredNote, "Found only by reasoning");
    const only = el("input", { type: "checkbox" });
    only.addEventListener("change", () => this.grid?.show(only.checked ? inferred : this.all));
    fill(this.inferredNote, el("label", {}, only, `Only the ${count(inferred.length)} that reasoning adds`));
  }
}

function doubts({ answers, doubts }: Plan): HTMLElement | false {
  const risk = answers === "incomplete" ? "Rows may be missing" : "Rows may be missing or wrong";
  return answers !== "exact" && el("p", { class: "notice" }, el("b", {}, risk), `: ${doubts.join("; ")}.`);
}
