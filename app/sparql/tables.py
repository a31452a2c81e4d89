"""Multisets of solutions as columns of ids, and the sorting that grouping and DISTINCT rest on.

A variable is unbound in a row where its column holds `UNBOUND`, and in all rows if it has no column.
Every operation here keeps the order of rows, so that pages of an unordered result fit together.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from app.sparql.limits import require_rows
from reasoning.atoms import Table, Variable
from reasoning.deadline import checkpoint
from reasoning.relation import NO_IDS, run_starts
from reasoning.terms import Ids, Mask

UNBOUND = -1
UNIT = Table({}, 1)
"""The one solution that binds nothing."""
NOTHING = Table({}, 0)


def column(table: Table, variable: Variable) -> Ids:
    found = table.columns.get(variable)
    return np.full(table.rows, UNBOUND) if found is None else found


def take(table: Table, rows: Ids) -> Table:
    return Table({variable: ids[rows] for variable, ids in table.columns.items()}, len(rows))


def where(table: Table, keep: Mask) -> Table:
    rows = keep.nonzero()[0]
    return table if len(rows) == table.rows else take(table, rows)


def window(table: Table, start: int, stop: int | None) -> Table:
    columns = {variable: ids[start:stop] for variable, ids in table.columns.items()}
    return Table(columns, len(range(table.rows)[start:stop]))


def project(table: Table, variables: Iterable[Variable]) -> Table:
    return Table({v: table.columns[v] for v in variables if v in table.columns}, table.rows)


def concatenate(tables: Iterable[Table]) -> Table:
    parts, rows = [], 0
    for table in tables:
        if table.rows:
            parts.append(table)
            require_rows("A union", rows := rows + table.rows, len(table.columns))
    if len(parts) == 1:
        return parts[0]
    variables = dict.fromkeys(variable for table in parts for variable in table.columns)
    require_rows("A union", rows, len(variables))
    columns = {v: np.concatenate([column(table, v) for table in parts]) for v in variables}
    return Table(columns, rows)


def is_bound(ids: Ids) -> bool:
    return not len(ids) or bool(ids.min() >= 0)


def distinct_rows(table: Table) -> Table:
    if table.rows < 2:
        return table
    firsts = first_rows(keys_of(list(table.columns.values()), table.rows))
    return table if len(firsts) == table.rows else take(table, firsts)


def bindings(table: Table, variables: Iterable[Variable]) -> Table:
    """The distinct rows over those of the variables that are bound throughout."""
    columns = {v: ids for v in variables if (ids := table.columns.get(v)) is not None and is_bound(ids)}
    if not columns:
        return UNIT
    if len(columns) == len(table.columns) and table.rows == 1:
        return table
    return distinct_rows(Table(columns, table.rows))


def keys_of(columns: Sequence[Ids], rows: int) -> Ids:
    """One number for each row, which compares as the row does. It leaves room to pack a row number."""
    if not columns or not rows:
        return np.zeros(rows, dtype=np.int64)
    room = 1 << (63 - rows.bit_length())
    keys, span = NO_IDS, 1
    for at, ids in enumerate(columns):
        checkpoint()
        low = int(ids.min())
        width = int(ids.max()) - low + 1
        ids = ids - low
        if at and span * width > room:
            keys, span = _ranked(keys)
            if span * width > room:
                ids, width = _ranked(ids)
        keys, span = (keys * width + ids if at else ids), span * width
        if span > room:
            keys, span = _ranked(keys)
    return keys


def _ranked(values: Ids) -> tuple[Ids, int]:
    if int(values.max()).bit_length() + len(values).bit_length() > 63:
        found, codes = np.unique(values, return_inverse=True)
        return codes, len(found)
    codes, firsts = classify(values)
    return codes, len(firsts)


def sort(keys: Ids) -> tuple[Ids, Ids]:
    """The rows in stable order of `keys_of` keys, and the keys in that order.

    Sorting keys with the row number packed in is several times faster than `argsort`.
    """
    bits = len(keys).bit_length()
    packed = (keys << bits) | np.arange(len(keys))
    packed.sort()
    return packed & ((1 << bits) - 1), packed >> bits


def is_compact(keys: Ids, rows: int) -> bool:
    """Whether an array with a slot for each key is cheaper than sorting this many rows."""
    return rows > 256 and int(keys.max()) < 8 * rows


def _first_by_slot(keys: Ids) -> Ids:
    slots = np.full(int(keys.max()) + 1, len(keys))
    np.minimum.at(slots, keys, np.arange(len(keys)))
    return slots


def classify(keys: Ids) -> tuple[Ids, Ids]:
    """Numbers the distinct keys in rising order. Gives each row's number, and each number's first row."""
    if is_compact(keys, len(keys)):
        slots = _first_by_slot(keys)
        used = (slots < len(keys)).nonzero()[0]
        firsts = slots[used]
        slots[used] = np.arange(len(used))
        return slots[keys], firsts
    order, ordered = sort(keys)
    starts = run_starts(ordered)
    codes = np.empty(len(keys), dtype=np.int64)
    codes[order] = starts.cumsum() - 1
    return codes, order[starts]


def first_rows(keys: Ids) -> Ids:
    """The first row with each key, in rising order of rows."""
    if is_compact(keys, len(keys)):
        return np.flatnonzero(_first_by_slot(keys)[keys] == np.arange(len(keys)))
    order, ordered = sort(keys)
    return np.sort(order[run_starts(ordered)])


def encode(ids: Ids) -> tuple[Ids, Ids]:
    """The distinct ids, and for each row the position of its id among them."""
    codes, firsts = classify(keys_of([ids], len(ids)))
    return ids[firsts], codes
