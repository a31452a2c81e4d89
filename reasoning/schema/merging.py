"""Whether some individuals can all be the same one.

Any model in which they are shows that they can, and the rules find most. A clash among known facts alone
shows that they cannot. HermiT decides the rest.
"""

from contextlib import suppress

import numpy as np

from reasoning.hermit.tableau import TooSlowError
from reasoning.knowledge import Knowledge
from reasoning.logic.clauses import IS_SAME
from reasoning.premodel import Effort
from reasoning.rules.closure import Closure
from reasoning.rules.search import GaveUp, find_model
from reasoning.rules.structure import Clash
from reasoning.schema.surroundings import Surroundings
from reasoning.terms import Ids

_STEPS = 20_000


def can_merge(knowledge: Knowledge, data: Surroundings, nodes: Ids, effort: Effort) -> bool:
    """Exact for two nodes. For more, False may only mean that no model was found in good time."""
    theory, models = knowledge.theory, knowledge.models
    ends = np.full(len(nodes) - 1, nodes[0]), nodes[1:]
    if models.by_rules:
        with suppress(Clash, GaveUp):
            find_model(
                theory, _merged(Closure(models.known.program, models.parts[0].copy()), ends), steps=_STEPS
            )
            return True
    try:
        known = _merged(models.known.copy(), ends)
    except Clash:
        return False
    if models.by_rules:
        with suppress(GaveUp):
            find_model(theory, known, steps=_STEPS)
            return True
        if len(nodes) > 2:
            return False
    same, seconds = {IS_SAME: ends[0] << 32 | ends[1]}, data.patience if len(nodes) > 2 else None
    with suppress(TooSlowError):
        return knowledge.tableau.satisfiable(theory, data.whole, effort, assumed=same, seconds=seconds)
    return False


def _merged(closure: Closure, ends: tuple[Ids, Ids]) -> Closure:
    closure.equate(*ends)
    closure.run()
    return closure
