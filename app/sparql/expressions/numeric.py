"""Numeric literals: exact integers and decimals, IEEE floats and doubles, and promotion between them."""

import decimal
import math
import re
from collections.abc import Callable
from decimal import Decimal
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from app.sparql.source import Term

XSD = "http://www.w3.org/2001/XMLSchema#"

MAX_DIGITS = 100_000
"""A result with more digits than this overflows, which is an error in the expression."""

_EXACT = decimal.Context(MAX_DIGITS, Emax=MAX_DIGITS - 1, Emin=-MAX_DIGITS, traps=[decimal.Inexact])
_QUOTIENT_DIGITS = 28


class Rank(IntEnum):
    """The numeric types, in order of promotion."""

    INTEGER = 1
    DECIMAL = 2
    FLOAT = 3
    DOUBLE = 4


class Number(NamedTuple):
    rank: Rank
    value: Decimal | float
    """A Decimal for integers too, since it converts to and from text at any length."""


INTEGER_RANGES: dict[str, tuple[float, float]] = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
}
for _name, _bits in (("long", 64), ("int", 32), ("short", 16), ("byte", 8)):
    INTEGER_RANGES[_name] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    INTEGER_RANGES["unsigned" + _name.title()] = (0, 2**_bits - 1)

RANKS = {XSD + name: Rank.INTEGER for name in INTEGER_RANGES} | {XSD + r.name.lower(): r for r in Rank}

_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_FLOATING = re.compile(rf"{_DECIMAL}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_FORMS = {
    Rank.INTEGER: re.compile(r"[+-]?[0-9]+"),
    Rank.DECIMAL: re.compile(_DECIMAL),
    Rank.FLOAT: _FLOATING,
    Rank.DOUBLE: _FLOATING,
}


def parse_number(lexical: str, datatype: str) -> Number | None:
    """None if the datatype is not numeric, or the literal is ill-typed."""
    rank = RANKS.get(datatype)
    if rank is None or not _FORMS[rank].fullmatch(lexical):
        return None
    if rank >= Rank.FLOAT:
        return floating(rank, float(lexical))
    value = Decimal(lexical)
    if rank is Rank.INTEGER:
        low, high = INTEGER_RANGES[datatype[len(XSD) :]]
        if not low <= value <= high:
            return None
    return Number(rank, value)


def floating(rank: Rank, value: float) -> Number:
    if rank is Rank.FLOAT:
        with np.errstate(over="ignore"):
            value = float(np.float32(value))
    return Number(rank, value)


def promoted(number: Number, rank: Rank) -> Number:
    value = number.value
    if rank <= Rank.DECIMAL:
        return Number(rank, value)
    return floating(rank, float(value) if value or isinstance(value, float) else 0.0)  # no decimal is -0


def shortest(number: Number) -> Decimal:
    """The decimal with the fewest digits that reads back as this number."""
    rank, value = number
    if isinstance(value, Decimal):
        return value
    return Decimal(str(np.float32(value)) if rank is Rank.FLOAT else repr(value))


def plain_digits(value: Decimal) -> str:
    """With no exponent, and no point in a whole number."""
    text = f"{value:f}" if value else "0"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def canonical(number: Number) -> str:
    rank, value = number
    if isinstance(value, Decimal):
        text = plain_digits(value)
        return text if rank is Rank.INTEGER or "." in text else text + ".0"
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "INF" if value > 0 else "-INF"
    exact = shortest(number)
    digits = "".join(map(str, exact.as_tuple().digits)).rstrip("0") or "0"
    return f"{'-' * exact.is_signed()}{digits[0]}.{digits[1:] or 0}E{exact.adjusted() if exact else 0}"


def number_term(number: Number) -> Term:
    return f'"{canonical(number)}"^^<{XSD}{number.rank.name.lower()}>'


def integer_term(value: int) -> Term:
    return f'"{value}"^^<{XSD}integer>'


def calculate(operator: str, left: Number, right: Number) -> Number | None:
    rank = max(left.rank, right.rank, Rank.DECIMAL if operator == "/" else Rank.INTEGER)
    x, y = promoted(left, rank).value, promoted(right, rank).value
    if isinstance(x, Decimal) and isinstance(y, Decimal):
        try:
            return Number(rank, _EXACT_OPERATORS[operator](x, y))
        except ArithmeticError:
            return None
    with np.errstate(all="ignore"):
        return floating(rank, float(FLOATING_OPERATORS[operator](x, y)))


def _quotient(x: Decimal, y: Decimal) -> Decimal:
    """Exact if it ends; otherwise 28 significant digits past any whole part."""
    context = decimal.Context(len(x.as_tuple().digits) + 4 * len(y.as_tuple().digits))
    quotient = context.divide(x, y)
    if context.flags[decimal.Inexact]:
        quotient = decimal.Context(_QUOTIENT_DIGITS + max(0, quotient.adjusted() + 1)).divide(x, y)
    return _EXACT.plus(quotient)


_EXACT_OPERATORS: dict[str, Callable[[Decimal, Decimal], Decimal]] = {
    "+": _EXACT.add,
    "-": _EXACT.subtract,
    "*": _EXACT.multiply,
    "/": _quotient,
}
FLOATING_OPERATORS: dict[str, np.ufunc] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


def negated(number: Number) -> Number:
    rank, value = number
    return Number(rank, value.copy_negate() if isinstance(value, Decimal) else -value)


def absolute(number: Number) -> Number:
    rank, value = number
    return Number(rank, value.copy_abs() if isinstance(value, Decimal) else abs(value))


def rounded(number: Number, function: str) -> Number:
    """CEIL, FLOOR or ROUND, which takes a half upwards."""
    rank, value = number
    exact = Decimal(value)
    half = decimal.ROUND_HALF_DOWN if exact.is_signed() else decimal.ROUND_HALF_UP
    whole = exact.to_integral_value(
        {"CEIL": decimal.ROUND_CEILING, "FLOOR": decimal.ROUND_FLOOR}.get(function, half)
    )
    return Number(rank, whole if isinstance(value, Decimal) else float(whole))
