"""What loading produces: numbered triples, by graph, and where they came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from reasoning.terms import Ids, Terms

_WORTH_POLARS = 20_000  # it sorts faster than NumPy, but each call has a fixed cost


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
        s, p, o = (np.asarray(column, dtype=np.int64) for column in (subjects, predicates, objects))
        found = np.full(len(s), -1)
        order = p.argsort(kind="stable")
        used, starts = np.unique(p[order], return_index=True)
        for name, rows in zip(used.astype(np.uint32), np.split(order, starts[1:]), strict=False):
            start, stop = (self.predicates.searchsorted(name, side) for side in ("left", "right"))
            if start < stop:
                keys = self.subjects[start:stop].astype(np.int64) << 32 | self.objects[start:stop]
                wanted = s[rows] << 32 | o[rows]
                at = keys.searchsorted(wanted)
                found[rows] = np.where(keys.take(at, mode="clip") == wanted, start + at, -1)
        return found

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
            return filled[0] if filled else cls.from_columns([], [], [])
        return cls.from_columns(
            np.concatenate([part.subjects for part in filled]),
            np.concatenate([part.predicates for part in filled]),
            np.concatenate([part.objects for part in filled]),
        )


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
