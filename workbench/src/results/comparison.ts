/** One query under every planner, side by side, after the order as written. */

import type { Plan } from "../documents";
import { el, fill } from "../dom";
import { counted, duration } from "../figures";
import { type Parameters, read } from "../server";
import { failure, nothing, waiting } from "../states";
import type { Names } from "../terms";
import { largest, planPicture } from "./plan";

export function comparison(
  planners: string[],
  request: Parameters,
  names: Names,
  signal: AbortSignal,
): HTMLElement {
  const order = ["written", ...planners.filter((name) => name !== "written")];
  const places = new Map(order.map((name) => [name, el("div", {}, nothing("Waiting for its turn"))]));
  const plans = new Map<string, Plan>();

  /** One after another, so that no run slows the next. */
  async function runAll(): Promise<void> {
    for (const [planner, place] of places) {
      fill(place, waiting("Running…"));
      try {
        plans.set(planner, await read<Plan>("explain", { ...request, planner }, signal));
        draw();
      } catch (error) {
        fill(place, signal.aborted ? nothing("Cancelled") : failure(error));
      }
    }
  }

  function draw(): void {
    const scale = Math.max(...[...plans.values()].map(largest));
    const fewest = Math.min(...[...plans.values()].map(work));
    for (const [planner, plan] of plans) {
      const summary = el(
        "div",
        { class: "summary" },
        el("b", {}, `${counted(work(plan), "row")} in all steps`),
        duration(plan.seconds),
        work(plan) === fewest && el("span", { class: "badge exact" }, "fewest"),
      );
      fill(places.get(planner)!, summary, planPicture(plan, names, scale));
    }
  }

  void runAll();
  const cards = [...places].map(([name, place]) =>
    el(
      "section",
      { class: "card" },
      el("h2", { class: "bar" }, name === "written" ? "as written" : name),
      place,
    ),
  );
  return el(
    "div",
    { class: "comparison" },
    el(
      "p",
      { class: "muted" },
      "Each planner runs once. Verdicts are remembered, so no run repeats an earlier one's checks.",
    ),
    el("div", {}, ...cards),
  );
}

function work(plan: Plan): number {
  return plan.steps.reduce((sum, step) => sum + step.rows, 0);
}
