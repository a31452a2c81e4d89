"""What terms mean: their values, equality, order and effective boolean value.

Throughout the package None stands for an error, which an unbound variable is too.
"""

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from app.sparql.expressions.durations import Duration, compare_durations, parse_duration
from app.sparql.expressions.moments import DATE, DATE_TIME, TIME, Moment, compare_moments, parse_moment
from app.sparql.expressions.numeric import RANKS, XSD, Number, parse_number, promoted
from app.sparql.source import Term
from reasoning.terms import literal, split_literal

BOOLEAN = XSD + "boolean"
TRUE, FALSE = literal("true", BOOLEAN), literal("false", BOOLEAN)
BOOLEANS = {"true": True, "1": True, "false": False, "0": False}

Value = Number | Moment | Duration | bool


def boolean_term(value: bool | None) -> Term | None:
    return None if value is None else TRUE if value else FALSE


def is_typed(term: Term) -> bool:
    """Whether it is a literal other than a string, tagged or not."""
    return term[0] == '"' and term[-1] == ">"


def value_of(term: Term) -> Value | None:
    """The value of a well-typed literal whose datatype the operators know, other than a string."""
    if not is_typed(term):
        return None
    return _remembered_value(term) if len(term) < 128 else _value(term)


def _value(term: Term) -> Value | None:
    lexical, datatype, _ = split_literal(term)
    if datatype == BOOLEAN:
        return BOOLEANS.get(lexical)
    return (
        parse_number(lexical, datatype)
        or parse_moment(lexical, datatype)
        or parse_duration(lexical, datatype)
    )


_remembered_value = lru_cache(maxsize=4096)(_value)


def number_of(term: Term | None) -> Number | None:
    value = None if term is None else value_of(term)
    return value if isinstance(value, Number) else None


def truth(term: Term | None) -> bool | None:
    """The effective boolean value."""
    if term is None or term[0] != '"':
        return None
    if not is_typed(term):
        return term.rindex('"') > 1
    value = value_of(term)
    if isinstance(value, bool):
        return value
    if isinstance(value, Number):
        return bool(value.value) and value.value == value.value
    datatype = split_literal(term)[1]
    return False if datatype == BOOLEAN or datatype in RANKS else None


def compare(left: Term, right: Term) -> float | None:
    """-1, 0 or 1; NaN if a number is NaN; None if `<` is not defined for the two."""
    if left[-1] == '"' == right[-1]:
        return (left[:-1] > right[:-1]) - (left[:-1] < right[:-1])
    match value_of(left), value_of(right):
        case Number() as x, Number() as y:
            rank = max(x.rank, y.rank)
            first, second = promoted(x, rank).value, promoted(y, rank).value
            return 0 if first == second else -1 if first < second else 1 if first > second else math.nan
        case Moment() as x, Moment() as y if x.datatype == y.datatype:
            return compare_moments(x, y)
        case Duration() as x, Duration() as y:
            return compare_durations(x, y)
        case bool() as x, bool() as y:
            return x - y
        case _:
            return None


def equal(left: Term, right: Term) -> bool | None:
    """Two different literals whose values are not both known may still be equal, which is an error."""
    if not is_typed(left) and not is_typed(right):
        return left == right
    order = compare(left, right)
    if order is not None:
        return order == 0
    if left == right:
        return True
    if any(term[0] != '"' or term[-1] not in '">' for term in (left, right)):
        return False
    x, y = value_of(left), value_of(right)
    if isinstance(x, Moment) and isinstance(y, Moment) and x.datatype == y.datatype:
        return None
    return False if (x is not None or left[-1] == '"') and (y is not None or right[-1] == '"') else None


def sort_key(term: Term) -> tuple[int, Decimal | Fraction | int, str]:
    """Orders typed literals: numbers, dateTimes, dates, booleans, other moments, durations, then the rest."""
    match value_of(term):
        case Number(_, value) if value == value:
            return 0, Decimal(value), ""
        case Moment() as moment:
            return {DATE_TIME: 1, DATE: 2, TIME: 4}.get(moment.datatype, 5), moment.instant, ""
        case Duration() as duration:
            return 6, duration.usual_seconds, ""
        case bool() as value:
            return 3, value, ""
        case _:
            lexical, datatype, _ = split_literal(term)
            return 7, 0, f"{datatype} {lexical}"
