"""GROUP BY and the set functions, on columns.

An error or unbound value is passed over by COUNT and SAMPLE, is the lowest value for MIN and MAX, and makes
SUM, AVG and GROUP_CONCAT of its group an error.
"""

from decimal import Decimal

import numpy as np
import polars as pl

from app.sparql import algebra as a
from app.sparql import tables
from app.sparql.expressions import evaluation, numeric, scalars
from app.sparql.expressions.application import apply
from app.sparql.expressions.evaluation import Calculator
from app.sparql.expressions.numeric import Number, Rank
from app.sparql.expressions.scalars import Scalars
from app.sparql.expressions.values import number_of
from app.sparql.expressions.vectors import Numbers, Texts, Vector, patched
from app.sparql.limits import lengths, require_text
from app.sparql.ordering import ranks
from app.sparql.source import Term
from reasoning.atoms import Table
from reasoning.deadline import checkpoint
from reasoning.terms import Ids, Mask

_VALUE = a.hidden("value")


def aggregate(table: Table, group: a.Group, calculator: Calculator) -> Table:
    if group.keys and not table.rows:
        return tables.NOTHING
    keys = tables.project(table, group.keys)
    if keys.columns and table.rows:
        groups, firsts = tables.classify(tables.keys_of(list(keys.columns.values()), table.rows))
    else:
        groups, firsts = np.zeros(table.rows, dtype=np.int64), np.zeros(1, dtype=np.int64)
    columns = dict(tables.take(keys, firsts).columns)
    for variable, wanted in group.aggregates:
        checkpoint()
        columns[variable] = _set_function(wanted, table, groups, len(firsts), calculator)
    return Table(columns, len(firsts))


def _set_function(wanted: a.Aggregate, table: Table, groups: Ids, size: int, calculator: Calculator) -> Ids:
    """The result for each of `size` groups. `groups` has the group of each row."""
    if wanted.argument is None:
        if wanted.distinct:
            shown = [ids for variable, ids in table.columns.items() if not a.is_hidden(variable)]
            groups = groups[tables.first_rows(tables.keys_of([groups, *shown], table.rows))]
        return _counts(groups, size, calculator)
    if wanted.function in ("SUM", "AVG") and not wanted.distinct and table.rows:
        return _total(wanted.function, calculator.vector(wanted.argument, table), groups, size, calculator)
    ids = calculator.ids(wanted.argument, table)
    if wanted.distinct:
        rows = tables.first_rows(tables.keys_of([groups, ids], len(ids)))
        groups, ids = groups[rows], ids[rows]
    if wanted.function == "COUNT":
        return _counts(groups[ids >= 0], size, calculator)
    if not len(ids):
        zero = numeric.integer_term(0)
        return calculator.lexicon.number(
            [{"SUM": zero, "AVG": zero, "GROUP_CONCAT": '""'}.get(wanted.function)]
        )
    match wanted.function:
        case "SUM" | "AVG":
            return _total(wanted.function, calculator.from_ids(ids), groups, size, calculator)
        case "GROUP_CONCAT":
            return _concatenation(calculator.from_ids(ids), groups, wanted.separator, calculator)
        case "SAMPLE":
            samples = np.full(size, tables.UNBOUND)
            np.maximum.at(samples, groups, ids)
            return samples
        case _:
            scores = ranks(_VALUE, Table({_VALUE: ids}, len(ids)), calculator)
            packed = (scores if wanted.function == "MIN" else -scores) * len(ids) + np.arange(len(ids))
            best = np.full(size, packed.max())
            np.minimum.at(best, groups, packed)
            chosen: Ids = ids[best % len(ids)]
            return chosen


def _counts(groups: Ids, size: int, calculator: Calculator) -> Ids:
    counts, codes = tables.encode(np.bincount(groups, minlength=size))
    return calculator.lexicon.number(list(map(numeric.integer_term, counts.tolist())))[codes]


def _concatenation(values: Vector, groups: Ids, separator: str, calculator: Calculator) -> Ids:
    texts = apply("STR", [values], len(values), evaluation.FEW_ROWS).texts.str.slice(1).str.head(-1)
    require_text(int(lengths(texts).sum()) + len(separator) * len(texts))
    frame = pl.DataFrame({"group": groups, "text": texts})
    lists = frame.group_by("group").agg("text").sort("group")["text"]
    return calculator.lexicon.ids('"' + lists.list.join(separator, ignore_nulls=False) + '"')


def _total(function: str, values: Vector, groups: Ids, size: int, calculator: Calculator) -> Ids:
    counts = np.bincount(groups, minlength=size)
    sums = _sums(values, groups, size) if len(groups) > evaluation.FEW_ROWS else Scalars.none(size)
    totals: Vector = Numbers(sums)
    unsure = sums.kinds == scalars.OTHER
    if unsure.any():
        rows = unsure[groups].nonzero()[0]
        rows = rows[tables.sort(groups[rows])[0]]
        terms, ends = values.texts.gather(rows).to_list(), counts[unsure].cumsum().tolist()
        exact = [_sum(terms[start:end]) for start, end in zip([0, *ends], ends, strict=False)]
        totals = Texts(
            exact if unsure.all() else patched(totals.texts, unsure.nonzero()[0], Texts(exact).texts)
        )
    if function == "AVG":
        kinds = np.full(size, scalars.INTEGER, dtype=np.int8)
        sizes = Numbers(Scalars(kinds, counts.astype(np.float64), np.zeros_like(kinds)))
        totals = apply("/", (totals, sizes), size, evaluation.FEW_ROWS)
    return calculator.number(totals)


def _sums(values: Vector, groups: Ids, size: int) -> Scalars:
    """The sums that floats give exactly as `_sum` would: of small decimals only, or of doubles only."""
    found = values.scalars

    def any_in_group(rows: Mask) -> Mask:
        return np.bincount(groups[rows], minlength=size) > 0

    scales = np.zeros(size, dtype=np.int8)
    if found.scales.any():
        np.maximum.at(scales, groups, found.scales)
    with np.errstate(all="ignore"):
        digits = found.digits * scalars.POWERS[scales[groups] - found.scales]
    decimal, double = found.kinds == scalars.DECIMAL, found.kinds == scalars.DOUBLE
    exact = ~any_in_group(~decimal & (found.kinds != scalars.INTEGER))
    exact &= np.bincount(groups, np.abs(digits), size) < scalars.EXACT_BELOW
    totals = np.bincount(groups, digits, size).astype(np.float64)
    kinds = np.where(any_in_group(decimal), scalars.DECIMAL, scalars.INTEGER) * exact
    kinds[~any_in_group(~double) & np.isfinite(totals)] = scalars.DOUBLE
    return Scalars(kinds.astype(np.int8), np.where(kinds > 0, totals, 0.0), scales * exact)


def _sum(terms: list[Term | None]) -> Term | None:
    total: Number | None = Number(Rank.INTEGER, Decimal(0))
    for term in terms:
        checkpoint()
        number = number_of(term)
        if total is None or number is None:
            return None
        total = numeric.calculate("+", total, number)
    return numeric.number_term(total) if total else None
