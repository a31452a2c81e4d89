"""Immutable sets of ids or of id pairs, as sorted arrays.

A class's members are kept as they are. A pair is packed into one key, its first id in the high half,
so that all pairs with one first id lie together. First ids stay under 2**31.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from reasoning.terms import Ids, Mask

NO_IDS: Ids = np.empty(0, dtype=np.int64)
_LOW = (1 << 32) - 1


def pack(firsts: Ids, seconds: Ids) -> Ids:
    return (firsts << 32) | seconds


def unpack(keys: Ids) -> tuple[Ids, Ids]:
    return keys >> 32, keys & _LOW


def flip(keys: Ids) -> Ids:
    return ((keys & _LOW) << 32) | (keys >> 32)


def run_starts(ordered: Ids) -> Mask:
    """Marks the first of each run of equal values."""
    starts = np.empty(len(ordered), dtype=bool)
    starts[:1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def distinct(values: Ids) -> Ids:
    """The values sorted, each once."""
    if len(values) < 2:
        return values
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def spread(starts: Ids, counts: Ids) -> tuple[Ids, Ids]:
    """For each position in the ranges `start .. start + count`: the range's index, and the position."""
    rows = np.arange(len(counts)).repeat(counts)
    return rows, np.arange(len(rows)) + (starts - counts.cumsum() + counts)[rows]


class Relation:
    __slots__ = ("_inverse", "keys")

    def __init__(self, keys: Ids = NO_IDS) -> None:
        """`keys` must be sorted and distinct; `of` takes any."""
        self.keys = keys
        self._inverse: Relation | None = None

    @staticmethod
    def of(keys: Ids) -> Relation:
        return Relation(distinct(keys))

    @staticmethod
    def of_all(parts: Iterable[Ids]) -> Relation:
        return Relation.of(np.concatenate([NO_IDS, *parts]))

    def __len__(self) -> int:
        return len(self.keys)

    def contains(self, keys: Ids) -> Mask:
        if not len(self.keys):
            return np.zeros(len(keys), dtype=bool)
        found: Mask = self.keys.take(self.keys.searchsorted(keys), mode="clip") == keys
        return found

    def __sub__(self, other: Relation) -> Relation:
        if not len(other.keys) or not len(self.keys):
            return self
        return Relation(self.keys[~other.contains(self.keys)])

    def __and__(self, other: Relation) -> Relation:
        small, large = (self, other) if len(self) <= len(other) else (other, self)
        return Relation(small.keys[large.contains(small.keys)])

    def __or__(self, other: Relation) -> Relation:
        small, large = (self, other) if len(self) <= len(other) else (other, self)
        return large.plus(small - large)

    def plus(self, new: Relation) -> Relation:
        """The union with a relation that shares no key with this one. An inverse index is kept up."""
        if not len(new.keys):
            return self
        if not len(self.keys):
            return new
        keys = np.concatenate((self.keys, new.keys))
        keys.sort(kind="stable")  # merges the two sorted runs in linear time
        grown = Relation(keys)
        if self._inverse is not None:
            grown._inverse = Relation(self._inverse.keys).plus(new.inverse)
        return grown

    @property
    def inverse(self) -> Relation:
        """The pairs turned round; built on first use."""
        if self._inverse is None:
            self._inverse = Relation(np.sort(flip(self.keys)))
        return self._inverse

    def firsts(self) -> Ids:
        """The distinct first ids of the pairs."""
        firsts = self.keys >> 32
        return firsts[run_starts(firsts)]

    def ranges(self, firsts: Ids) -> tuple[Ids, Ids]:
        """Where the pairs of each first id start, and how many they are."""
        lowest = firsts << 32
        starts = self.keys.searchsorted(lowest)
        return starts, self.keys.searchsorted(lowest | _LOW, side="right") - starts

    def successors(self, firsts: Ids) -> tuple[Ids, Ids]:
        """For each pair that starts with one of `firsts`: the index in `firsts`, and the second id."""
        rows, positions = spread(*self.ranges(firsts))
        return rows, self.keys[positions] & _LOW


EMPTY = Relation()
