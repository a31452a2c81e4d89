"""Finds asserted triples by any combination of subject, predicate and object.

Every index is built on first use. Threads may race to build one; they build the same, so either will do.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reasoning.dataset import Triples
from reasoning.relation import EMPTY, Relation, distinct, pack, run_starts
from reasoning.statistics import Size, count_matches
from reasoning.terms import Ids

SUBJECT, PREDICATE, OBJECT = range(3)

_STORED_ORDER = (PREDICATE, SUBJECT, OBJECT)


class Ranges(NamedTuple):
    """For each row asked about, the triples that fit it, as a range of an index."""

    starts: Ids
    counts: Ids
    order: Ids | None
    """The triple at each position of the index, or `None` if that is the stored order."""


class AssertedIndex:
    def __init__(self, triples: Triples) -> None:
        self.triples = triples
        self._columns = (triples.subjects, triples.predicates, triples.objects)
        self._pairs: dict[int, Relation] = {}
        self._sizes: dict[int | None, Size] = {}
        self._indexes: dict[tuple[int, ...], tuple[Ids, Ids | None]] = {}

    def __len__(self) -> int:
        return len(self.triples)

    @property
    def predicates(self) -> int:
        """How many different predicates there are."""
        return len(self._extents)

    def pairs(self, predicate: int) -> Relation:
        """The subjects and objects of one predicate."""
        if predicate not in self._extents:
            return EMPTY
        if predicate not in self._pairs:
            extent = self._extents[predicate]
            self._pairs[predicate] = Relation(pack(self.terms(SUBJECT, extent), self.terms(OBJECT, extent)))
        return self._pairs[predicate]

    def count(self, predicate: int | None) -> int:
        """How many triples one predicate has, or for `None` the whole graph. Cheaper than `size`."""
        extent = slice(None) if predicate is None else self._extents.get(predicate, slice(0))
        return len(self.triples.subjects[extent])

    def size(self, predicate: int | None) -> Size:
        """The size of one predicate, or for `None` of the whole graph."""
        if predicate is not None and predicate not in self._extents:
            return Size()
        if predicate not in self._sizes:
            extent = slice(None) if predicate is None else self._extents[predicate]
            subjects, objects = self.terms(SUBJECT, extent), self.terms(OBJECT, extent)
            self._sizes[predicate] = Size(len(subjects), len(distinct(subjects)), len(distinct(objects)))
        return self._sizes[predicate]

    def terms(self, place: int, triples: Ids | slice) -> Ids:
        """The subjects, predicates or objects of the triples at some positions of the stored order."""
        return self._columns[place][triples].astype(np.int64)

    def matches(self, subjects: Ids | None, predicates: Ids | int | None, objects: Ids | None) -> Ids:
        """How many triples fit each row. `None` is a free place; at least one place is a column."""
        if isinstance(predicates, np.ndarray) or predicates is None:
            return self.ranges((subjects, predicates, objects)).counts
        return count_matches(self.pairs(predicates), (subjects, objects))

    def ranges(self, places: Sequence[Ids | None]) -> Ranges:
        """The triples that fit each row of subjects, predicates and objects. At least one place is bound."""
        bound = {place: column for place in _STORED_ORDER if (column := places[place]) is not None}
        columns = list(bound.values())
        if len(bound) == 3:
            # Three ids do not fit one key, so the start of their run stands for predicate and subject.
            runs = self.ranges((places[SUBJECT], places[PREDICATE], None))
            columns = [np.where(runs.counts > 0, runs.starts, -1), bound[OBJECT]]
        keys, order = self._index(tuple(bound))
        wanted = _key(columns)
        starts = keys.searchsorted(wanted)
        return Ranges(starts, keys.searchsorted(wanted, side="right") - starts, order)

    def _index(self, places: tuple[int, ...]) -> tuple[Ids, Ids | None]:
        if places not in self._indexes:
            columns = [self.terms(place, slice(None)) for place in places]
            if len(places) == 3:
                runs, _ = self._index(places[:2])
                columns = [runs.searchsorted(runs), columns[2]]
            keys = _key(columns)
            if places == _STORED_ORDER[: len(places)]:
                self._indexes[places] = keys, None
            else:
                order = keys.argsort()
                self._indexes[places] = keys[order], order
        return self._indexes[places]

    @cached_property
    def _extents(self) -> dict[int, slice]:
        predicates = self.terms(PREDICATE, slice(None))
        starts = np.flatnonzero(run_starts(predicates)).tolist()
        stops = [*starts[1:], len(predicates)]
        return {
            int(predicates[start]): slice(start, stop) for start, stop in zip(starts, stops, strict=False)
        }


def _key(columns: Sequence[Ids]) -> Ids:
    return columns[0] if len(columns) == 1 else pack(*columns)
