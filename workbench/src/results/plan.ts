/** A plan as a chain of steps, each with bars for its estimated and actual rows. */

import type { Plan, Step } from "../documents";
import { el } from "../dom";
import { count, counted, duration } from "../figures";
import { nothing } from "../states";
import type { Names } from "../terms";

const MOST_PATTERNS = 50;

export function largest(plan: Plan): number {
  return plan.steps.reduce((most, step) => Math.max(most, step.rows, step.estimated_rows), 1);
}

export function planSummary(plan: Plan): string {
  const checks = `${counted(plan.facts_checked, "fact")} checked · ${counted(plan.tableau_runs, "tableau run")}`;
  return `${duration(plan.seconds)}, of which planning ${duration(plan.planning_seconds)} · ${checks}`;
}

/** A bar of `scale` rows is full. Lengths are logarithmic, since steps differ by orders of magnitude. */
export function planPicture(plan: Plan, names: Names, scale = largest(plan)): HTMLElement {
  if (!plan.patterns.length) return nothing("The query ran no pattern, so it has no plan.");
  const patterns = plan.patterns.slice(0, MOST_PATTERNS).map(({ written, simplified }, number) => {
    const steps = plan.steps.filter((step) => step.pattern === number);
    const accounted = new Set([...steps, ...simplified].map((each) => each.atom));
    const idle = (atom: string, fate: string) =>
      el("li", { class: "idle" }, title(atom, written.indexOf(atom), written, names, fate));
    return el(
      "section",
      {},
      plan.patterns.length > 1 && el("h3", {}, `Pattern ${number + 1}`),
      el(
        "ol",
        { class: "steps" },
        ...steps.map((step) =>
          el("li", {}, title(step.atom, step.position, written, names, effort(step)), bars(step, scale)),
        ),
        ...written.filter((atom) => !accounted.has(atom)).map((atom) => idle(atom, "not reached")),
        ...simplified.map(({ atom, by, into }) =>
          idle(atom, into.length ? "broken up by its definition" : `not run: implied by ${by}`),
        ),
      ),
    );
  });
  const rest = plan.patterns.length - patterns.length;
  return el(
    "div",
    { class: "picture" },
    ...patterns,
    rest > 0 && nothing(`${count(rest)} more patterns ran.`),
  );
}

function title(atom: string, position: number, written: string[], names: Names, note: string): HTMLElement {
  const place = position in written ? `written atom ${position + 1}` : "from a definition";
  return el(
    "div",
    {},
    el("code", {}, names.shorten(atom)),
    el("div", { class: "muted" }, `${place} · ${note}`),
  );
}

function effort(step: Step): string {
  return `${step.join} · ${counted(step.facts_checked, "check")} · ${duration(step.seconds)}`;
}

function bars(step: Step, scale: number): HTMLElement {
  const bar = (name: string, rows: number) => {
    const length = el("span", { class: name });
    length.style.width = `${(100 * Math.log1p(rows)) / Math.log1p(scale)}%`;
    return [
      el("span", { class: "muted" }, name),
      el("span", { class: "track" }, length),
      el("span", {}, count(rows)),
    ];
  };
  return el("div", { class: "bars" }, ...bar("estimated", step.estimated_rows), ...bar("actual", step.rows));
}
