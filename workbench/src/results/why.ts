/** The side panel with the axioms from which one row follows. */

import type { Reasons, Term } from "../documents";
import { button, el, fill } from "../dom";
import { counted } from "../figures";
import { type Parameters, read, Turns } from "../server";
import { axiomList, load } from "../states";
import { binding, type Names } from "../terms";

const panel = el("aside", { class: "why", "aria-labelledby": "why-title", tabindex: -1 });
const turns = new Turns();
let opener: HTMLElement | undefined;

panel.addEventListener("keydown", (event) => event.key === "Escape" && dismiss());

export function closeWhy(): void {
  turns.cancel();
  panel.remove();
  opener?.closest("tr")?.classList.remove("chosen");
}

function dismiss(): void {
  closeWhy();
  opener?.focus();
}

export function openWhy(request: Parameters, row: [string, Term][], names: Names, from: HTMLElement): void {
  closeWhy();
  opener = from;
  from.closest("tr")?.classList.add("chosen");
  const values = row.flatMap(([name, term]) => [el("dt", {}, `?${name}`), el("dd", {}, names.show(term))]);
  const content = el("div", { "aria-live": "polite" });
  fill(
    panel,
    el(
      "header",
      {},
      el("h2", { id: "why-title" }, "Why this holds"),
      button("Close", dismiss, { class: "quiet" }),
    ),
    row.length > 0 && el("dl", { class: "facts" }, ...values),
    content,
  );
  document.body.append(panel);
  panel.focus();
  const signal = turns.next();
  const bindings = JSON.stringify(Object.fromEntries(row.map(([name, term]) => [name, binding(term)])));
  const explain = async () => {
    const reasons = await read<Reasons>("why", { ...request, bindings }, signal);
    return [
      el("p", {}, verdict(reasons)),
      axiomList(reasons.axioms),
      ...reasons.notes.map((note) => el("p", { class: "notice" }, note)),
    ];
  };
  void load(content, "Looking for the axioms…", explain, signal);
}

function verdict({ entailed, axioms }: Reasons): string {
  if (!entailed) return "A new run of the query did not give this row.";
  if (!axioms.length) return "It needs no axiom.";
  return `It follows from ${axioms.length === 1 ? "this axiom" : `these ${counted(axioms.length, "axiom")}`}.`;
}
