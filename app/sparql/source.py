"""What the evaluator needs from the data. Entailment lies wholly behind `Graph.match`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from reasoning.atoms import Table, Variable
from reasoning.terms import Terms

Term = str
"""A term's text, as `reasoning.terms` defines it. In a pattern, `_:label` is a blank node of the query."""


@dataclass(frozen=True, slots=True)
class TriplePattern:
    subject: Term | Variable
    predicate: Term | Variable
    object: Term | Variable


class Graph(Protocol):
    def match(
        self,
        patterns: Sequence[TriplePattern],
        given: Table,
        text_of: Callable[[int], Term],
        limit: int | None = None,
    ) -> Table:
        """The solutions of a basic graph pattern that agree with a row of `given`.

        `given` has at least one row. Its rows are distinct and fully bound, over some of the pattern's
        variables; with no columns it has one row. `text_of` spells the ids in it that the query made up
        (from `FIRST_LOCAL`), which are terms that the dictionary lacks. The result has an int64 column for
        each variable. Blank nodes are hidden variables: they get no column, and repeat rows.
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
