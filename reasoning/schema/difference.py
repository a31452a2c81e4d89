"""Which individuals are entailed to differ: those that no model can merge.

Individuals are taken a cell at a time; those of one cell are of one kind (see `Kinds`). A clash between two
kinds separates all their individuals. A model in which whole cells are merged separates none of theirs. Only
the pairs that neither settles are merged by themselves.
"""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from functools import cached_property

import numpy as np

from reasoning.deadline import checkpoint, holding
from reasoning.hermit.abox import Abox
from reasoning.logic.clauses import EVERYTHING, IN_GROUP, Limit, Member, X
from reasoning.owl.expressions import ANY_VALUE, THING
from reasoning.premodel import Effort, Predicate
from reasoning.relation import EMPTY, NO_IDS, Relation, distinct, flip, pack, spread, unpack
from reasoning.schema.groups import in_groups
from reasoning.schema.inquiry import Inquiry, RefusedError
from reasoning.schema.kinds import Kinds
from reasoning.schema.merging import can_merge
from reasoning.schema.surroundings import Data, Surroundings
from reasoning.terms import FIRST_WITNESS, Ids, Mask

_MOST_PAIRS = 50_000_000
_TOGETHER = 256
_REMEMBERED = 1 << 22


class Difference:
    """Takes and gives representatives of individuals."""

    def __init__(self, data: Data) -> None:
        self._data = data
        self._theory, self._tableau = data.knowledge.theory, data.knowledge.tableau
        self._known = data.knowledge.models.known.structure
        self._verdicts: dict[int, tuple[Relation, Relation]] = {}
        """For each step: the pairs that it was tried on, and those of them that clashed."""
        self._lock = threading.Lock()

    def differ(self, lefts: Ids, rights: Ids, inquiry: Inquiry) -> Mask:
        """For each row."""
        found = self._at_sight(lefts, rights)
        rows = np.flatnonzero(~found & (lefts != rights))
        if len(rows) and not inquiry.checks:
            inquiry.incomplete = True
        elif len(rows):
            with holding(self._lock):
                proved, doubtful = self._by_cells(lefts[rows], rights[rows], inquiry.effort)
                found[rows[proved]] = True
                rows = rows[doubtful]
                found[rows] = self._in_the_data(lefts[rows], rights[rows], inquiry.effort)
        return found

    def pairs(self, lefts: Ids, rights: Ids, inquiry: Inquiry) -> tuple[Ids, Ids]:
        """Those of all combinations that differ. Both sides are sorted and distinct."""
        if not len(lefts) or not len(rights):
            return NO_IDS, NO_IDS
        with holding(self._lock) if inquiry.checks else nullcontext():
            ours, theirs = (Relation.of(pack(self._cell_of(nodes), nodes)) for nodes in (lefts, rights))
            firsts, seconds = _product(ours.firsts(), theirs.firsts())
            kept = self._at_sight(firsts, seconds)
            if inquiry.checks:
                kept[~kept] = np.logical_or(*self._by_cells(firsts[~kept], seconds[~kept], inquiry.effort))
            else:
                inquiry.incomplete = True
        (starts, sizes), (other_starts, other_sizes) = ours.ranges(firsts[kept]), theirs.ranges(seconds[kept])
        _require_room(int(sizes @ other_sizes))
        cells, at = spread(starts, sizes)
        rows, other_at = spread(other_starts[cells], other_sizes[cells])
        lefts, rights = unpack(ours.keys[at[rows]])[1], unpack(theirs.keys[other_at])[1]
        found = self.differ(lefts, rights, inquiry)
        return lefts[found], rights[found]

    @cached_property
    def _around(self) -> Surroundings:
        return self._data.around(self._theory, always=True)

    @cached_property
    def _kinds(self) -> Kinds:
        return Kinds(self._theory, self._around.whole.facts)

    @cached_property
    def _single_valued(self) -> list[Relation]:
        """The known values of each data property that is told to be functional."""
        return [
            self._known[Predicate(limit.role.property, 2)]
            for clause in self._theory.clauses
            if clause.body == (Member(THING, X),) and len(clause.head) == 1
            if isinstance(limit := clause.head[0], Limit) and (limit.count, limit.filler) == (1, ANY_VALUE)
        ]

    @cached_property
    def _disjoint(self) -> list[list[Relation]]:
        """The known members of each two classes that a clause forbids together."""
        pairs = (
            [self._known[atom.predicate] for atom in clause.body]
            for clause in self._theory.clauses
            if not clause.head
            and len(clause.body) == 2
            and all(atom.arguments == (X,) for atom in clause.body)
        )
        return [pair for pair in pairs if all(pair)]

    def _at_sight(self, lefts: Ids, rights: Ids) -> Mask:
        """Said to differ, in disjoint classes, or with different values where there can be only one."""
        keys = pack(self._cell_of(lefts), self._cell_of(rights))
        cells = distinct(keys)
        return Relation(cells[self._cells_differ(*unpack(cells))]).contains(keys)

    def _cells_differ(self, lefts: Ids, rights: Ids) -> Mask:
        found = np.zeros(len(lefts), dtype=bool)
        for pair in self._disjoint:
            checkpoint()
            for one, other in (pair, pair[::-1]):
                rows = np.flatnonzero(one.contains(lefts))
                found[rows[other.contains(rights[rows])]] = True
        rows, groups = self._known[IN_GROUP].successors(lefts)
        found[rows[self._known[IN_GROUP].contains(pack(rights[rows], groups))]] = True
        for values in self._single_valued:
            rows, held = values.successors(lefts)
            unlike = (values.ranges(rights[rows])[1] > 0) & ~values.contains(pack(rights[rows], held))
            found[rows[unlike]] = True
        found &= lefts != rights
        return found

    @cached_property
    def _cells(self) -> Relation:
        """Pairs each node with the first one of its cell. One that is said to differ is a cell by itself."""
        nodes = self._known[EVERYTHING].keys
        nodes = nodes[nodes < FIRST_WITNESS]
        said = self._known[IN_GROUP].ranges(nodes)[1] > 0
        keys = pack(self._kinds.of(nodes, self._kinds.depth), np.where(said, nodes + 1, 0))
        _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
        return Relation(pack(nodes, nodes[firsts][numbers]))

    def _cell_of(self, nodes: Ids) -> Ids:
        return self._cells.successors(nodes)[1]

    def _by_cells(self, lefts: Ids, rights: Ids, effort: Effort) -> tuple[Mask, Mask]:
        """Which rows are proved to differ, and which others may."""
        proved = np.zeros(len(lefts), dtype=bool)
        for depth in sorted({0, self._kinds.depth}):

            def clashing(pairs: Relation, depth: int = depth) -> Ids:
                kinds = np.column_stack(unpack(pairs.keys)).tolist()
                runs = in_groups(kinds, lambda some: self._fit(some, depth, effort), _TOGETHER)
                return pairs.keys.compress([not fits for group, fits in runs for _ in group])

            ends = (self._kinds.of(nodes[~proved], depth) for nodes in (lefts, rights))
            proved[~proved] = self._recall(depth, pack(*ends), clashing)
        doubtful, members = ~proved, self._cells.inverse.successors
        cells = pack(self._cell_of(lefts[doubtful]), self._cell_of(rights[doubtful]))
        doubtful[~proved] = self._recall(
            -1, cells, lambda some: self._merge(some, lambda firsts: members(firsts)[1], effort)
        )
        return proved, doubtful

    def _in_the_data(self, lefts: Ids, rights: Ids, effort: Effort) -> Mask:
        return self._recall(
            -2, pack(lefts, rights), lambda some: self._merge(some, lambda nodes: nodes, effort)
        )

    def _recall(self, step: int, keys: Ids, clashing: Callable[[Relation], Ids]) -> Mask:
        """Which pairs clash in a step. Each is tried one way round only."""
        tried, clashed = self._verdicts.get(step, (EMPTY, EMPTY))
        new = Relation.of(keys) - tried
        if len(new.firsts()) > len(new.inverse.firsts()):
            new = new.inverse
        new = Relation(new.keys[~(new.inverse.contains(new.keys) & np.greater(*unpack(new.keys)))])
        if len(new):
            found = clashing(new)
            tried, clashed = tried | new | new.inverse, clashed | Relation.of_all((found, flip(found)))
            self._verdicts[step] = (tried, clashed) if len(tried) <= _REMEMBERED else (EMPTY, EMPTY)
        return clashed.contains(keys)

    def _merge(self, pairs: Relation, members: Callable[[Ids], Ids], effort: Effort) -> Ids:
        """The pairs whose members were not all merged. One model merges a node with many partners."""
        effort.facts_checked += len(pairs)
        clashed: list[int] = []
        merged: dict[int, list[Ids]] = defaultdict(list)
        for centre in pairs.firsts().tolist():
            checkpoint()

            def fits(some: Sequence[int], centre: int = centre) -> bool:
                nodes = members(distinct(np.array([centre, *some])))
                return len(nodes) < 2 or can_merge(self._data.knowledge, self._around, nodes, effort)

            partners = Relation(pairs.successors(np.array([centre]))[1]) - Relation.of_all(merged[centre])
            for batch in self._compatible(centre, partners.keys, effort):
                for group, fitted in in_groups(batch, fits, len(batch)):
                    together = np.array(group)
                    for node in group if fitted else ():
                        merged[node].append(together)
                    clashed += [] if fitted else [centre << 32 | group[0]]
        return np.array(clashed, dtype=np.int64)

    def _compatible(self, centre: int, partners: Ids, effort: Effort) -> Iterator[list[int]]:
        """The partners, in batches whose kinds can all be one individual's."""
        depth = self._kinds.depth
        kinds = self._kinds.of(partners, depth)
        waiting = distinct(kinds).tolist()
        while waiting:
            chosen = [int(self._kinds.of(np.array([centre]), depth)[0]), waiting.pop()]

            def fits(some: Sequence[int], chosen: list[int] = chosen) -> bool:
                return self._fit([[*chosen, *some]], depth, effort)

            runs, waiting = in_groups(waiting, fits, _TOGETHER), []
            for group, fitted in runs:
                (chosen if fitted else waiting).extend(group)
            yield partners[np.isin(kinds, chosen[1:])].tolist()

    def _fit(self, groups: Sequence[Sequence[int]], depth: int, effort: Effort) -> bool:
        assumed = self._kinds.merged(groups, depth)
        return self._tableau.satisfiable(self._theory, Abox({EVERYTHING: EMPTY}), effort, assumed=assumed)


def _product(firsts: Ids, seconds: Ids) -> tuple[Ids, Ids]:
    _require_room(len(firsts) * len(seconds))
    return firsts.repeat(len(seconds)), np.tile(seconds, len(firsts))


def _require_room(pairs: int) -> None:
    if pairs > _MOST_PAIRS:
        raise RefusedError(
            f"owl:differentFrom has {pairs:,} pairs to go through, and at most {_MOST_PAIRS:,} can be held. "
            "Bind one of its sides, with another triple pattern or with VALUES."
        )
