"""Finds the ways to fill a template, one placeholder at a time, walking the told hierarchy.

Where a placeholder has one polarity, a name that fails rules out all names that ask for more: those below
it if it is positive, those above it if it is negative. A partial filling that fails rules out all its
completions (see `templates`). Nothing else is skipped.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.owl.expressions import NOTHING, Role
from reasoning.relation import Relation
from reasoning.schema.inquiry import RefusedError
from reasoning.schema.names import Names, Sort
from reasoning.schema.prover import Prover
from reasoning.schema.templates import Assignment, Occurrence
from reasoning.terms import Ids, Mask

WORTH_A_ROUND = 400
WORTH_BOUNDING = 100
_FEW_ROWS = 100
_MOST_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class Slot:
    placeholder: int
    sort: Sort
    positive: bool | None
    """None if it occurs both ways."""
    names: Ids
    alike: bool = False
    """Whether all its names but `owl:Nothing` pass or fail together."""


def slots_of(
    found: Iterable[Occurrence], given: Mapping[int, Ids], names: Names, prover: Prover
) -> list[Slot]:
    """In the order to fill them: bound ones, then what a claim is about, then what is said of it."""
    by_placeholder = defaultdict(list)
    for occurrence in found:
        if occurrence.name < 0:
            by_placeholder[occurrence.name].append(occurrence)
    slots = []
    for placeholder, uses in by_placeholder.items():
        first = uses[0]
        domain = Relation.of(given[placeholder]) if placeholder in given else names.of(first.sort)
        for sort in {use.sort for use in uses}:
            domain &= names.of(sort)
        if any(use.counted for use in uses):
            domain -= Relation.of(np.fromiter(prover.theory.roles.non_simple, np.int64))
        uniform = all((use.sort, use.positive) == (first.sort, first.positive) for use in uses)
        slots.append(Slot(placeholder, first.sort, first.positive if uniform else None, domain.keys))

    def rank(slot: Slot) -> tuple[bool, bool, bool, int]:
        many = slot.sort in (Sort.INDIVIDUAL, Sort.LITERAL)
        return slot.placeholder not in given, many, bool(slot.positive), slot.sort.value

    return sorted(slots, key=rank)


@dataclass(frozen=True)
class Walk:
    names: Names
    prover: Prover
    holds: Callable[[list[Assignment]], Sequence[bool]]
    most_tests: int
    admits: Callable[[Assignment, Slot], Mask | None] = lambda values, slot: None
    """A cheap bound on the names that can extend a partial filling. It is asked only if there are few."""

    def fillings(self, slots: Sequence[Slot], given: Mapping[int, Ids]) -> dict[int, Ids]:
        """A column for each slot. `given` has columns for the first slots, and each row agrees with one."""
        rows = np.zeros((1, 0), dtype=np.int64)
        for depth, slot in enumerate(slots):
            placeholders = [each.placeholder for each in slots[:depth]]
            self._require_room(len(rows) * len(slot.names), _MOST_CELLS)
            partial = [dict(zip(placeholders, row, strict=True)) for row in rows.tolist()]
            alive = np.ones((len(rows), len(slot.names)), dtype=bool)
            if depth and slot.placeholder in given:
                alive = _agreeing(rows, slot.names, [given[one] for one in (*placeholders, slot.placeholder)])
            if len(partial) <= _FEW_ROWS and len(slot.names) >= WORTH_BOUNDING:
                for row, values in enumerate(partial):
                    if (admitted := self.admits(values, slot)) is not None:
                        alive[row] &= admitted
            left = alive.any(axis=0)
            slot, alive = replace(slot, names=slot.names[left]), alive[:, left]
            (self._test_alike if slot.alike else self._test_in_order)(partial, slot, alive)
            which, places = alive.nonzero()
            rows = np.column_stack((rows[which], slot.names[places]))
        return {slot.placeholder: rows[:, place] for place, slot in enumerate(slots)}

    def _test_alike(self, partial: list[dict[int, int]], slot: Slot, alive: Mask) -> None:
        is_nothing = slot.names == self.names.nothing
        for places in (np.flatnonzero(is_nothing), np.flatnonzero(~is_nothing)):
            if len(places):
                passed = self.holds(
                    [{**row, slot.placeholder: int(slot.names[places[0]])} for row in partial]
                )
                alive[np.ix_(~np.array(passed, dtype=bool), places)] = False

    def _test_in_order(self, partial: list[dict[int, int]], slot: Slot, alive: Mask) -> None:
        levels, stronger = self._order(slot)
        tests = 0
        for places in _rounds(levels, alive):
            rows, at = alive[:, places].nonzero()
            places = places[at]
            self._require_room(tests := tests + len(rows), self.most_tests)
            chosen = zip(rows.tolist(), slot.names[places].tolist(), strict=True)
            passed = self.holds([{**partial[row], slot.placeholder: name} for row, name in chosen])
            failed = ~np.array(passed, dtype=bool)
            rows, places = rows[failed], places[failed]
            alive[rows, places] = False
            which, ruled_out = stronger.successors(places)
            alive[rows[which], ruled_out] = False

    def _order(self, slot: Slot) -> tuple[Ids, Relation]:
        """For each name's place: the round to try it in, and the places of the names that ask for more."""
        levels = np.zeros(len(slot.names), dtype=np.int64)
        if slot.positive is None or slot.sort not in (Sort.CLASS, Sort.OBJECT_PROPERTY, Sort.DATA_PROPERTY):
            return levels, Relation()
        places = {self.names.symbol(name): place for place, name in enumerate(slot.names.tolist())}
        above = [
            {places[one] for one in self._supers(name, slot.sort, places) if one in places} for name in places
        ]
        pairs = [(low, high) for low, highs in enumerate(above) for high in highs if low not in above[high]]
        pairs.sort(key=lambda pair: len(above[pair[0]]), reverse=not slot.positive)
        pairs = [(high, low) for low, high in pairs] if slot.positive else pairs
        for weak, strong in pairs:
            levels[strong] = max(levels[strong], levels[weak] + 1)
        return levels, Relation.of(np.array([weak << 32 | strong for weak, strong in pairs], dtype=np.int64))

    def _supers(self, name: int, sort: Sort, everything: Iterable[int]) -> Iterable[int]:
        if sort is not Sort.CLASS:
            return [
                role.property for role in self.prover.theory.roles.supers(Role(name)) if not role.inverted
            ]
        supers = self.prover.told.supers(name)
        return everything if NOTHING in supers else [one for one in supers if isinstance(one, int)]

    def _require_room(self, candidates: int, most: int) -> None:
        checkpoint()
        if candidates > most:
            raise RefusedError(
                f"The variables of the pattern have {candidates:,} or more combinations to try, and at most "
                f"{most:,} are tried. Bind one of them first, with another triple pattern or with VALUES."
            )


def _rounds(levels: Ids, alive: Mask) -> Iterator[Ids]:
    """The places to try together: as few levels as make a round worth its fixed cost."""
    first, waiting, last = 0, 0, int(levels.max(initial=0))
    for level in range(last + 1):
        waiting += int(alive[:, levels == level].sum())
        if waiting >= WORTH_A_ROUND or (waiting and level == last):
            yield np.flatnonzero((first <= levels) & (levels <= level))
            first, waiting = level + 1, 0


def _agreeing(rows: Ids, names: Ids, given: list[Ids]) -> Mask:
    """For each row and name, whether a given row starts so."""
    starts = np.concatenate((rows, np.column_stack(given[:-1])))
    numbers = np.unique(starts, axis=0, return_inverse=True)[1].ravel()
    allowed = Relation.of(numbers[len(rows) :] << 32 | given[-1])
    cells = numbers[: len(rows), None] << 32 | names
    return allowed.contains(cells.ravel()).reshape(cells.shape)
