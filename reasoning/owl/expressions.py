"""Class expressions and data ranges. Entities are term ids; literals and datatypes are term texts.

Restrictions are kept in counting form: `some` is "at least 1", and `only C` is "at most 0 not C".
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from reasoning.terms import FIRST_WITNESS

# Built-in classes and properties have fixed numbers above those of the terms.
THING, NOTHING, TOP_OBJECT, BOTTOM_OBJECT, TOP_DATA, BOTTOM_DATA = range(FIRST_WITNESS, FIRST_WITNESS + 6)


class Role(NamedTuple):
    """A property, or the inverse of an object property."""

    property: int
    inverted: bool = False

    def inverse(self) -> Role:
        return Role(self.property, not self.inverted)


@dataclass(frozen=True, slots=True)
class Datatype:
    name: str
    facets: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, slots=True)
class DataOneOf:
    literals: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class DataNot:
    operand: DataRange


@dataclass(frozen=True, slots=True)
class DataAnd:
    operands: tuple[DataRange, ...]


@dataclass(frozen=True, slots=True)
class DataOr:
    operands: tuple[DataRange, ...]


DataRange: TypeAlias = Datatype | DataOneOf | DataNot | DataAnd | DataOr
ANY_VALUE = DataAnd(())


@dataclass(frozen=True, slots=True)
class And:
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Or:
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Not:
    operand: Expression


@dataclass(frozen=True, slots=True)
class OneOf:
    individuals: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class HasSelf:
    role: Role


@dataclass(frozen=True, slots=True)
class AtLeast:
    count: int
    role: Role
    filler: Expression


@dataclass(frozen=True, slots=True)
class AtMost:
    count: int
    role: Role
    filler: Expression


@dataclass(frozen=True, slots=True)
class DataAtLeast:
    count: int
    property: int
    filler: DataRange


@dataclass(frozen=True, slots=True)
class DataAtMost:
    count: int
    property: int
    filler: DataRange


Expression: TypeAlias = int | And | Or | Not | OneOf | HasSelf | AtLeast | AtMost | DataAtLeast | DataAtMost


def some(role: Role, filler: Expression = THING) -> AtLeast:
    return AtLeast(1, role, filler)


def only(role: Role, filler: Expression) -> AtMost:
    return AtMost(0, role, Not(filler))


def data_complement(operand: DataRange) -> DataRange:
    """The complement, pushed inwards by one level."""
    match operand:
        case DataNot(inner):
            return inner
        case DataAnd(operands):
            return DataOr(tuple(map(data_complement, operands)))
        case DataOr(operands):
            return DataAnd(tuple(map(data_complement, operands)))
    return DataNot(operand)
