"""What the evaluator needs from the data. Entailment lies wholly behind `Graph.match`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import polars as pl

from reasoning.atoms import Variable
from reasoning.terms import Terms

Term = str
"""A term's text, as `reasoning.terms` defines it. In a pattern, `_:label` is a blank node of the query."""


@dataclass(frozen=True, slots=True)
class TriplePattern:
    subject: Term | Variable
    predicate: Term | Variable
    object: Term | Variable


@dataclass(frozen=True, eq=False)
class Solutions:
    """A multiset of solutions: one UInt32 column of ids for each variable's name, null where unbound."""

    frame: pl.DataFrame
    rows: int
    """Needed beside the frame, which may have no columns."""


class Graph(Protocol):
    def match(
        self,
        patterns: Sequence[TriplePattern],
        given: Solutions,
        text_of: Callable[[int], Term],
        limit: int | None = None,
    ) -> Solutions:
        """The solutions of a basic graph pattern that agree with a row of `given`.

        `given` has distinct rows and no nulls, over some of the pattern's variables; with no columns it has
        one row. `text_of` spells the ids in it that the query made up. The result has a column for each
        variable. Blank nodes are hidden variables: they get no column, and repeat rows.
        With a `limit`, any `limit` or more of the solutions will do.
        """


class Source(Protocol):
    """The RDF dataset of one request."""

    @property
    def terms(self) -> Terms: ...

    def graph_names(self) -> Sequence[int]:
        """The loaded named graphs."""

    def graph(self, names: Sequence[int] | None) -> Graph:
        """The merge of some loaded named graphs (empty for none), or for `None` the default graph."""
