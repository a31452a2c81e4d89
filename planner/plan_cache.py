"""Remembers plans, for as long as the data that they were made for is loaded."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from weakref import WeakKeyDictionary

from planner.interface import Situation, Step
from reasoning.atoms import Atom, FactAtom, TripleAtom
from reasoning.tallies import tally_lookup

PLANS_KEPT = 1024
MOST_ATOMS = 256
"""The plan of a longer pattern is not kept."""


class PlanCache:
    """Constants are part of the key, so a plan never depends on which queries came before."""

    def __init__(self) -> None:
        self._graphs: WeakKeyDictionary[object, OrderedDict[Hashable, Sequence[Step]]] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def plan(self, situation: Situation, search: Callable[[], Sequence[Step]]) -> Sequence[Step]:
        if situation.bindings.columns or len(situation.waiting) < len(situation.atoms):
            return search()  # the plan depends on the rows
        if len(situation.atoms) > MOST_ATOMS:
            return search()
        key = (situation.costs.deferred, *map(_key, situation.atoms))
        with self._lock:
            plans = self._graphs.setdefault(situation.costs.triples, OrderedDict())
            tally_lookup("plans", (steps := plans.get(key)) is not None)
            if steps is not None:
                plans.move_to_end(key)
                return steps
        steps = search()
        with self._lock:
            plans[key] = steps
            if len(plans) > PLANS_KEPT:
                plans.popitem(last=False)
        return steps


def _key(atom: Atom) -> Hashable:
    """Two derived atoms that read the same may differ, but any plan for one can run the other."""
    return atom if isinstance(atom, FactAtom | TripleAtom) else (atom.text, atom.variables)
