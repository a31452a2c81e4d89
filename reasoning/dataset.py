"""What loading produces: numbered triples, by graph, and where they came from."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reasoning.terms import Terms


@dataclass(frozen=True, eq=False)
class Triples:
    """Distinct triples as columns of term ids, sorted by predicate, then subject, then object."""

    subjects: NDArray[np.uint32]
    predicates: NDArray[np.uint32]
    objects: NDArray[np.uint32]

    def __len__(self) -> int:
        return len(self.subjects)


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
