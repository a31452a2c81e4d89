"""Applies an operator or function to vectors, doing the work once for each distinct input."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from app.sparql.expressions.functions import Function, function_named
from app.sparql.expressions.kernels import KERNELS
from app.sparql.expressions.vectors import Coded, Constant, Texts, Truths, Vector, coded, patched
from app.sparql.limits import each, lengths, require_text
from app.sparql.source import Term
from app.sparql.tables import classify, keys_of
from reasoning.deadline import checkpoint
from reasoning.terms import Ids

_BLOCK = 4096


def apply(name: str, arguments: Sequence[Vector], size: int, few: int) -> Vector:
    """Up to `few` distinct inputs are not worth a kernel's fixed cost."""
    checkpoint()
    function = function_named(name, len(arguments))
    varying = [argument for argument in arguments if not isinstance(argument, Constant)]
    if not varying:
        return Constant(function(*(a.term for a in arguments if isinstance(a, Constant))), size)
    first = varying[0]
    if isinstance(first, Coded) and all(isinstance(v, Coded) and v.codes is first.codes for v in varying):
        count = len(first.values)
        inner = [
            Constant(argument.term, count) if isinstance(argument, Constant) else argument.values
            for argument in arguments
            if isinstance(argument, Coded)
        ]
        values = apply(name, inner, count, few)
        return Coded(values, first.codes)
    outcome = KERNELS[name](*arguments) if name in KERNELS and size > few else None
    if outcome is None:
        return _one_by_one(function, arguments, np.arange(size))
    result, sure = outcome
    if sure is None or sure.all():
        return result
    rows = (~sure).nonzero()[0]
    rest = _one_by_one(function, arguments, rows)
    if len(rows) == size:
        return rest
    if isinstance(result, Truths):
        truths = result.truths().copy()
        truths[rows] = rest.truths()
        return Truths(truths)
    return Texts(patched(result.texts, rows, rest.texts))


def _one_by_one(function: Function, arguments: Sequence[Vector], rows: Ids) -> Vector:
    parts = [coded(argument) for argument in arguments]
    varying = [part.codes[rows] for part in parts if not isinstance(part, Constant)]
    codes, firsts = classify(keys_of(varying, len(rows)))
    inputs = [
        [part.term] * len(firsts)
        if isinstance(part, Constant)
        else _listed(part.values.texts.gather(part.codes[rows[firsts]]))
        for part in parts
    ]
    return Coded(Texts(each(function, *inputs)), codes)


def _listed(texts: pl.Series) -> Iterator[Term | None]:
    """A block at a time: the column shares the text of a repeated term, and a list does not."""
    for start in range(0, len(texts), _BLOCK):
        block = texts.slice(start, _BLOCK)
        require_text(int(lengths(block).sum()))
        yield from block.to_list()
