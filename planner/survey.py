"""Runs a pattern in every connected order, to see how good the estimates and each planner's choice are.

The cost of a run is the rows that its steps give, plus `CHECK_ROWS` for each fact checked. Nothing is timed
and no run remembers another, so a survey repeats exactly.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from planner.costs import Costs
from planner.counting import CHECK_ROWS, CountingAtom, CountingKnowledge
from planner.errors import TooManyRowsError
from planner.executor import ONE_ROW, execute
from planner.interface import Planner, Situation, Step
from planner.join_graph import connected_parts
from planner.knowledge import Knowledge
from planner.lookups import find_facts
from planner.matches import fact_keys
from planner.methods import Join
from planner.orders import Order, connected_orders
from planner.record import PatternRecord, Record
from planner.rows import MAX_ROWS
from planner.samples import Sample, Sampler, distinct_among
from reasoning.atoms import Atom, FactAtom, TripleAtom
from reasoning.premodel import Effort

MOST_ORDERS = 1000
LARGE_STEP = 2_000_000
"""A run is stopped at a step with more rows than this, and than ten times the cheapest run before it."""


@dataclass(frozen=True)
class Trial:
    order: Order
    """A planner's ends at the first step that left no rows."""
    estimated_cost: float
    rows: int
    checks: int
    stopped: bool = False
    """Whether it ended at a step too large to build. That step's rows are counted, and no later ones."""

    @property
    def cost(self) -> int:
        return self.rows + CHECK_ROWS * self.checks


@dataclass(frozen=True)
class Survey:
    orders: Sequence[Trial]
    """Cheapest first."""
    exhaustive: bool
    choices: Mapping[str, Trial]

    @property
    def best(self) -> int:
        """The least cost seen. Where the orders are a sample, it may be a planner's."""
        return min(trial.cost for trial in (*self.orders[:1], *self.choices.values()))

    def rank(self, trial: Trial) -> int:
        """One more than the number of cheaper orders."""
        return 1 + sum(other.cost < trial.cost for other in self.orders)

    def cost_ratio(self, trial: Trial) -> float:
        return max(trial.cost, 1) / max(self.best, 1)


def survey(
    atoms: Sequence[Atom], knowledge: Knowledge, planners: Iterable[Planner], most_orders: int = MOST_ORDERS
) -> Survey:
    """`atoms` are connected, and run as they are: nothing is simplified."""
    trials = _Trials(atoms, knowledge)
    choices = {planner.name: trials.run(planner) for planner in planners}
    orders, exhaustive = connected_orders(atoms, most_orders)
    ran = [trials.run(_Fixed(order), order) for order in orders]
    return Survey(sorted(ran, key=lambda trial: (trial.cost, trial.order)), exhaustive, choices)


def largest_part(pattern: PatternRecord, simplified: bool) -> list[Atom]:
    """The atoms of a pattern's largest connected part, as written or as simplified."""
    _, parts = connected_parts(pattern.atoms, pattern.running if simplified else pattern.written, ())
    return [pattern.atoms[position] for position in max(parts, key=len, default=[])]


def correlation(pairs: Sequence[tuple[float, float]]) -> float | None:
    """Pearson's, between the logarithms of estimated and actual costs. None if either does not vary."""
    logarithms = np.log1p(np.array(pairs, dtype=float).reshape(-1, 2)).T
    if len(pairs) < 2 or not np.ptp(logarithms, axis=1).all():
        return None
    return float(np.corrcoef(logarithms)[0, 1])


@dataclass(frozen=True)
class _Fixed:
    order: Order
    name: str = "fixed"

    def plan(self, situation: Situation) -> Sequence[Step]:
        return [Step(index) for index in self.order]


class _Trials:
    def __init__(self, atoms: Sequence[Atom], knowledge: Knowledge) -> None:
        self._atoms = [
            each if isinstance(each, FactAtom | TripleAtom) else CountingAtom(each) for each in atoms
        ]
        self._knowledge = knowledge
        self._costs = Costs(knowledge.statistics, knowledge.asserted, deferred=True)
        self._sampler = Sampler(knowledge, self._costs, Effort())
        self._path: list[tuple[int, Sample]] = []
        self._most_rows = MAX_ROWS

    def run(self, planner: Planner, order: Order | None = None) -> Trial:
        record, refused = Record(), 0
        knowledge = CountingKnowledge(self._knowledge)
        try:
            execute(self._atoms, knowledge, planner, record, simplifying=False, most_rows=self._most_rows)
        except TooManyRowsError as error:
            refused = error.rows
        steps = record.patterns[0].steps
        rows = refused + sum(step.rows for step in steps)
        if order is None:  # only the planners move the limit, so it is the same for every order
            self._most_rows = min(self._most_rows, max(LARGE_STEP, 10 * rows))
            order = tuple(step.position for step in steps)
        return Trial(order, self._estimate(order), rows, record.effort.facts_checked, stopped=refused > 0)

    def _estimate(self, order: Order) -> float:
        """By the samples that the `optimal` planner uses, drawn along this order."""
        sample, cost = self._sampler.start(ONE_ROW), 0.0
        for depth, index in enumerate(order):
            atom = self._atoms[index]
            if isinstance(atom, CountingAtom):
                checks = self._costs.static(atom, sample.bound).checks
                cost += checks and CHECK_ROWS * checks * sample.distinct(atom.variables)
            if depth == len(self._path) or self._path[depth][0] != index:
                self._path[depth:] = [(index, self._sampler.join(sample, atom))]
            sample = self._path[depth][1]
            cost += sample.size
        facts = (atom for index in order if isinstance(atom := self._atoms[index], FactAtom))
        return cost + CHECK_ROWS * math.fsum(self._open_facts(sample, atom) for atom in facts)

    def _open_facts(self, result: Sample, atom: FactAtom) -> float:
        """The different possible facts of an atom that the last step's rows are expected to rest on."""
        sizes = self._knowledge.statistics.sizes(atom.predicate)
        possible = sizes.possible.facts
        if not possible or result.rows is None:
            return min(possible, result.size * possible / max(possible + sizes.known.facts, 1))
        lookup, places, known = find_facts(result.rows, atom, self._knowledge.premodel, Join.INDEX)
        resting, _ = lookup.matches.fetch(known, lookup.matches.size)
        keys = fact_keys([place[resting] for place in places if place is not None])
        return min(possible, distinct_among(keys, result.size / result.rows.count))
