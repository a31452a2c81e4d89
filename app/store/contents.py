"""What a store holds."""

from collections.abc import Mapping
from dataclasses import dataclass

from reasoning.dataset import Document, Triples
from reasoning.terms import Terms

GraphName = int | None
"""The id of a graph's name, or None for the default graph."""


@dataclass(frozen=True, eq=False)
class Contents:
    terms: Terms
    graphs: Mapping[GraphName, Triples]
    """The default graph is always there. A named one may be empty."""
    copies: Mapping[int, Triples]
    """For a named graph: what it imported from files. The default graph's imports are among its triples."""
    met: Mapping[GraphName, frozenset[int]]
    """The objects of each graph's `owl:imports` that files met when the store was seeded."""
    documents: tuple[Document, ...]
    prefixes: Mapping[str, str]
    untranslated: tuple[str, ...]
    """As in `Dataset`: what the files said that became no triple."""
