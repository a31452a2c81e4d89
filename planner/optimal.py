"""The cheapest whole order, by dynamic programming over sub-plans (Ruckhaus, Ruiz and Vidal).

A plan costs the rows that it passes from step to step, plus the reasoning of its steps. Sub-plans are
extended cheapest first, so the search ends at the first whole plan and never sizes up a dearer one.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from planner.interface import Situation, Step
from planner.plan_cache import PlanCache
from planner.samples import Sample
from planner.static import static_order
from reasoning.atoms import Estimate, FactAtom, Table, TripleAtom, Variable
from reasoning.deadline import checkpoint

SUB_PLANS = 150
"""The budget of any search. A pattern that is dear to run earns more, up to `MOST_SUB_PLANS`."""
MOST_SUB_PLANS = 2_000
_ROWS_PER_SUB_PLAN = 1_000
_SELECTIVE = 0.5
_LOOKUP = Estimate(lookups=1.0, checks=0.0, rows=1.0)


class OptimalPlanner:
    name = "optimal"

    def __init__(self) -> None:
        self._cache = PlanCache()

    def plan(self, situation: Situation) -> Sequence[Step]:
        if len(situation.waiting) == 1:
            return [Step(situation.waiting[0])]
        return self._cache.plan(situation, lambda: _best(situation))


def _best(situation: Situation) -> Sequence[Step]:
    atoms = [situation.atoms[index] for index in situation.waiting]
    stored = all(isinstance(atom, FactAtom | TripleAtom) for atom in atoms)
    if len(atoms) == 2 and stored and not situation.bindings.columns:
        # Only the size of the first atom matters, and the statistics have it.
        return static_order(situation.atoms, situation.waiting, (), situation.costs)
    return Search(situation).best()


@dataclass(frozen=True, eq=False)
class SubPlan:
    cost: float
    result: Sample
    atoms: frozenset[int] = field(default_factory=frozenset)
    steps: tuple[Step, ...] = ()
    guessed_from: SubPlan | None = None
    """Set while the last step has only its atom's own estimate, to the sub-plan that it extends."""

    def __lt__(self, other: SubPlan) -> bool:
        """Of two that cost the same, the longer one is nearer the end."""
        return (self.cost, len(other.steps)) < (other.cost, len(self.steps))

    def beats(self, other: SubPlan) -> bool:
        return self.cost <= other.cost and self.result.size <= other.result.size


class Search:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self._variables = {index: situation.atoms[index].variables for index in situation.waiting}
        self._sampled: dict[frozenset[int], Sample] = {}
        self._kept: defaultdict[frozenset[int], list[SubPlan]] = defaultdict(list)
        self.sub_plans = 0
        """How many have been costed."""

    def best(self) -> Sequence[Step]:
        queue = [SubPlan(0.0, self._situation.sampler.start(self._situation.bindings))]
        furthest = queue[0]
        while self._has_budget(queue[0], 1):
            plan = heapq.heappop(queue)
            if plan.guessed_from:
                self._keep(self._extended(plan.guessed_from, plan.steps[-1].atom, guessing=False), queue)
                continue
            if len(plan.atoms) == len(self._variables) or not plan.result.size:
                return self._completed(plan)
            if plan.atoms and plan not in self._kept[plan.atoms]:
                continue
            furthest = max(furthest, plan, key=lambda each: len(each.atoms))
            for longer in self._extensions(plan):
                self._keep(longer, queue)
        # Greedy from here: on samples while a second budget lasts, and then on the statistics.
        plan = furthest
        while len(plan.atoms) < len(self._variables) and plan.result.size and self._has_budget(plan, 2):
            plan = min(self._extensions(plan))
        return self._completed(plan)

    def _has_budget(self, plan: SubPlan, budgets: int) -> bool:
        checkpoint()
        return self.sub_plans < budgets * min(SUB_PLANS + plan.cost / _ROWS_PER_SUB_PLAN, MOST_SUB_PLANS)

    def _completed(self, plan: SubPlan) -> Sequence[Step]:
        rest = [index for index in self._variables if index not in plan.atoms]
        situation = self._situation
        return [*plan.steps, *static_order(situation.atoms, rest, plan.result.bound, situation.costs)]

    def _keep(self, plan: SubPlan, queue: list[SubPlan]) -> None:
        """Of the sub-plans over one set of atoms, those stay that no other beats in both cost and size."""
        rivals = self._kept[plan.atoms]
        if plan.guessed_from is None:
            if any(rival.beats(plan) for rival in rivals):
                return
            rivals[:] = [*(rival for rival in rivals if not plan.beats(rival)), plan]
        heapq.heappush(queue, plan)

    def _extensions(self, plan: SubPlan) -> Iterator[SubPlan]:
        """The sub-plans that are one atom longer, and that Sirin and Parsia's three rules leave.

        The atom shares a variable with the plan. It does not go ahead of a test that halves the rows, or of
        an atom that ties one of its variables to a constant, if that one is no dearer and gives no more rows.
        The paper applies these two rules to every test and constant, which can rule out the best order.
        """
        bound = plan.result.bound
        waiting = {index: each for index, each in self._variables.items() if index not in plan.atoms}
        connected = [index for index, each in waiting.items() if not bound.isdisjoint(each)]
        longer = {index: self._extended(plan, index) for index in connected or waiting}
        narrow = plan.result.size * _SELECTIVE
        tests = [
            each for index, each in longer.items() if waiting[index] <= bound and each.result.size <= narrow
        ]
        tied: dict[Variable, SubPlan] = {}
        for index in sorted(filter(self._has_constant, longer), key=longer.__getitem__, reverse=True):
            tied |= dict.fromkeys(waiting[index], longer[index])
        for index, candidate in longer.items():
            exempt = waiting[index] <= bound or self._has_constant(index)
            exempt |= candidate.guessed_from is not None
            ahead = () if exempt else (*tests, *map(tied.get, waiting[index]))
            if not any(each and each.beats(candidate) for each in ahead):
                yield candidate

    def _has_constant(self, index: int) -> bool:
        match self._situation.atoms[index]:
            case FactAtom(_, (first, second)) | TripleAtom(first, _, second):
                return isinstance(first, Variable) != isinstance(second, Variable)
        return False

    def _extended(self, plan: SubPlan, index: int, guessing: bool = True) -> SubPlan:
        self.sub_plans += 1
        atoms, before = plan.atoms | {index}, plan.result
        atom, sampler = self._situation.atoms[index], self._situation.sampler
        # Listing all of a derived atom may take a classification, so it waits until the search gets there.
        guessing &= not isinstance(atom, FactAtom | TripleAtom) and not before.bound
        # A sampled size serves every order of the same atoms. One from the statistics depends on the order.
        after = self._sampled.get(atoms) or (sampler.guess if guessing else sampler.join)(before, atom)
        if after.draw:
            self._sampled[atoms] = after
        reasoning, estimate = self._reasoning(before, index)
        # Every order ends in the same rows, so they are left out.
        cost = plan.cost + reasoning + (after.size if len(atoms) < len(self._variables) else 0.0)
        step = Step(index, replace(estimate, rows=after.size / before.size))
        return SubPlan(cost, after, atoms, (*plan.steps, step), plan if guessing else None)

    def _reasoning(self, before: Sample, index: int) -> tuple[float, Estimate]:
        """What a step takes beside its rows, in all and for each row."""
        atom, costs = self._situation.atoms[index], self._situation.costs
        if isinstance(atom, TripleAtom) or (isinstance(atom, FactAtom) and costs.deferred):
            return 0.0, _LOOKUP
        if isinstance(atom, FactAtom) and before.rows is not None:
            each = costs.dynamic(atom, Table(before.rows.columns, before.rows.count))
        else:
            each = costs.static(atom, before.bound)
        extra = max(each.lookups - each.rows - 1, 0.0) + each.checks * costs.check
        return extra * before.distinct(self._variables[index]) if extra else 0.0, each
