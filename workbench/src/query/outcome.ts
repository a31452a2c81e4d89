/** The card under the editor: one run's results and its plan. */

import type { Answer } from "../documents";
import { button, el, fill } from "../dom";
import { comparison } from "../results/comparison";
import { downloads } from "../results/download";
import { planPicture, planSummary } from "../results/plan";
import { Rows } from "../results/rows";
import { type Parameters, Turns } from "../server";
import { Tabs } from "../tabs";
import type { Names } from "../terms";

export class Outcome {
  private readonly results = el("div", { class: "results" });
  private readonly plan = el("div", { class: "plan" });
  private readonly tools = el("div");
  private readonly failures = el("div");
  private readonly tabs = new Tabs("Outcome", [
    ["Results", this.results],
    ["Plan", this.plan],
  ]);
  private readonly comparing = new Turns();
  readonly element = el(
    "section",
    { class: "card outcome", "aria-label": "Outcome" },
    el("div", { class: "bar" }, this.tabs.list, this.tools),
    this.failures,
    this.results,
    this.plan,
  );

  constructor(private readonly planners: string[]) {}

  /** Shows the same in both panels, in place of an answer. */
  say(state: () => HTMLElement): void {
    this.comparing.cancel();
    for (const place of [this.tools, this.failures]) fill(place);
    for (const place of [this.results, this.plan]) fill(place, state());
  }

  show(answer: Answer, request: Parameters, names: Names, signal: AbortSignal): void {
    fill(this.tools, downloads(answer, request, this.failures));
    fill(this.results, new Rows(answer, request, names, signal).element);
    const picture = el("div", {}, planPicture(answer.plan, names));
    let isComparing = false;
    const toggle = button("Compare planners", () => {
      isComparing = !isComparing;
      const turn = this.comparing.next();
      toggle.textContent = isComparing ? "Back to this plan" : "Compare planners";
      fill(
        picture,
        isComparing ? comparison(this.planners, request, names, turn) : planPicture(answer.plan, names),
      );
      if (isComparing) this.element.scrollIntoView();
    });
    const summary = el("span", {}, el("b", {}, answer.plan.planner), ` · ${planSummary(answer.plan)}`);
    fill(
      this.plan,
      el("div", { class: "summary" }, summary, answer.plan.steps.length > 0 && toggle),
      picture,
    );
  }
}
