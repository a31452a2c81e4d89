"""Groups of ids that name one thing: equal individuals, or literals with one value."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from reasoning.relation import NO_IDS, Relation, distinct, pack
from reasoning.terms import Ids


@dataclass(frozen=True, eq=False)
class Partition:
    """Maps each id to its group's representative. Only the ids that are not their own take space."""

    merged: Ids = field(default_factory=lambda: NO_IDS)
    """Sorted: the ids that another one represents."""
    into: Ids = field(default_factory=lambda: NO_IDS)

    def __len__(self) -> int:
        return len(self.merged)

    def representatives(self, ids: Ids) -> Ids:
        if not len(self.merged):
            return ids
        at = self.merged.searchsorted(ids)
        return np.where(self.merged.take(at, mode="clip") == ids, self.into.take(at, mode="clip"), ids)

    def members(self, representatives: Ids) -> tuple[Ids, Ids]:
        """For each member of each group given: the index in `representatives`, and the member."""
        rows, others = self._others.successors(representatives)
        own = np.arange(len(representatives))
        return np.concatenate((own, rows)), np.concatenate((representatives, others))

    def joined(self, lefts: Ids, rights: Ids) -> Partition:
        """This partition with the groups of each pair united. The smallest id represents a group."""
        lefts = np.concatenate((self.merged, lefts))
        rights = np.concatenate((self.into, rights))
        ids = distinct(np.concatenate((lefts, rights)))
        lefts, rights = ids.searchsorted(lefts), ids.searchsorted(rights)
        roots = np.arange(len(ids))
        while len(lefts):
            np.minimum.at(roots, np.maximum(lefts, rights), np.minimum(lefts, rights))
            while not np.array_equal(higher := roots[roots], roots):
                roots = higher
            apart = roots[lefts] != roots[rights]
            lefts, rights = roots[lefts[apart]], roots[rights[apart]]
        moved = ids[roots] != ids
        return Partition(ids[moved], ids[roots[moved]])

    @cached_property
    def _others(self) -> Relation:
        return Relation.of(pack(self.into, self.merged))
