"""Estimated against actual cost, and each planner's rank, over every order of the generated queries."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from benchmarks.plans.data import Pattern
from benchmarks.plans.generated import DATA_SETS, generated_patterns
from benchmarks.plans.ranks import rows_ratio
from benchmarks.plans.tables import print_table
from planner.costs import Costs
from planner.orders import Order
from planner.registry import PLANNERS
from planner.survey import Survey, correlation, survey
from reasoning.atoms import Variable

Surveyed = tuple[Pattern, Survey]


def estimates(plots: Path | None) -> None:
    by_data = {
        name: [
            (each, survey(each.written, each.knowledge, PLANNERS.values()))
            for each in generated_patterns(name)
        ]
        for name in DATA_SETS
    }
    groups = {**by_data, "all": [each for group in by_data.values() for each in group]}
    head = ["Data", "Queries", "Orders", "Stopped", "Pooled", "Median query", "Rows by statistics alone"]
    print_table("Correlation of log costs", head, _correlations(groups))
    head = ["Planner", *(f"Best tenth, {name}" for name in groups), "Mean ratio", "Worst ratio"]
    print_table("The chosen plans", head, _choices(groups))
    worst = max(rows_ratio(found) for _, found in groups["all"])
    print(f"\nWorst ratio of the default planner, on rows alone: {worst:.2f}")
    if plots:
        from benchmarks.plans.plots import plot

        plot({name: [found for _, found in group] for name, group in by_data.items()}, plots)


def _correlations(groups: Mapping[str, Sequence[Surveyed]]) -> Iterator[Sequence[object]]:
    for name, group in groups.items():
        pairs = [[(trial.estimated_cost, trial.cost) for trial in found.orders] for _, found in group]
        plain = [
            (_by_statistics(each, trial.order), trial.rows) for each, found in group for trial in found.orders
        ]
        yield (
            name,
            len(group),
            len(plain),
            sum(trial.stopped for _, found in group for trial in found.orders),
            f"{correlation([pair for query in pairs for pair in query]):.3f}",
            f"{statistics.median(value for value in map(correlation, pairs) if value is not None):.3f}",
            f"{correlation(plain):.3f}",
        )


def _choices(groups: Mapping[str, Sequence[Surveyed]]) -> Iterator[Sequence[object]]:
    for name in PLANNERS:
        ratios = [found.cost_ratio(found.choices[name]) for _, found in groups["all"]]
        good = (sum(_in_best_tenth(found, name) for _, found in group) for group in groups.values())
        yield name, *good, f"{statistics.geometric_mean(ratios):.2f}", f"{max(ratios):,.2f}"


def _in_best_tenth(found: Survey, planner: str) -> bool:
    """With under twenty orders, only the best one is."""
    return found.rank(found.choices[planner]) <= max(len(found.orders) // 10, 1)


def _by_statistics(pattern: Pattern, order: Order) -> float:
    """The rows of an order by the static cost functions, which take atoms to be independent."""
    costs, rows, total = Costs(pattern.knowledge.statistics, pattern.knowledge.asserted), 1.0, 0.0
    bound: set[Variable] = set()
    for atom in (pattern.written[index] for index in order):
        rows *= costs.static(atom, bound).rows
        total += rows
        bound |= atom.variables
    return total
