"""Runs a pattern that starts at given individuals and stays small, a row at a time.

On a handful of rows, the fixed cost of each column operation is all there is. This loop takes only atoms
whose facts are all known, and gives up as soon as the rows are many or meet an individual with two names.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.costs import Costs
from planner.knowledge import Knowledge
from planner.static import static_order
from reasoning.atoms import Argument, FactAtom, Variable
from reasoning.partition import Partition

MOST_ROWS = 200
_LOW = (1 << 32) - 1

Row = tuple[int, ...]


class _Step(NamedTuple):
    keys: memoryview
    first: int | None
    """The place in the row of a pair's first id; None for a class."""
    second: int | None
    """The place of the member, or of the pair's second id; None if the step binds it."""


@dataclass(frozen=True, eq=False)
class PointLookups:
    places: Sequence[Argument]
    """What each place of a row holds: the inputs, the constants, then the variables as they are bound."""
    _constants: Row
    _steps: Sequence[_Step]
    _aliases: Partition

    @staticmethod
    def plan(
        atoms: Sequence[FactAtom], inputs: Sequence[Variable], knowledge: Knowledge
    ) -> PointLookups | None:
        """None if a fact may need a check, or an atom cannot be reached from an input or a constant."""
        premodel = knowledge.premodel
        constants = tuple({one for atom in atoms for one in atom.arguments if not isinstance(one, Variable)})
        places: list[Argument] = [*inputs, *constants]
        steps = []
        for step in static_order(
            atoms, range(len(atoms)), inputs, Costs(knowledge.statistics, knowledge.asserted, True)
        ):
            atom = atoms[step.atom]
            bounds, ends = premodel.bounds(atom.predicate), list(atom.arguments)
            relation = bounds.known
            if len(ends) == 2 and ends[0] not in places:
                relation, ends = relation.inverse, ends[::-1]
            if len(bounds.possible) or ends[0] not in places:
                return None
            found = [places.index(end) if end in places else None for end in ends]
            steps.append(_Step(relation.keys.data, found[0] if len(ends) == 2 else None, found[-1]))
            places += [ends[-1]] * (found[-1] is None)
        return PointLookups(places, constants, steps, premodel.aliases) if len(steps) == len(atoms) else None

    def run(self, inputs: Row) -> list[Row] | None:
        """An input that the data lacks is negative. None means: use the executor."""
        start = (*inputs, *self._constants)
        if min(start, default=0) < 0:
            return []
        if len(self._aliases):
            start = tuple(self._aliases.representatives(np.array(start)).tolist())
        rows = [start]
        for keys, first, second in self._steps:
            found = []
            for row in rows:
                key = (0 if first is None else row[first] << 32) | (0 if second is None else row[second])
                at = bisect_left(keys, key)
                if second is not None:
                    found += [row] * (at < len(keys) and keys[at] == key)
                    continue
                stop = bisect_left(keys, key + _LOW, at)
                if len(found) + stop - at > MOST_ROWS:
                    return None
                found += [(*row, pair & _LOW) for pair in keys[at:stop]]
            rows = found
        bound = [term for row in rows for term in row[len(start) :]] if len(self._aliases) else []
        return None if bound and len(self._aliases.members(np.array(bound))[0]) > len(bound) else rows
