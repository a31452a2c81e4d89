"""The two plots in the manual."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from planner.registry import PLANNERS
from planner.survey import Survey


def plot(surveys: Mapping[str, Sequence[Survey]], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    _estimates(surveys).savefig(folder / "plan-estimates.png", dpi=100)
    _ratios([found for group in surveys.values() for found in group]).savefig(
        folder / "plan-ratios.png", dpi=100
    )


def _estimates(surveys: Mapping[str, Sequence[Survey]]) -> Figure:
    figure = Figure(figsize=(8, 3), layout="constrained")
    for axes, (name, group) in zip(
        figure.subplots(1, len(surveys), sharex=True, sharey=True), surveys.items(), strict=True
    ):
        trials = [trial for found in group for trial in found.orders]
        for stopped, colour, label in ((False, "tab:blue", "ran"), (True, "tab:red", "stopped early")):
            some = [trial for trial in trials if trial.stopped == stopped]
            costs = [trial.estimated_cost for trial in some], [trial.cost for trial in some]
            axes.loglog(*costs, ".", markersize=3, alpha=0.5, color=colour, label=label)
        axes.axline((1, 1), (10, 10), color="grey", linewidth=0.6)
        axes.set_title(name)
    figure.axes[0].legend(frameon=False, markerscale=3)
    figure.supxlabel("Estimated cost of an order")
    figure.supylabel("Actual cost")
    return figure


def _ratios(surveys: Sequence[Survey]) -> Figure:
    figure = Figure(figsize=(6, 3), layout="constrained")
    axes = figure.subplots()
    for name in PLANNERS:
        ratios = sorted(found.cost_ratio(found.choices[name]) for found in surveys)
        shares = [100 * count / len(ratios) for count in range(1, len(ratios) + 1)]
        axes.step([*ratios, 1e9], [*shares, 100], where="post", label=name)
    axes.set(xscale="log", xlim=(0.98, 10), ylim=(0, 102), ylabel="Queries within that factor (%)")
    axes.set_xticks([1, 1.5, 2, 3, 5, 10], ["1", "1.5", "2", "3", "5", "10"])
    axes.minorticks_off()
    axes.set_xlabel("Cost of the chosen order / cost of the best")
    axes.legend(frameon=False, ncols=2, loc="lower right")
    return figure
