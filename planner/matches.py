"""Index lookups for whole columns: which entries of a relation, graph or table fit each row.

A lookup takes one item for each place: the column of its values, or `None` where the place is free.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reasoning.asserted import AssertedIndex
from reasoning.relation import Relation, pack, spread, unpack
from reasoning.terms import Ids

Places = Sequence[Ids | None]

_SECOND = (1 << 32) - 1


class Matches(NamedTuple):
    size: int
    fetch: Callable[[int, int], tuple[Ids, Sequence[Ids]]]
    """For the matches from one position up to another: each one's row, and a column for each free place."""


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
    found = relation.contains(fact_keys([place for place in places if place is not None])).nonzero()[0]
    return Matches(len(found), lambda start, stop: (found[start:stop], ()))


def in_graph(index: AssertedIndex, places: Places, rows: int) -> Matches:
    free = [place for place, column in enumerate(places) if column is None]

    def values(at: Ids) -> list[Ids]:
        return [index.terms(place, at) for place in free]

    if len(free) == len(places):
        return _every(len(index), rows, values)
    starts, counts, order = index.ranges(places)
    return _in_ranges(starts, counts, values if order is None else lambda at: values(order[at]))


def in_table(columns: Sequence[Ids], size: int, places: Places, rows: int) -> Matches:
    """`columns` are a table of `size` rows, one for each place."""
    free = [column for column, place in zip(columns, places, strict=True) if place is None]
    bound = [np.concatenate((columns[at], place)) for at, place in enumerate(places) if place is not None]
    if not bound:
        return _every(size, rows, lambda at: [column[at] for column in free])
    keys = row_keys(bound)
    order = keys[:size].argsort()
    held, wanted = keys[order], keys[size:]
    starts = held.searchsorted(wanted)
    counts = held.searchsorted(wanted, side="right") - starts
    return _in_ranges(starts, counts, lambda at: [column[order[at]] for column in free])


def chained(first: Matches, second: Matches) -> Matches:
    """One's matches, then the other's."""
    split = first.size

    def fetch(start: int, stop: int) -> tuple[Ids, Sequence[Ids]]:
        if stop <= split:
            return first.fetch(start, stop)
        if start >= split:
            return second.fetch(start - split, stop - split)
        (rows, values), (more_rows, more_values) = first.fetch(start, split), second.fetch(0, stop - split)
        columns = [np.concatenate(halves) for halves in zip(values, more_values, strict=True)]
        return np.concatenate((rows, more_rows)), columns

    return Matches(split + second.size, fetch)


def fact_keys(arguments: Sequence[Ids]) -> Ids:
    return arguments[0] if len(arguments) == 1 else pack(*arguments)


def row_keys(columns: Sequence[Ids]) -> Ids:
    """One number for each row, equal exactly where the rows are."""
    keys = fact_keys(columns[:2])
    for column in columns[2:]:
        keys = pack(np.unique(keys, return_inverse=True)[1], column)
    return keys


def _every(size: int, rows: int, values: Callable[[Ids], Sequence[Ids]]) -> Matches:
    """Each of `size` entries fits each row."""

    def fetch(start: int, stop: int) -> tuple[Ids, Sequence[Ids]]:
        positions = np.arange(start, stop)
        if rows == 1:
            return np.zeros(stop - start, dtype=np.int64), values(positions)
        sources, at = np.divmod(positions, size)
        return sources, values(at)

    return Matches(size * rows, fetch)


def _in_ranges(starts: Ids, counts: Ids, values: Callable[[Ids], Sequence[Ids]]) -> Matches:
    """The entries from `start` to `start + count` fit each row."""
    ends = counts.cumsum()
    size = int(ends[-1]) if len(ends) else 0

    def fetch(start: int, stop: int) -> tuple[Ids, Sequence[Ids]]:
        if stop - start == size:
            sources, at = spread(starts, counts)
            return sources, values(at)
        positions = np.arange(start, stop)
        sources = ends.searchsorted(positions, side="right")
        return sources, values(starts[sources] + counts[sources] - (ends[sources] - positions))

    return Matches(size, fetch)
