"""Semi-naive evaluation of the Datalog clauses, one predicate's new facts at a time.

Each derived fact follows from the facts that were added, so a closure of entailed facts is entailed.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Mapping

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.logic.clauses import Clause, Edge, Equal, Member
from reasoning.premodel import Predicate
from reasoning.relation import Relation, pack
from reasoning.rules.matching import OverBudget, Rows, count, match, match_all
from reasoning.rules.narrow_paths import NARROW, follow
from reasoning.rules.program import Program
from reasoning.rules.structure import Clash, Structure
from reasoning.terms import Ids

ROWS_PER_STEP = 20_000
"""Work is counted in operations on columns. One on a long column counts for several."""


class Closure:
    """A structure, with the work that is still to be done on it. After a `Clash` it is of no use."""

    def __init__(self, program: Program, structure: Structure, suspect: Iterable[Clause] = ()) -> None:
        self.program = program
        self.structure = structure
        self.suspect = set(suspect)
        """The open clauses that may be violated."""
        self.steps = 0
        self.limits: tuple[float, float] = (math.inf, math.inf)
        """Past this many steps, or this many invented nodes, `run` raises `OverBudget`."""
        self.most_facts: int | None = None
        """It also does if one predicate gets more facts than this."""
        self.kinds: Ids | None = None
        """Which witnesses are alike, once that has been asked, and until the next run."""
        self._pending: dict[Predicate, list[Ids]] = {}
        self._queue: list[tuple[int, Predicate]] = []
        self._equal: list[tuple[Ids, Ids]] = []

    def copy(self) -> Closure:
        return Closure(self.program, self.structure.copy(), self.suspect)

    def add(self, predicate: Predicate, keys: Ids) -> None:
        if not len(keys):
            return
        if predicate not in self._pending:
            self._pending[predicate] = []
            heapq.heappush(self._queue, (self.program.ranks.get(predicate, 1 << 30), predicate))
        self._pending[predicate].append(keys)

    def add_all(self, facts: Mapping[Predicate, Relation]) -> None:
        for predicate, relation in facts.items():
            self.add(predicate, relation.keys)

    def equate(self, lefts: Ids, rights: Ids) -> None:
        self._equal.append((lefts, rights))

    def adopt(self, clauses: Iterable[Clause]) -> None:
        """Apply clauses that the structure was not closed under."""
        for clause in clauses:
            if not clause.is_datalog:
                self.suspect.add(clause)
            elif rows := match_all(clause, self.structure, self.program.literals, self.most_facts):
                self._fire(clause, rows)

    def column(self, argument: int, rows: Rows) -> Ids:
        if argument < 0:
            return rows[argument]
        return self.structure.aliases.representatives(np.array([argument])).repeat(count(rows))

    def keys(self, atom: Member | Edge, rows: Rows) -> Ids:
        if isinstance(atom, Member):
            return rows[atom.argument]
        return pack(self.column(atom.source, rows), self.column(atom.target, rows))

    def conclude(self, atom: Member | Edge | Equal, rows: Rows) -> None:
        if isinstance(atom, Equal):
            self.equate(self.column(atom.left, rows), self.column(atom.right, rows))
        else:
            self.add(atom.predicate, self.keys(atom, rows))

    def run(self) -> None:
        self.kinds = None
        if self.steps > self.limits[0] or len(self.structure.parents) > self.limits[1]:
            raise OverBudget
        while self._queue or self._equal:
            if self._equal:
                self._merge()
            while self._queue:
                self._absorb(heapq.heappop(self._queue)[1])

    def _absorb(self, predicate: Predicate) -> None:
        checkpoint()
        structure, parts = self.structure, self._pending.pop(predicate)
        keys = structure.represented(predicate, parts[0] if len(parts) == 1 else np.concatenate(parts))
        old = structure[predicate]
        new = Relation.of(keys) - old
        self.steps += 1 + len(old) // ROWS_PER_STEP
        if not len(new):
            return
        if len(new) <= NARROW and (walk := self.program.walks.get(predicate)):
            new = follow(new, old, structure[walk.edge].inverse if walk.inverted else structure[walk.edge])
        if self.most_facts is not None and len(old) + len(new) > self.most_facts:
            raise OverBudget
        structure.facts[predicate] = old.plus(new)
        self.suspect.update(self.program.watchers.get(predicate, ()))
        facts = structure.facts
        for clause, position in self.program.readers.get(predicate, ()):
            if all(atom.predicate in facts for atom in clause.body):
                relations = [facts[atom.predicate] for atom in clause.body]
                relations[position] = new
                self.steps += 1
                if rows := match(clause, relations, self.program.literals, self.most_facts):
                    self._fire(clause, rows)

    def _fire(self, clause: Clause, rows: Rows) -> None:
        if not clause.head:
            raise Clash(np.concatenate(list(rows.values())))
        (atom,) = clause.head
        assert isinstance(atom, Member | Edge | Equal)
        self.conclude(atom, rows)

    def _merge(self) -> None:
        represent = self.structure.aliases.representatives
        lefts, rights = (represent(np.concatenate(side)) for side in zip(*self._equal, strict=True))
        self._equal.clear()
        if (apart := lefts != rights).any():
            self.steps += len(self.structure.facts) // 2
            for predicate, keys in self.structure.merge(lefts[apart], rights[apart]).items():
                self.add(predicate, keys)
                self.suspect.update(self.program.watchers.get(predicate, ()))
