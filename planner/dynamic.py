"""Dynamic ordering: the cheapest connected atom next, judged by all the rows found so far."""

from collections.abc import Callable, Sequence

from planner.interface import Situation, Step
from reasoning.atoms import Atom, Estimate

_CANDIDATES_PER_STEP = 8


class DynamicPlanner:
    name = "dynamic"

    def plan(self, situation: Situation) -> Sequence[Step]:
        return cheapest(situation, lambda atom: situation.costs.dynamic(atom, situation.bindings))


def cheapest(situation: Situation, estimate: Callable[[Atom], Estimate]) -> Sequence[Step]:
    """The cheapest candidate. Of very many it gives the cheapest eighth, so that planning stays linear."""
    atoms, candidates = situation.atoms, situation.candidates
    if len(candidates) == 1:
        return [Step(candidates[0])]
    estimates = {index: estimate(atoms[index]) for index in candidates}
    ranked = sorted(candidates, key=lambda index: situation.costs.total(atoms[index], estimates[index]))
    # While nothing is bound, the candidates need not be connected to each other.
    count = max(len(ranked) // _CANDIDATES_PER_STEP, 1) if situation.bindings.columns else 1
    return [Step(index, estimates[index]) for index in ranked[:count]]
