"""What loading produces: numbered triples, by graph, and where they came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from reasoning.terms import Ids, Mask, Terms

_WORTH_POLARS = 20_000  # it sorts faster than NumPy, but each call has a fixed cost
_FEW_SPLICES = 256


@dataclass(frozen=True, eq=False)
class Triples:
    """Distinct triples as columns of term ids, sorted by predicate, then subject, then object."""

    subjects: NDArray[np.uint32]
    predicates: NDArray[np.uint32]
    objects: NDArray[np.uint32]
    origins: NDArray[np.unsignedinteger] | None = None
    """For triples as they were loaded: the position in `Dataset.documents` of one that has each."""

    def __len__(self) -> int:
        return len(self.subjects)

    def positions(self, subjects: ArrayLike, predicates: ArrayLike, objects: ArrayLike) -> Ids:
        """Where each of some triples lies, or -1 if it is absent."""
        places, found = self._places(subjects, predicates, objects)
        return np.where(found, places, -1)

    def contains(self, other: "Triples") -> Mask:
        """Which of the other's triples are here."""
        return self._places(other.subjects, other.predicates, other.objects)[1]

    def where(self, keep: Mask | slice) -> "Triples":
        return Triples(self.subjects[keep], self.predicates[keep], self.objects[keep])

    def with_predicate(self, predicate: int) -> "Triples":
        return self.where(slice(*self._run(predicate)))

    def without(self, other: "Triples") -> "Triples":
        if not len(self) or not len(other):
            return self
        keep = np.ones(len(self), dtype=bool)
        if len(self) < len(other):
            keep[other.contains(self)] = False
        else:
            places, found = self._places(other.subjects, other.predicates, other.objects)
            keep[places[found]] = False
        return self.where(keep)

    def plus(self, other: "Triples") -> "Triples":
        """The union, without sorting again."""
        if not len(self) or not len(other):
            return self if len(self) else other
        places, found = self._places(other.subjects, other.predicates, other.objects)
        places, new = places[~found], other.where(~found)
        return Triples(
            _spliced(self.subjects, places, new.subjects),
            _spliced(self.predicates, places, new.predicates),
            _spliced(self.objects, places, new.objects),
        )

    def sorted_out(self, before: "Triples", *after: "Triples") -> tuple["Triples", "Triples"]:
        """Those of these triples that came, and those that went, from one graph to the union of others."""
        was, now = before.contains(self), np.zeros(len(self), dtype=bool)
        for part in after:
            now |= part.contains(self)
        return self.where(now & ~was), self.where(was & ~now)

    def _run(self, predicate: int) -> tuple[int, int]:
        name = np.uint32(predicate)  # any other type would have the whole column converted
        return int(self.predicates.searchsorted(name)), int(self.predicates.searchsorted(name, "right"))

    def _places(self, subjects: ArrayLike, predicates: ArrayLike, objects: ArrayLike) -> tuple[Ids, Mask]:
        """Where each triple belongs, and whether it is there."""
        s, p, o = (np.asarray(column, dtype=np.int64) for column in (subjects, predicates, objects))
        places, found = np.zeros(len(s), dtype=np.int64), np.zeros(len(s), dtype=bool)
        if not len(s) or not len(self):
            return places, found
        order = p.argsort(kind="stable")
        used, starts = np.unique(p[order], return_index=True)
        for name, rows in zip(used.astype(np.uint32), np.split(order, starts[1:]), strict=False):
            first, last = self._run(name)
            run, asked = self.subjects[first:last], s[rows].astype(np.uint32)
            start, stop = (
                first + run.searchsorted(asked.min()),
                first + run.searchsorted(asked.max(), "right"),
            )
            places[rows] = start
            if start < stop:
                keys = self.subjects[start:stop].astype(np.int64) << 32 | self.objects[start:stop]
                wanted = s[rows] << 32 | o[rows]
                at = keys.searchsorted(wanted)
                places[rows], found[rows] = start + at, keys.take(at, mode="clip") == wanted
        return places, found

    @classmethod
    def from_columns(cls, subjects: ArrayLike, predicates: ArrayLike, objects: ArrayLike) -> "Triples":
        """The triples of three columns of ids in any order, repeats dropped."""
        s, p, o = (np.asarray(column, dtype=np.uint32) for column in (subjects, predicates, objects))
        if not len(s):
            return cls(s, p, o)
        # Grouped by predicate, each group sorts as plain 64-bit numbers: far faster than a three-key sort.
        used = np.unique(pl.Series(p).unique().to_numpy() if len(p) > _WORTH_POLARS else p)
        rank = used.searchsorted(p).astype(np.min_scalar_type(len(used)))
        counts = np.bincount(rank)
        pairs = s.astype(np.uint64)
        pairs <<= np.uint64(32)
        pairs |= o
        pairs = pairs[np.argsort(rank, kind="stable")]
        ends = np.cumsum(counts)
        starts = ends - counts
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
            group = pairs[start:end]
            group[:] = pl.Series(group).sort().to_numpy() if len(group) > _WORTH_POLARS else np.sort(group)
        distinct = np.ones(len(pairs), dtype=bool)
        distinct[1:] = pairs[1:] != pairs[:-1]
        distinct[starts] = True
        pairs = pairs[distinct]
        p = np.repeat(used, counts)[distinct]
        return cls((pairs >> np.uint64(32)).astype(np.uint32), p, pairs.astype(np.uint32))

    @classmethod
    def merge(cls, parts: Iterable["Triples"]) -> "Triples":
        """The union of any number of sets of triples."""
        filled = [part for part in parts if len(part)]
        if len(filled) <= 1:
            return filled[0] if filled else NO_TRIPLES
        return cls.from_columns(
            np.concatenate([part.subjects for part in filled]),
            np.concatenate([part.predicates for part in filled]),
            np.concatenate([part.objects for part in filled]),
        )


NO_TRIPLES = Triples.from_columns([], [], [])


def _spliced(column: NDArray[np.uint32], places: Ids, values: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """`np.insert`, which is several times slower than copying slices when the places are few."""
    if len(places) > _FEW_SPLICES:
        return np.insert(column, places, values)
    pieces = np.split(column, places)
    return np.concatenate([part for at, piece in enumerate(pieces) for part in (piece, values[at : at + 1])])


@dataclass(frozen=True)
class Document:
    """One file or fetched import. Terms are ids."""

    location: str
    syntax: str
    triples: int
    ontology: int | None
    imports: tuple[int, ...]
    """The positions in `Dataset.documents` of the documents that met its `owl:imports`."""
    entities: frozenset[int]
    """The classes and properties that it declares or uses."""


@dataclass(frozen=True, eq=False)
class Dataset:
    terms: Terms
    default: Triples
    named: Mapping[int, Triples]
    """Each named graph's own triples, by the id of its name."""
    imported: Mapping[int, Triples]
    """For a named graph with `owl:imports`: the triples of all that it imports, transitively."""
    documents: tuple[Document, ...]
    prefixes: Mapping[str, str]
    warnings: tuple[str, ...]
    complete: bool
    """False if something that was asked for, such as an import, was left out."""
    untranslated: tuple[str, ...] = ()
    """Those of the warnings that name something with a logical meaning that became no axiom."""

    @property
    def is_whole(self) -> bool:
        return self.complete and not self.untranslated
