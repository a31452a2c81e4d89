"""Claims and expressions with placeholders: negative ids, and for a literal or a datatype their text.

A template that is only partly filled is relaxed: each open part becomes `owl:Thing` or `owl:Nothing`,
whichever makes the claim easier to meet. If the relaxed claim fails, so does every way to fill it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from reasoning.deadline import checkpoint
from reasoning.owl import expressions as x
from reasoning.owl.axioms import HasKey, SubClassOf
from reasoning.owl.expressions import NOTHING, THING, DataRange, Expression, Role
from reasoning.schema.claims import Claim, NoPair
from reasoning.schema.names import Names, Sort

Assignment = Mapping[int, int]
"""A term id for each of some placeholders."""


def spelled(placeholder: int) -> str:
    """A placeholder where a literal or a datatype stands. No term's text starts as it does."""
    return str(placeholder)


class Occurrence(NamedTuple):
    name: int
    sort: Sort
    positive: bool
    """Whether a larger class or property here makes the claim easier to meet."""
    counted: bool = False
    """Whether only a simple property can stand here."""


def occurrences(claim: Claim) -> Iterator[Occurrence]:
    """Of placeholders, and of the classes, properties and individuals that are fixed."""
    match claim:
        case SubClassOf(sub, sup):
            yield from _in_expression(sub, False)
            yield from _in_expression(sup, True)
        case NoPair(first, second, is_data, outside):
            sort = Sort.DATA_PROPERTY if is_data else Sort.OBJECT_PROPERTY
            yield from (Occurrence(first.property, sort, False), Occurrence(second.property, sort, outside))
        case HasKey(keyed, roles):
            yield from _in_expression(keyed, False)
            yield from (Occurrence(role.property, Sort.OBJECT_PROPERTY, False) for role in roles)


def _in_expression(expression: Expression, positive: bool) -> Iterator[Occurrence]:
    match expression:
        case int():
            yield Occurrence(expression, Sort.CLASS, positive)
        case x.And(operands) | x.Or(operands):
            for operand in operands:
                yield from _in_expression(operand, positive)
        case x.Not(operand):
            yield from _in_expression(operand, not positive)
        case x.OneOf(individuals):
            yield from (Occurrence(one, Sort.INDIVIDUAL, positive) for one in individuals)
        case x.HasSelf(role):
            yield Occurrence(role.property, Sort.OBJECT_PROPERTY, positive, counted=positive)
        case x.AtLeast(count, role, filler):
            yield Occurrence(role.property, Sort.OBJECT_PROPERTY, positive, counted=positive and count > 1)
            yield from _in_expression(filler, positive)
        case x.AtMost(count, role, filler):
            yield from _in_expression(x.AtLeast(count + 1, role, filler), not positive)
        case x.DataAtLeast(_, name, values):
            yield Occurrence(name, Sort.DATA_PROPERTY, positive)
            yield from _in_range(values, positive)
        case x.DataAtMost(count, name, values):
            yield from _in_expression(x.DataAtLeast(count + 1, name, values), not positive)


def _in_range(values: DataRange, positive: bool) -> Iterator[Occurrence]:
    match values:
        case x.Datatype(name) if name.startswith("-"):
            yield Occurrence(int(name), Sort.DATATYPE, positive)
        case x.DataOneOf(literals):
            yield from (Occurrence(int(one), Sort.LITERAL, positive) for one in literals if one[0] == "-")
        case x.DataNot(operand):
            yield from _in_range(operand, not positive)
        case x.DataAnd(operands) | x.DataOr(operands):
            for one in operands:
                yield from _in_range(one, positive)


@dataclass(frozen=True)
class Filling:
    names: Names
    values: Assignment

    def claim(self, claim: Claim) -> Claim:
        checkpoint()
        try:
            match claim:
                case SubClassOf(sub, sup):
                    return SubClassOf(self.expression(sub, larger=False), self.expression(sup))
                case NoPair(first, second):
                    return replace(claim, first=self._role(first), second=self._role(second))
                case HasKey(keyed, roles):
                    return HasKey(self.expression(keyed, larger=False), tuple(map(self._role, roles)))
        except KeyError:
            return SubClassOf(THING, THING)

    def expression(self, expression: Expression, larger: bool = True) -> Expression:
        """Where parts are open: an expression that holds all its fillings, or else lies within all."""
        try:
            return self._expression(expression, larger)
        except KeyError:
            return THING if larger else NOTHING

    def _expression(self, expression: Expression, larger: bool) -> Expression:
        match expression:
            case int():
                return self.names.symbol(self._id(expression))
            case x.And(operands) | x.Or(operands):
                return type(expression)(tuple(self.expression(one, larger) for one in operands))
            case x.Not(operand):
                return x.Not(self.expression(operand, not larger))
            case x.OneOf(individuals):
                return x.OneOf(tuple(map(self._id, individuals)))
            case x.HasSelf(role):
                return x.HasSelf(self._role(role))
            case x.AtLeast(count, role, filler):
                return x.AtLeast(count, self._role(role), self.expression(filler, larger))
            case x.AtMost(count, role, filler):
                return x.AtMost(count, self._role(role), self.expression(filler, not larger))
            case x.DataAtLeast(count, name, values) | x.DataAtMost(count, name, values):
                is_open = any(one.name not in self.values for one in _in_range(values, True))
                if is_open and larger == isinstance(expression, x.DataAtLeast):
                    values = x.ANY_VALUE
                return type(expression)(count, self._id(name), self._range(values))

    def _range(self, values: DataRange) -> DataRange:
        match values:
            case x.Datatype(name) if name.startswith("-"):
                return self.names.data_range(self.values[int(name)])
            case x.DataOneOf(literals):
                text_of = self.names.terms.text_of
                return x.DataOneOf(
                    tuple(text_of(self.values[int(one)]) if one[0] == "-" else one for one in literals)
                )
            case x.DataNot(operand):
                return x.data_complement(self._range(operand))
            case x.DataAnd(operands) | x.DataOr(operands):
                return type(values)(tuple(map(self._range, operands)))
        return values

    def _role(self, role: Role) -> Role:
        return Role(self._id(role.property), role.inverted)

    def _id(self, name: int) -> int:
        return self.values[name] if name < 0 else name
