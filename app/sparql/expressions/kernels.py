"""The common cases of operators and functions, on whole columns.

A kernel returns its result with a mask of the rows that it is sure of, or None if it declines altogether.
Every other row goes to the function on single terms, so a kernel needs to be exact but not complete.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce

import numpy as np
import polars as pl

from app.sparql.expressions import regexes
from app.sparql.expressions import scalars as s
from app.sparql.expressions.functions import ORDERINGS
from app.sparql.expressions.numeric import FLOATING_OPERATORS
from app.sparql.expressions.scalars import Scalars, mask
from app.sparql.expressions.vectors import ERROR, Coded, Constant, Numbers, Texts, Truths, Vector, truths_of
from reasoning.terms import Mask

Outcome = tuple[Vector, Mask | None] | None
"""A mask of None means that every row is sure."""

_COMPARISONS = {**ORDERINGS, "=": operator.eq, "!=": operator.ne}


def _series(vector: Vector, view: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """A view of the texts, computed once for each distinct value."""
    if isinstance(vector, Coded):
        return _series(vector.values, view).gather(vector.codes)
    return view(vector.texts)


def _test(vector: Vector, test: Callable[[pl.Series], pl.Series]) -> Mask:
    if isinstance(vector, Coded):
        return _test(vector.values, test)[vector.codes]
    return mask(test(vector.texts))


def _missing(vector: Vector) -> Mask:
    if isinstance(vector, Coded):
        return _missing(vector.values)[vector.codes]
    return ~vector.scalars.is_number if isinstance(vector, Numbers) else mask(vector.texts.is_null())


def _only(texts: pl.Series, wanted: pl.Series) -> pl.Series:
    return texts.zip_with(wanted.fill_null(False), pl.Series([None], dtype=pl.String))


def _inside(texts: pl.Series) -> pl.Series:
    return texts.str.slice(1).str.head(-1)


def _simple(texts: pl.Series) -> pl.Series:
    """The text of each string without a tag, and null for other terms."""
    return _only(_inside(texts), texts.str.ends_with('"'))


def _lexical(texts: pl.Series) -> pl.Series:
    """The text of each string, tagged or not, and null for other terms."""
    tagged = texts.str.starts_with('"') & ~texts.str.ends_with('"') & ~texts.str.ends_with(">")
    if not tagged.any():
        return _simple(texts)
    return _simple(texts.str.replace(r'"@[^">]*$', '"'))


def _constant_text(vector: Vector) -> str | None:
    if isinstance(vector, Constant) and vector.term is not None and vector.term[-1] == '"':
        return vector.term[1:-1]
    return None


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
        _only(then.texts.zip_with(pl.Series(truths == 1), otherwise.texts), pl.Series(truths >= 0))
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
        tests = test(_series(left, _simple), _series(right, _simple))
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
    if symbol == "*":
        scales, first, second = x.scales + y.scales, x.digits, y.digits
    else:
        scales = np.maximum(x.scales, y.scales)
        first, second = (v.digits * s.POWERS[scales - v.scales] for v in (x, y))
    with np.errstate(all="ignore"):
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


def _search(name: str, whole: Vector, part: Vector) -> Outcome:
    texts, constant = _series(whole, _lexical).str, _constant_text(part)
    wanted = pl.lit(_series(part, _simple)) if constant is None else constant
    search = {"STRSTARTS": texts.starts_with, "STRENDS": texts.ends_with}.get(name)
    tests = search(wanted) if search else texts.contains(wanted, literal=True)
    return truths_of(tests), None if constant is not None else mask(tests.is_not_null())


def _regex(text: Vector, pattern: Vector, flags: Vector | None = None) -> Outcome:
    written, modes = _constant_text(pattern), "" if flags is None else _constant_text(flags)
    if written is None or modes is None or regexes.compiled(written, modes) is None:
        return None
    if "(?" in written.replace("(?:", ""):
        return None
    translated = regexes.translate(written, modes, r"\z")
    assert translated is not None
    try:
        return truths_of(_series(text, _lexical).str.contains(translated)), None
    except pl.exceptions.PolarsError:
        return None  # such as a back-reference, which Polars lacks


def _str(term: Vector) -> Outcome:
    texts = term.texts
    found = _only(texts, texts.str.starts_with('"'))
    if not found.str.ends_with('"').all():
        found = found.str.replace(r'"[^"]+$', '"')
    iris = texts.str.starts_with("<").fill_null(False)
    return Texts(('"' + _inside(texts) + '"').zip_with(iris, found) if iris.any() else found), None


def _lang(term: Vector) -> Outcome:
    tags = term.texts.str.extract(r'"@([^">]*)$').fill_null("")
    return Texts(_only('"' + tags + '"', term.texts.str.starts_with('"'))), None


def _length(term: Vector) -> Outcome:
    lengths = _lexical(term.texts).str.len_chars()
    kinds = mask(lengths.is_not_null()).astype(np.int8) * np.int8(s.INTEGER)
    return Numbers(
        Scalars(kinds, lengths.fill_null(0).cast(pl.Float64).to_numpy(), np.zeros_like(kinds))
    ), None


def _case(upper: bool, term: Vector) -> Outcome:
    texts = term.texts.str
    return Texts(texts.to_uppercase() if upper else texts.to_lowercase()), mask(texts.ends_with('"'))


def _concat(*parts: Vector) -> Outcome:
    texts = '"' + reduce(operator.add, (_series(part, _simple) for part in parts)) + '"'
    return Texts(texts), mask(texts.is_not_null())


def _starts(character: str, term: Vector) -> Outcome:
    return truths_of(term.texts.str.starts_with(character)), None


KERNELS: dict[str, Callable[..., Outcome]] = {
    "||": partial(_logical, 1),
    "&&": partial(_logical, 0),
    "!": _not,
    "IF": _if,
    "COALESCE": _coalesce,
    **{symbol: partial(_compare, symbol) for symbol in _COMPARISONS},
    **{symbol: partial(_arithmetic, symbol) for symbol in FLOATING_OPERATORS},
    **{name: partial(_search, name) for name in ("STRSTARTS", "STRENDS", "CONTAINS")},
    "REGEX": _regex,
    "STR": _str,
    "LANG": _lang,
    "STRLEN": _length,
    "UCASE": partial(_case, True),
    "LCASE": partial(_case, False),
    "CONCAT": _concat,
    "SAMETERM": lambda left, right: (truths_of(left.texts == right.texts), None),
    "ISIRI": partial(_starts, "<"),
    "ISBLANK": partial(_starts, "_"),
    "ISLITERAL": partial(_starts, '"'),
}
