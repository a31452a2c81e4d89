"""`scops plans`: estimated against actual cost for every order of a query's atoms."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from app.cli.plan_tree import counted
from app.cli.process import finish, start
from app.cli.query import or_example, put
from app.cli.table import aligned, shortened
from app.cli.terminal import progress_line
from app.engine import Engine
from app.settings import Settings
from app.sparql import Query, QueryError
from planner.counting import CHECK_ROWS
from planner.registry import planner_named, planner_names
from planner.survey import Survey, Trial, correlation, largest_part, survey
from reasoning.progress import Progress

_log = logging.getLogger("scops")
_SHOWN = 5
"""The table shows this many of the best orders, and as many spread over the rest."""


@dataclass(frozen=True)
class _Report:
    atoms: Sequence[str]
    survey: Survey
    prefixes: Mapping[str, str]

    @property
    def correlation(self) -> float | None:
        return correlation([(trial.estimated_cost, trial.cost) for trial in self.survey.orders])


def plans(
    files: Sequence[Path], settings: Settings, query: Query, as_json: bool, most_orders: int, simplify: bool
) -> None:
    paths = or_example(files, settings)
    with progress_line() as progress:
        report = finish(start(lambda: _report(paths, settings, query, most_orders, simplify, progress)))
    lines = [json.dumps(_json(report), indent=2)] if as_json else _text(report)
    put(f"{line}\n".encode() for line in lines)


def _report(
    paths: Sequence[Path], settings: Settings, query: Query, most: int, simplify: bool, progress: Progress
) -> _Report:
    planners = list(map(planner_named, planner_names()))
    engine = Engine(paths, settings, progress)
    engine.prepare(progress)
    patterns = engine.answer(query, progress=progress).record.patterns
    parts = [(largest_part(pattern, simplify), pattern) for pattern in patterns]
    atoms, pattern = max(parts, key=lambda part: len(part[0]), default=([], None))
    if not atoms or pattern is None or pattern.knowledge is None:
        raise QueryError("The query ran no triple pattern, so it has no orders to compare.")
    if len(patterns) > 1 or len(atoms) < len(pattern.running if simplify else pattern.written):
        _log.warning("The query has several patterns or unconnected parts. The largest is run, on its own.")
    progress("Running the orders")
    found = survey(atoms, pattern.knowledge, planners, most)
    return _Report(list(map(pattern.spell, atoms)), found, {**engine.dataset.prefixes, **query.prefixes})


def _json(report: _Report) -> dict[str, Any]:
    found = report.survey

    def described(trial: Trial) -> dict[str, Any]:
        return {
            "order": trial.order,
            "rank": found.rank(trial),
            "cost_ratio": round(found.cost_ratio(trial), 4),
            "estimated_cost": round(trial.estimated_cost, 1),
            "cost": trial.cost,
            "rows": trial.rows,
            "checks": trial.checks,
            "stopped": trial.stopped,
        }

    return {
        "atoms": report.atoms,
        "orders": len(found.orders),
        "sampled": not found.exhaustive,
        "correlation": None if report.correlation is None else round(report.correlation, 4),
        "planners": {name: described(trial) for name, trial in found.choices.items()},
        "runs": list(map(described, found.orders)),
    }


def _text(report: _Report) -> Iterator[str]:
    found = report.survey

    def row(name: str, trial: Trial) -> Sequence[str]:
        over = "over " * trial.stopped
        figures = (
            f"{trial.estimated_cost:,.0f}",
            f"{over}{trial.cost:,}",
            f"{over}{found.cost_ratio(trial):,.2f}",
        )
        return name, " ".join(str(index + 1) for index in trial.order), str(found.rank(trial)), *figures

    yield from (f"{number} {shortened(atom, report.prefixes)}" for number, atom in enumerate(report.atoms, 1))
    yield ""
    orders = counted(len(found.orders), "connected order")
    yield f"Ran {'' if found.exhaustive else 'a sample of '}{orders}. Cost is rows + {CHECK_ROWS:,} x checks."
    if report.correlation is not None:
        yield f"Estimated and actual cost correlate at {report.correlation:.3f} (logarithms)."
    yield ""
    last = len(found.orders) - 1
    shown = {*range(min(_SHOWN, last)), *(last * part // _SHOWN for part in range(1, _SHOWN + 1))}
    rows = [("Planner", "Order", "Rank", "Estimated", "Actual", "To best")]
    chosen = [row(name, trial) for name, trial in found.choices.items()]
    others = [row("", found.orders[at]) for at in sorted(shown)]
    yield from aligned([*rows, *chosen, ("",) * len(rows[0]), *others], numbers_from=2)
