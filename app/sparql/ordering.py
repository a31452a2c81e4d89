"""ORDER BY. Each key becomes a column of ranks, so that only distinct terms are ever compared.

From the lowest: unbound, blank nodes, IRIs, strings by code point, then the order of `values.sort_key`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from app.sparql import algebra as a
from app.sparql import tables
from app.sparql.expressions import evaluation, scalars
from app.sparql.expressions.evaluation import Calculator
from app.sparql.expressions.scalars import mask
from app.sparql.expressions.values import is_typed, sort_key
from app.sparql.expressions.vectors import Coded, Numbers, Truths, Vector
from app.sparql.source import Term
from reasoning.atoms import Table
from reasoning.terms import Ids

_FAMILIES = (
    (scalars.INTEGER, scalars.DECIMAL),
    (scalars.FLOAT, scalars.DOUBLE),
    (scalars.LOCAL_TIME, scalars.ZONED_TIME),
    (scalars.LOCAL_DATE, scalars.LOCAL_DATE),
)
"""Ranges of kinds within which floats order as the values do."""


def order_by(
    table: Table, conditions: Sequence[a.OrderCondition], calculator: Calculator, limit: int | None
) -> Table:
    """With a limit, only the rows that can be among the first so many are kept."""
    keys: list[Ids] = []
    for condition in conditions:
        if table.rows < 2:
            return table
        keys.append(ranks(condition.expression, table, calculator) * (-1 if condition.descending else 1))
        if limit is not None and limit < table.rows:
            so_far = tables.keys_of(keys, table.rows)
            rows = (so_far <= np.partition(so_far, limit - 1)[limit - 1]).nonzero()[0]
            table, keys = tables.take(table, rows), [so_far[rows]]
    return tables.take(table, tables.sort(tables.keys_of(keys, table.rows))[0])


def ranks(expression: a.Expression, table: Table, calculator: Calculator) -> Ids:
    """A number for each row that rises with the expression's value, and is 0 for an error."""
    if table.rows > evaluation.FEW_ROWS:
        return _vector_ranks(calculator.vector(expression, table))
    return _dense([order_key(term) for term in calculator.terms(expression, table)])


def order_key(term: Term | None) -> tuple[Any, ...]:
    if term is None:
        return (0,)
    if term[0] != '"':
        return (1, term) if term[0] == "_" else (2, term[:-1])
    return (4, *sort_key(term)) if is_typed(term) else (3, *term.rpartition('"'))


def _dense(keys: list[tuple[Any, ...]]) -> Ids:
    positions = {key: at for at, key in enumerate(sorted({order_key(None), *keys}))}
    return np.array([positions[key] for key in keys], dtype=np.int64)


def _vector_ranks(vector: Vector) -> Ids:
    if isinstance(vector, Coded):
        return _vector_ranks(vector.values)[vector.codes]
    if isinstance(vector, Truths):
        return vector.truths().astype(np.int64) + 1
    if isinstance(vector, Numbers) and (computed := _scalar_ranks(vector.scalars)) is not None:
        return computed
    texts = vector.texts
    found = np.zeros(len(texts), dtype=np.int64)
    blank, iri, literal = (mask(texts.str.starts_with(first)) for first in '_<"')
    typed = literal & mask(texts.str.ends_with(">"))
    for wanted, rank in (
        (blank, _text_ranks),
        (iri, _iri_ranks),
        (literal & ~typed, _string_ranks),
        (typed, _typed_ranks),
    ):
        if wanted.any():
            found[wanted] = rank(texts if wanted.all() else texts.filter(wanted)) + found.max()
    return found


def _text_ranks(texts: pl.Series) -> Ids:
    return texts.rank("dense").to_numpy().astype(np.int64)


def _iri_ranks(iris: pl.Series) -> Ids:
    return _text_ranks(iris.str.head(-1))


def _string_ranks(strings: pl.Series) -> Ids:
    if strings.str.ends_with('"').all():
        return _text_ranks(strings.str.head(-1))
    parts = [strings.str.replace(r'"[^"]*$', ""), strings.str.extract(r'"([^"]*)$')]
    return tables.classify(tables.keys_of(list(map(_text_ranks, parts)), len(strings)))[0] + 1


def _typed_ranks(literals: pl.Series) -> Ids:
    found = _scalar_ranks(scalars.parse_scalars(literals))
    return _dense(list(map(order_key, literals.to_list()))) if found is None else found


def _scalar_ranks(values: scalars.Scalars) -> Ids | None:
    """None unless the floats alone decide the order."""
    kinds = values.kinds
    if not any(low <= kinds.min() and kinds.max() <= high for low, high in _FAMILIES):
        return None
    return np.unique(values.values, return_inverse=True)[1] + 1
