"""Static ordering: the cheapest connected atom next, judged by the statistics before anything runs."""

import heapq
from collections.abc import Iterable, Sequence

from planner.costs import Costs
from planner.interface import Situation, Step
from planner.join_graph import Frontier
from reasoning.atoms import Atom, Estimate, Variable
from reasoning.deadline import checkpoint


class StaticPlanner:
    name = "static"

    def plan(self, situation: Situation) -> Sequence[Step]:
        return static_order(situation.atoms, situation.waiting, situation.bindings.columns, situation.costs)


def static_order(
    atoms: Sequence[Atom], waiting: Iterable[int], bound: Iterable[Variable], costs: Costs
) -> list[Step]:
    frontier = Frontier(atoms, waiting, bound)
    latest: dict[int, tuple[float, Estimate]] = {}
    queue: list[tuple[float, int]] = []
    steps: list[Step] = []
    # An estimate changes only when one of the atom's variables gets bound.
    stale = set(frontier.candidates())
    while stale or frontier.connected:
        checkpoint()
        for index in stale:
            estimate = costs.static(atoms[index], frontier.bound)
            latest[index] = costs.total(atoms[index], estimate), estimate
            heapq.heappush(queue, (latest[index][0], index))
        cost, index = heapq.heappop(queue)
        allowed = frontier.connected or frontier.waiting
        stale = set()
        if index in allowed and cost == latest[index][0]:
            steps.append(Step(index, latest[index][1]))
            stale = frontier.take(index)
    return steps
