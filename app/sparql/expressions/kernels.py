"""The common cases of operators and functions, on whole columns.

A kernel returns its result with a mask of the rows that it is sure of, or None if it declines altogether.
Every other row goes to the function on single terms, so a kernel needs to be exact but not complete.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce

import numpy as np
import polars as pl

from app.sparql.expressions import scalars as s
from app.sparql.expressions.functions import ORDERINGS
from app.sparql.expressions.numeric import FLOATING_OPERATORS
from app.sparql.expressions.scalars import Scalars, mask
from app.sparql.expressions.string_kernels import STRING_KERNELS, only, simple, view_of
from app.sparql.expressions.vectors import (
    ERROR,
    Coded,
    Constant,
    Numbers,
    Outcome,
    Texts,
    Truths,
    Vector,
    whole_numbers,
)
from reasoning.terms import Mask

_COMPARISONS = {**ORDERINGS, "=": operator.eq, "!=": operator.ne}
_DATE_PARTS = {"YEAR": (1, 4), "MONTH": (6, 2), "DAY": (9, 2)}


def _test(vector: Vector, test: Callable[[pl.Series], pl.Series]) -> Mask:
    if isinstance(vector, Coded):
        return _test(vector.values, test)[vector.codes]
    return mask(test(vector.texts))


def _missing(vector: Vector) -> Mask:
    if isinstance(vector, Coded):
        return _missing(vector.values)[vector.codes]
    return ~vector.scalars.is_number if isinstance(vector, Numbers) else mask(vector.texts.is_null())


def _logical(decisive: int, *operands: Vector) -> Outcome:
    decided, failed = np.zeros((2, len(operands[0])), dtype=bool)
    for operand in operands:
        truths = operand.truths()
        decided |= truths == decisive
        failed |= truths == ERROR
    return Truths(np.where(decided, decisive, np.where(failed, ERROR, 1 - decisive)).astype(np.int8)), None


def _not(operand: Vector) -> Outcome:
    return Truths(np.array([1, 0, ERROR], dtype=np.int8)[operand.truths()]), None


def _if(condition: Vector, then: Vector, otherwise: Vector) -> Outcome:
    truths = condition.truths()
    if isinstance(then, Constant) and isinstance(otherwise, Constant):
        return Coded(Texts([None, otherwise.term, then.term]), truths.astype(np.int64) + 1), None
    return Texts(
        only(then.texts.zip_with(pl.Series(truths == 1), otherwise.texts), pl.Series(truths >= 0))
    ), None


def _coalesce(*choices: Vector) -> Outcome:
    return Texts(reduce(lambda a, b: a.zip_with(a.is_not_null(), b), (c.texts for c in choices))), None


def _compare(symbol: str, left: Vector, right: Vector) -> Outcome:
    test = _COMPARISONS[symbol]
    x, y = left.scalars, right.scalars
    sure = (x.is_number & y.is_number) | ((x.kinds == y.kinds) & (x.kinds != s.OTHER))
    kinds = np.maximum(x.kinds, y.kinds)
    truths = test(s.promoted(x, kinds), s.promoted(y, kinds)).astype(np.int8)
    if sure.all():
        return Truths(truths), None
    if symbol in ORDERINGS:
        tests = test(view_of(left, simple), view_of(right, simple))
        textual = mask(tests.is_not_null())
    else:
        tests = test(left.texts, right.texts)
        untyped = [
            _test(v, lambda t: ~(t.str.starts_with('"') & t.str.ends_with(">"))) for v in (left, right)
        ]
        resources = [_test(v, lambda t: ~t.str.starts_with('"')) for v in (left, right)]
        textual = (untyped[0] & untyped[1]) | resources[0] | resources[1]
    truths = np.where(textual, mask(tests), truths)
    missing = _missing(left) | _missing(right)
    truths[missing] = ERROR
    return Truths(truths), sure | textual | missing


def _arithmetic(symbol: str, left: Vector, right: Vector) -> Outcome:
    x, y, operation = left.scalars, right.scalars, FLOATING_OPERATORS[symbol]
    kinds = np.maximum(x.kinds, y.kinds)
    exact = kinds <= s.DECIMAL
    with np.errstate(all="ignore"):
        if symbol == "*":
            scales, first, second = x.scales + y.scales, x.digits, y.digits
        else:
            scales = np.maximum(x.scales, y.scales)
            first, second = (v.digits * s.POWERS[scales - v.scales] for v in (x, y))
        digits = operation(first, second) + 0.0
        largest = np.maximum(np.abs(digits), np.maximum(np.abs(first), np.abs(second)))
        sure = (largest < s.EXACT_BELOW) & (scales <= s.MAX_SCALE) & (symbol != "/")
        if not exact.all():
            inexact = Scalars(
                kinds, operation(s.promoted(x, kinds), s.promoted(y, kinds)), np.zeros_like(kinds)
            )
            digits = np.where(exact, digits, s.promoted(inexact, kinds))
            sure = np.where(exact, sure, np.isfinite(digits))
    sure &= x.is_number & y.is_number
    numbers = Scalars(kinds * sure, np.where(sure, digits, 0.0), scales * (sure & exact))
    return Numbers(numbers), None if sure.all() else sure | _missing(left) | _missing(right)


def _signed(operation: np.ufunc, operand: Vector) -> Outcome:
    x = operand.scalars
    digits = operation(x.digits)
    digits[x.kinds <= s.DECIMAL] += 0.0  # no decimal is -0
    return Numbers(Scalars(x.kinds * x.is_number, digits, x.scales)), x.is_number


def _date_part(start: int, length: int, moment: Vector) -> Outcome:
    digits = moment.texts.str.slice(start, length).cast(pl.Int64, strict=False)
    return whole_numbers(digits), moment.scalars.kinds >= s.LOCAL_TIME


KERNELS: dict[str, Callable[..., Outcome]] = {
    "||": partial(_logical, 1),
    "&&": partial(_logical, 0),
    "!": _not,
    "IF": _if,
    "COALESCE": _coalesce,
    **{symbol: partial(_compare, symbol) for symbol in _COMPARISONS},
    **{symbol: partial(_arithmetic, symbol) for symbol in FLOATING_OPERATORS},
    **{name: partial(_date_part, *place) for name, place in _DATE_PARTS.items()},
    "NEGATE": partial(_signed, np.negative),
    "ABS": partial(_signed, np.abs),
    **STRING_KERNELS,
}
