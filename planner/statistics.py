"""What planners may ask about the data. `reasoning` offers all of it; a test may offer a table of numbers."""

from collections.abc import Sequence
from typing import Protocol

from reasoning.premodel import Predicate
from reasoning.statistics import Size, Sizes
from reasoning.terms import Ids


class FactStatistics(Protocol):
    @property
    def individuals(self) -> int: ...

    @property
    def lookup_seconds(self) -> float: ...

    @property
    def check_seconds(self) -> float: ...

    def sizes(self, predicate: Predicate) -> Sizes: ...

    def matches(self, predicate: Predicate, arguments: Sequence[Ids | None]) -> tuple[Ids, Ids]:
        """How many known and how many possible facts fit each row. `None` is a free place; one is bound."""


class TripleStatistics(Protocol):
    @property
    def predicates(self) -> int:
        """How many different predicates there are."""

    def count(self, predicate: int | None) -> int:
        """How many triples one predicate has, or for `None` the whole graph. Cheaper than `size`."""

    def size(self, predicate: int | None) -> Size:
        """The size of one predicate, or for `None` of the whole graph."""

    def matches(self, subjects: Ids | None, predicates: Ids | int | None, objects: Ids | None) -> Ids:
        """How many triples fit each row. `None` is a free place; at least one place is a column."""


class Clustering(Protocol):
    """Gives each row a number, not below 0, that it shares with the rows in the same cluster."""

    def by_classes(self, ids: Ids) -> Ids: ...

    def by_successors(self, ids: Ids) -> Ids: ...

    def by_predecessors(self, ids: Ids) -> Ids: ...

    def by_pairs(self, firsts: Ids, seconds: Ids) -> Ids: ...
