"""The atom for a property whose closure is too large to store."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from reasoning.atoms import Argument, Estimate, Table, Variable, spell
from reasoning.errors import ReasoningError
from reasoning.knowledge import Knowledge
from reasoning.logic.clauses import HUB
from reasoning.owl.expressions import Role
from reasoning.partition import Partition
from reasoning.premodel import Bounds, Effort, Predicate
from reasoning.relation import NO_IDS, Relation, flip, pack
from reasoning.rules.matching import OverBudget
from reasoning.sampling import Mean, adaptive_mean
from reasoning.terms import Ids

MOST_PAIRS = 20_000_000
"""The most that one step of a query may take from such a property."""
_FACTS_AT_ONCE = 2_000_000


class UnstoredProperty:
    def __init__(self, name: int, knowledge: Knowledge, individuals: Relation, aliases: Partition) -> None:
        self.name = name
        self.terms = knowledge.theory.literals.terms
        self.text = self.terms.text_of(name)
        self.individuals = individuals
        self.aliases = aliases
        self._knowledge = knowledge
        self._means: dict[bool, tuple[Mean, float]] = {}

    def mean(self, backwards: bool) -> tuple[Mean, float]:
        """For one bound end: the pairs and the facts derived for them, and the share that is possible."""
        if backwards not in self._means:
            starts, possible = self.starts(backwards), []

            def evaluate(partition: int) -> tuple[int, int]:
                effort = Effort()
                bounds = self._bounds(backwards, starts[partition : partition + 1], effort, None)
                rows = len(bounds.known) + len(bounds.possible)
                possible.append(len(bounds.possible) / max(rows, 1))
                return rows, effort.facts_derived

            self._means[backwards] = adaptive_mean(len(starts), evaluate), float(np.mean(possible or [0]))
        return self._means[backwards]

    def starts(self, backwards: bool) -> Ids:
        """The individuals that a pair can start at."""
        return (self._knowledge.starts(Role(self.name, backwards)) & self.individuals).keys

    def pairs(
        self,
        backwards: bool,
        sources: Ids,
        wanted: Relation | None,
        effort: Effort,
        dropped: Callable[[], None] | None,
    ) -> Relation:
        """The entailed pairs from sorted sources, among the `wanted` ones if any are given.

        With `dropped`, no check is made, and it is called if a possible pair is left out.
        """
        known, possible, total = [NO_IDS], [NO_IDS], 0
        for bounds in self._in_blocks(backwards, sources, effort):
            for found, relation in ((known, bounds.known), (possible, bounds.possible)):
                found.append((relation if wanted is None else relation & wanted).keys)
                total += len(found[-1])
            if total > MOST_PAIRS:
                raise ReasoningError(
                    f"The query needs more than {MOST_PAIRS:,} pairs of {self.text} at once. "
                    "Bind one of its ends, or add a LIMIT."
                )
        candidates, predicate = np.concatenate(possible), Predicate(self.name, 2)
        facts = flip(candidates) if backwards else candidates
        if dropped is None:
            entailed = self._knowledge.settle(predicate, facts, effort)
        else:
            entailed, refuted = self._knowledge.verdicts(predicate, facts)
            if not (entailed | refuted).all():
                dropped()
        return Relation(np.concatenate(known)).plus(Relation(candidates[entailed]))

    def _in_blocks(self, backwards: bool, sources: Ids, effort: Effort) -> Iterator[Bounds]:
        waiting = [sources]
        while waiting:
            block = waiting.pop()
            size = (
                len(block)
                if len(block) < 2
                else int(_FACTS_AT_ONCE / (4 * self.mean(backwards)[0].cost + 1)) + 1
            )
            if size < len(block):
                waiting += (block[size:], block[:size])
                continue
            try:
                yield self._bounds(backwards, block, effort, _FACTS_AT_ONCE if len(block) > 1 else None)
            except OverBudget:
                waiting += reversed(np.array_split(block, 2))

    def _bounds(self, backwards: bool, sources: Ids, effort: Effort, most: int | None) -> Bounds:
        return self._knowledge.derive(Role(self.name, backwards), sources, effort, most)


@dataclass(frozen=True, eq=False)
class UnstoredAtom:
    relation: UnstoredProperty
    subject: Argument
    object: Argument
    dropped: Callable[[], None] | None = None
    """See `UnstoredProperty.pairs`."""

    @property
    def variables(self) -> frozenset[Variable]:
        return frozenset(end for end in (self.subject, self.object) if isinstance(end, Variable))

    @property
    def text(self) -> str:
        ends = (spell(end, self.relation.terms) for end in (self.subject, self.object))
        return f"{self.relation.text}({', '.join(ends)}), by magic sets"

    def estimate(self, bound: frozenset[Variable]) -> Estimate:
        first, second = (not isinstance(end, Variable) or end in bound for end in (self.subject, self.object))
        backwards = second and not first
        mean, possible = self.relation.mean(backwards)
        starts, individuals = len(self.relation.starts(backwards)), max(len(self.relation.individuals), 1)
        if not first and not second:  # dearer than binding one end first, which lets a LIMIT stop early
            rows = mean.rows * starts / (individuals if self.subject == self.object else 1)
            return Estimate(2 * mean.cost * starts + individuals, rows * possible, rows)
        rows = mean.rows * starts / individuals / (individuals if first and second else 1)
        return Estimate(1 + mean.cost * starts / individuals, rows * possible, rows)

    def solve(self, given: Table, effort: Effort) -> Table:
        aliases = self.relation.aliases
        ends = [self.subject, self.object]
        columns = [
            given.columns.get(end) if isinstance(end, Variable) else np.full(given.rows, end) for end in ends
        ]
        backwards = columns[1] is not None and (columns[0] is None or _fewer(columns[1], columns[0]))
        if backwards:
            ends.reverse()
            columns.reverse()
        firsts, seconds = columns
        if firsts is None:
            firsts = aliases.members(self.relation.starts(False))[1] if given.rows else NO_IDS
            seconds = firsts if ends[0] == ends[1] else None
        rows = np.flatnonzero((firsts >= 0) & (firsts < HUB))
        if seconds is not None:
            rows = rows[(seconds[rows] >= 0) & (seconds[rows] < HUB)]
        sources = aliases.representatives(firsts[rows])
        keys = None if seconds is None else pack(sources, aliases.representatives(seconds[rows]))
        wanted = None if keys is None else Relation.of(keys)
        pairs = self.relation.pairs(backwards, Relation.of(sources).keys, wanted, effort, self.dropped)
        if seconds is not None and keys is not None:
            rows = rows[pairs.contains(keys)]
            found = seconds[rows]
        else:
            which, targets = pairs.successors(sources)
            again, found = aliases.members(targets)
            rows = rows[which][again]
        solved = zip(ends, (firsts[rows], found), strict=True)
        return Table({end: column for end, column in solved if isinstance(end, Variable)}, len(rows))


def _fewer(these: Ids, those: Ids) -> bool:
    return len(Relation.of(these)) < len(Relation.of(those))
