"""Pushes negation inwards and simplifies, so that `Not` stands only before a class, a nominal or Self."""

from collections.abc import Iterable

from reasoning.owl.expressions import (
    NOTHING,
    THING,
    And,
    AtLeast,
    AtMost,
    DataAtLeast,
    DataAtMost,
    Expression,
    Not,
    OneOf,
    Or,
)


def normal(expression: Expression) -> Expression:
    match expression:
        case Not(operand):
            return negated(normal(operand))
        case And(operands):
            return conjunction(map(normal, operands))
        case Or(operands):
            return disjunction(map(normal, operands))
        case OneOf(individuals):
            return OneOf(tuple(sorted(set(individuals)))) if individuals else NOTHING
        case AtLeast(0, _, _) | DataAtLeast(0, _, _):
            return THING
        case AtLeast(count, role, filler):
            filler = normal(filler)
            return NOTHING if filler == NOTHING else AtLeast(count, role, filler)
        case AtMost(count, role, filler):
            filler = normal(filler)
            return THING if filler == NOTHING else AtMost(count, role, filler)
    return expression


def negated(expression: Expression) -> Expression:
    """The complement of an expression in normal form."""
    match expression:
        case Not(operand):
            return operand
        case And(operands):
            return disjunction(map(negated, operands))
        case Or(operands):
            return conjunction(map(negated, operands))
        case OneOf(individuals):
            return conjunction(Not(OneOf((individual,))) for individual in individuals)
        case AtLeast(count, role, filler):
            return AtMost(count - 1, role, filler)
        case AtMost(count, role, filler):
            return AtLeast(count + 1, role, filler)
        case DataAtLeast(count, name, values):
            return DataAtMost(count - 1, name, values)
        case DataAtMost(count, name, values):
            return DataAtLeast(count + 1, name, values)
    return NOTHING if expression == THING else THING if expression == NOTHING else Not(expression)


def conjunction(operands: Iterable[Expression]) -> Expression:
    return _joined(And, operands, THING, NOTHING)


def disjunction(operands: Iterable[Expression]) -> Expression:
    return _joined(Or, operands, NOTHING, THING)


def concludes(expression: Expression) -> bool:
    """Whether an expression in normal form adds to a clause's head, rather than only to its body."""
    match expression:
        case Not() | DataAtMost(0, _, _):
            return False
        case And(operands) | Or(operands):
            return any(map(concludes, operands))
        case AtMost(0, _, filler):
            return concludes(negated(filler))
    return expression != NOTHING


def _joined(kind: type[And | Or], operands: Iterable[Expression], neutral: int, absorbing: int) -> Expression:
    flat: dict[Expression, None] = {}
    for operand in operands:
        flat.update(dict.fromkeys(operand.operands if isinstance(operand, kind) else (operand,)))
    flat.pop(neutral, None)
    if absorbing in flat or any(isinstance(one, Not) and one.operand in flat for one in flat):
        return absorbing
    return kind(tuple(flat)) if len(flat) > 1 else next(iter(flat), neutral)
