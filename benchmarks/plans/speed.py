"""The time that each planner takes to plan and run, and that each join method takes.

Times are the least processor time of several runs, so that other work on the machine counts little.
"""

import statistics
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from benchmarks.plans.data import Pattern, data_set
from benchmarks.plans.generated import DATA_SETS, generated_patterns
from benchmarks.plans.tables import print_table
from planner.costs import Costs
from planner.executor import ONE_ROW, execute
from planner.interface import Planner, Situation
from planner.lookups import find_facts
from planner.methods import Join
from planner.optimal import OptimalPlanner
from planner.record import Record
from planner.registry import PLANNERS
from planner.rows import Rows
from planner.samples import Sampler
from reasoning.atoms import FactAtom, Variable
from reasoning.partition import Partition
from reasoning.premodel import Bounds, Effort, Predicate, PreModel
from reasoning.relation import EMPTY, Relation, pack

RUNS = 5
_LONG = 0.25
"""Seconds. What takes longer runs once."""
_LUBM = "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#"
_IDS = 200_000
_MOST_COMPARISONS = 50_000_000
_JOINS = ((1, 200, 100_000), (2, 2_000, 100_000), (1, 100_000, 1), (1, 100_000, 10_000), (2, 100_000, 10_000))
"""The arity of the atom, the rows and the entries."""


def speed() -> None:
    groups = {name: data_set(name).own_patterns() for name in ("lubm1", "lubm5", "uobm3", "uobm20")}
    groups |= {f"generated, {name}": generated_patterns(name) for name in DATA_SETS}
    planners: dict[str, Callable[[], Planner]] = {"optimal, first time": OptimalPlanner}
    planners |= {name: partial(PLANNERS.__getitem__, name) for name in PLANNERS if name != "written"}
    head = ["Planner", *(f"{name} ({len(group)})" for name, group in groups.items()), "All", "Geometric mean"]
    print_table("Milliseconds for all queries together", head, _planner_rows(groups, planners))
    print_table("Milliseconds to plan 100 atoms", ["Shape", "optimal, first time"], _large_rows())


def joins() -> None:
    print_table("Microseconds for one join", ["Atom", "Rows", "Entries", *Join, "Chosen"], _join_rows())


def _planner_rows(
    groups: Mapping[str, Sequence[Pattern]], planners: Mapping[str, Callable[[], Planner]]
) -> Iterator[Sequence[object]]:
    def run(pattern: Pattern, planner: Callable[[], Planner]) -> None:
        execute(pattern.written, pattern.knowledge, planner(), Record())

    times = [
        [_least([partial(run, pattern, planner) for planner in planners.values()]) for pattern in group]
        for group in groups.values()
    ]
    for column, name in enumerate(planners):
        own = [[1e3 * each[column] for each in group] for group in times]
        every = [each for group in own for each in group]
        totals = (f"{sum(group):,.1f}" for group in (*own, every))
        yield name, *totals, f"{statistics.geometric_mean(every):.2f}"


def _large_rows() -> Iterator[Sequence[object]]:
    shapes = {
        "star": (f"?x ub:name ?v{number}" for number in range(100)),
        "chain": (f"?v{(number + 1) // 2} ub:teacherOf ?w{number // 2}" for number in range(100)),
    }
    for shape, atoms in shapes.items():
        query = f"PREFIX ub: <{_LUBM}> ASK {{ {' . '.join(atoms)} }}"
        pattern = data_set("lubm1").pattern(shape, query)
        knowledge, every = pattern.knowledge, range(len(pattern.written))
        costs = Costs(knowledge.statistics, knowledge.asserted, deferred=True)
        sampler = Sampler(knowledge, costs, Effort())
        situation = Situation(pattern.written, every, every, ONE_ROW, costs, knowledge.clusters, sampler)
        (seconds,) = _least([partial(_plan_anew, situation)])
        yield shape, f"{1e3 * seconds:.0f}"


def _plan_anew(situation: Situation) -> None:
    OptimalPlanner().plan(situation)


def _join_rows() -> Iterator[Sequence[object]]:
    rng, variables = np.random.default_rng(0), (Variable("x"), Variable("y"))
    for arity, count, entries in _JOINS:
        firsts = rng.choice(_IDS, entries, replace=False)
        facts = Relation.of(firsts if arity == 1 else pack(firsts, rng.integers(_IDS, size=entries)))
        atom = FactAtom(Predicate(0, arity), variables[:arity])
        premodel = PreModel({atom.predicate: Bounds(facts)}, EMPTY, Partition(), same_as=1)
        find = partial(
            find_facts, Rows({variables[0]: rng.integers(_IDS, size=count)}, count), atom, premodel
        )
        too_slow = [Join.BLOCK] if count * entries > _MOST_COMPARISONS else []
        methods = [join for join in Join if join not in too_slow]
        least = dict(zip(methods, _least([partial(find, join) for join in methods], 30), strict=True))
        times = (f"{1e6 * least[join]:,.0f}" if join in least else "not run" for join in Join)
        yield "C(?x)" if arity == 1 else "R(?x, ?y)", count, entries, *times, find(None)[0].join


def _least(rivals: Sequence[Callable[[], object]], runs: int = RUNS) -> list[float]:
    """They take turns, so that a slow spell falls on all alike."""
    least = [float("inf")] * len(rivals)
    for _ in range(runs):
        for number, rival in enumerate(rivals):
            if _LONG < least[number] < float("inf"):
                continue
            started = time.thread_time()
            rival()
            least[number] = min(least[number], time.thread_time() - started)
    return least
