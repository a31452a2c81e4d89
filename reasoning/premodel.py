"""The pre-model: for each class and property, the facts that are known and those that are possible.

Every known fact is entailed. Known and possible facts together hold every entailed one. Facts are
about representatives (see `PreModel.aliases`), and never about an individual that the reasoner invented.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from reasoning.partition import Partition
from reasoning.relation import EMPTY, Relation


class Predicate(NamedTuple):
    """A class (arity 1) or a property (arity 2). One IRI may be both."""

    term: int
    arity: int


@dataclass(frozen=True, eq=False)
class Bounds:
    known: Relation = EMPTY
    possible: Relation = EMPTY
    """Shares no fact with `known`."""


NO_FACTS = Bounds()


@dataclass(frozen=True, eq=False)
class PreModel:
    facts: Mapping[Predicate, Bounds]
    """Classes, object and data properties, and `owl:sameAs`, whose known facts are the identity."""
    individuals: Relation
    aliases: Partition
    """Individuals known to be the same, and literals with the same value."""
    same_as: int
    """The id of `owl:sameAs`."""

    def bounds(self, predicate: Predicate) -> Bounds:
        return self.facts.get(predicate, NO_FACTS)


@dataclass
class Effort:
    """The reasoning that one query caused."""

    facts_checked: int = 0
    tableau_runs: int = 0
    facts_derived: int = 0
    """By magic sets, for properties that are not stored."""
