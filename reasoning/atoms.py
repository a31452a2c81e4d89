"""The atoms that a basic graph pattern is read as. A constant is a term's id."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from reasoning.premodel import Effort, Predicate
from reasoning.terms import Ids, Terms


@dataclass(frozen=True, slots=True)
class Variable:
    name: str


Argument = Variable | int


def spell(argument: Argument, terms: Terms) -> str:
    if isinstance(argument, Variable):
        return argument.name if argument.name.startswith("_:") else f"?{argument.name}"
    return terms.text_of(argument) if 0 <= argument < len(terms) else "[not in the data]"


@dataclass(frozen=True, eq=False)
class Table:
    """Solutions as columns of term ids. With no columns, one row is "true" and none is "false"."""

    columns: Mapping[Variable, Ids]
    rows: int


@dataclass(frozen=True)
class FactAtom:
    """A class, property, data value or equality atom: one that the pre-model bounds."""

    predicate: Predicate
    arguments: tuple[Argument, ...]

    @property
    def variables(self) -> frozenset[Variable]:
        return frozenset(argument for argument in self.arguments if isinstance(argument, Variable))


@dataclass(frozen=True)
class TripleAtom:
    """A triple pattern that matches the asserted graph only."""

    subject: Argument
    predicate: Argument
    object: Argument

    @property
    def variables(self) -> frozenset[Variable]:
        positions = (self.subject, self.predicate, self.object)
        return frozenset(argument for argument in positions if isinstance(argument, Variable))


@dataclass(frozen=True)
class Estimate:
    """What an atom is expected to take and give for one incoming row."""

    lookups: float
    checks: float
    rows: float


class DerivedAtom(Protocol):
    """An atom that no stored relation holds, such as a schema axiom or a class expression."""

    @property
    def variables(self) -> frozenset[Variable]: ...

    @property
    def text(self) -> str:
        """How plans show it."""

    def estimate(self, bound: frozenset[Variable]) -> Estimate: ...

    def solve(self, given: Table, effort: Effort) -> Table:
        """Every entailed solution that extends a row of `given`, once, with a column for each variable.

        `given` has distinct rows, over some of the atom's variables. Both tables hold terms as users see
        them, not representatives.
        """


Atom = FactAtom | TripleAtom | DerivedAtom
