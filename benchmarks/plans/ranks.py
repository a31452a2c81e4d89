"""Where each planner's choice ranks among all connected orders of the benchmarks' own queries."""

from collections.abc import Iterator, Sequence

from benchmarks.plans.data import data_set
from benchmarks.plans.tables import print_table
from planner.registry import DEFAULT_PLANNER, PLANNERS
from planner.survey import Survey, survey

DATA_SETS = ("lubm1", "lubm5", "uobm3-paper", "uobm3", "uobm20")


def ranks() -> None:
    head = ["Query", "Orders", "Best cost", "Worst / best", *PLANNERS, "Rows alone", "Simplified"]
    for name in DATA_SETS:
        print_table(f"{name}: rank (cost / best cost)", head, _rows(name))


def _rows(name: str) -> Iterator[Sequence[object]]:
    for pattern in data_set(name).own_patterns():
        if len(pattern.written) < 3:
            continue
        found = survey(pattern.written, pattern.knowledge, PLANNERS.values())
        simplified = survey(pattern.simplified, pattern.knowledge, [DEFAULT_PLANNER])
        worst = found.orders[-1]
        yield (
            pattern.name,
            len(found.orders),
            found.best,
            f"{'over ' * worst.stopped}{found.cost_ratio(worst):,.1f}",
            *(f"{found.rank(trial)} ({found.cost_ratio(trial):.2f})" for trial in found.choices.values()),
            f"{rows_ratio(found):.2f}",
            f"{simplified.choices[DEFAULT_PLANNER.name].cost / max(found.best, 1):.2f}",
        )


def rows_ratio(found: Survey) -> float:
    """The default planner's rows against the fewest, so that checks that all orders make hide nothing."""
    return max(found.choices[DEFAULT_PLANNER.name].rows, 1) / max(min(each.rows for each in found.orders), 1)
