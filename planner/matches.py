"""Lookups for whole columns: which entries of a relation, graph or table fit each row.

A lookup takes one item for each place: the column of its values, or `None` where the place is free.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from planner.methods import Join, block_contains, block_pairs, hash_contains, hash_ranges
from reasoning.asserted import AssertedIndex
from reasoning.relation import Relation, pack, spread, unpack
from reasoning.terms import Ids, Mask

Places = Sequence[Ids | None]
Found = tuple[Ids, Sequence[Ids]]
"""For some matches: each one's row, and a column for each free place."""

_SECOND = (1 << 32) - 1


class Matches(NamedTuple):
    size: int
    fetch: Callable[[int, int], Found]
    """The matches from one position up to another."""
    pick: Callable[[Ids], Found]
    """The matches at some ascending positions."""


def in_relation(relation: Relation, places: Places, rows: int) -> Matches:
    keys = relation.keys
    match places:
        case [None]:
            return _every(len(keys), rows, lambda at: [keys[at]])
        case [None, None]:
            return _every(len(keys), rows, lambda at: unpack(keys[at]))
        case [np.ndarray() as firsts, None]:
            return _in_ranges(*relation.ranges(firsts), lambda at: [keys[at] & _SECOND])
        case [None, np.ndarray() as seconds]:
            return in_relation(relation.inverse, (seconds, None), rows)
    return _where(relation.contains(fact_keys([place for place in places if place is not None])))


def in_graph(index: AssertedIndex, places: Places, rows: int) -> Matches:
    free = [place for place, column in enumerate(places) if column is None]

    def values(at: Ids) -> list[Ids]:
        return [index.terms(place, at) for place in free]

    if len(free) == len(places):
        return _every(len(index), rows, values)
    starts, counts, order = index.ranges(places)
    return _in_ranges(starts, counts, values if order is None else lambda at: values(order[at]))


def in_table(columns: Sequence[Ids], size: int, places: Places, rows: int, join: Join) -> Matches:
    """`columns` are a table of `size` distinct rows, one for each place."""
    free = [column for column, place in zip(columns, places, strict=True) if place is None]
    bound = [(column, place) for column, place in zip(columns, places, strict=True) if place is not None]
    if not bound:
        return _every(size, rows, lambda at: [column[at] for column in free])
    if len(bound) > 2:
        keys = row_keys([np.concatenate(pair) for pair in bound])
        held, wanted = keys[:size], keys[size:]
    else:
        held, wanted = (fact_keys(side) for side in zip(*bound, strict=True))
    if join is Join.BLOCK:
        return _listed(*block_pairs(held, wanted), free) if free else _where(block_contains(held, wanted))

    if (held[1:] < held[:-1]).any():
        order = held.argsort()
        held, free = held[order], [column[order] for column in free]
    if not free:
        return _where(hash_contains(held, wanted) if join is Join.HASH else Relation(held).contains(wanted))
    if join is Join.HASH:
        starts, counts = hash_ranges(held, wanted)
    else:
        starts = held.searchsorted(wanted)
        counts = held.searchsorted(wanted, side="right") - starts
    return _in_ranges(starts, counts, lambda at: [column[at] for column in free])


def chained(first: Matches, second: Matches) -> Matches:
    """One's matches, then the other's."""
    split = first.size

    def both(early: Found, late: Found) -> Found:
        columns = [np.concatenate(halves) for halves in zip(early[1], late[1], strict=True)]
        return np.concatenate((early[0], late[0])), columns

    def fetch(start: int, stop: int) -> Found:
        if stop <= split:
            return first.fetch(start, stop)
        if start >= split:
            return second.fetch(start - split, stop - split)
        return both(first.fetch(start, split), second.fetch(0, stop - split))

    def pick(positions: Ids) -> Found:
        middle = positions.searchsorted(split)
        return both(first.pick(positions[:middle]), second.pick(positions[middle:] - split))

    return Matches(split + second.size, fetch, pick)


def fact_keys(arguments: Sequence[Ids]) -> Ids:
    return arguments[0] if len(arguments) == 1 else pack(*arguments)


def row_keys(columns: Sequence[Ids]) -> Ids:
    """One number for each row, equal exactly where the rows are."""
    keys = fact_keys(columns[:2])
    for column in columns[2:]:
        keys = pack(np.unique(keys, return_inverse=True)[1], column)
    return keys


def _where(fits: Mask) -> Matches:
    rows = fits.nonzero()[0]
    return Matches(len(rows), lambda start, stop: (rows[start:stop], ()), lambda at: (rows[at], ()))


def _listed(rows: Ids, entries: Ids, columns: Sequence[Ids]) -> Matches:
    """Each row goes with the entry of `columns` that stands beside it."""

    def pick(at: Ids | slice) -> Found:
        return rows[at], [column[entries[at]] for column in columns]

    return Matches(len(rows), lambda start, stop: pick(slice(start, stop)), pick)


def _every(size: int, rows: int, values: Callable[[Ids], Sequence[Ids]]) -> Matches:
    """Each of `size` entries fits each row."""

    def pick(positions: Ids) -> Found:
        if rows == 1:
            return np.zeros(len(positions), dtype=np.int64), values(positions)
        sources, at = np.divmod(positions, size)
        return sources, values(at)

    return Matches(size * rows, lambda start, stop: pick(np.arange(start, stop)), pick)


def _in_ranges(starts: Ids, counts: Ids, values: Callable[[Ids], Sequence[Ids]]) -> Matches:
    """The entries from `start` to `start + count` fit each row."""
    ends = counts.cumsum()
    size = int(ends[-1]) if len(ends) else 0

    def fetch(start: int, stop: int) -> Found:
        if stop - start < size:
            return pick(np.arange(start, stop))
        sources, at = spread(starts, counts)
        return sources, values(at)

    def pick(positions: Ids) -> Found:
        sources = ends.searchsorted(positions, side="right")
        return sources, values(starts[sources] + counts[sources] - (ends[sources] - positions))

    return Matches(size, fetch, pick)
