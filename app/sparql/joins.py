"""Join, LeftJoin and Minus on columns. Results come in the order of the left rows.

Two rows are compatible if they agree wherever both are bound. So each side is split by which of the shared
variables a row binds, and each pair of parts is an ordinary equi-join. Nearly always there is one pair.
"""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from app.sparql import tables
from app.sparql.limits import require_rows
from reasoning.atoms import Table, Variable
from reasoning.deadline import checkpoint
from reasoning.relation import NO_IDS, spread
from reasoning.terms import Ids, Mask


def join(left: Table, right: Table) -> Table:
    if not left.columns and left.rows == 1:
        return right
    return _merge(left, right, *_pairs(left, right))


def left_join(left: Table, right: Table, condition: Callable[[Table], Ids] | None) -> Table:
    """`condition` picks the rows of the join that stand."""
    if not right.rows:
        return left
    lefts, rights = _pairs(left, right)
    if condition is not None and len(lefts):
        kept = condition(_merge(left, right, lefts, rights))
        lefts, rights = lefts[kept], rights[kept]
    counts = np.bincount(lefts, minlength=left.rows)
    if counts.all():
        return _merge(left, right, lefts, rights)
    # A row without a partner is paired with an added row that binds nothing.
    padded = Table({v: np.append(ids, tables.UNBOUND) for v, ids in right.columns.items()}, right.rows + 1)
    lefts = np.arange(left.rows).repeat(np.maximum(counts, 1))
    partners = np.full(len(lefts), right.rows)
    partners[counts[lefts] > 0] = rights
    return _merge(left, padded, lefts, partners)


def minus(left: Table, right: Table, constants: Collection[Variable]) -> Table:
    """Sharing only `constants`, the variables that an enclosing EXISTS has fixed, removes no row."""
    return tables.where(left, ~_partnered(left, right, lambda on: any(v not in constants for v in on)))


def has_partner(left: Table, right: Table) -> Mask:
    return _partnered(left, right, lambda _: True)


def split_by_bound(table: Table, variables: list[Variable]) -> list[tuple[Ids | None, list[Variable]]]:
    """The rows (None for all) that bind each subset of some variables that have columns."""
    loose = [
        (table.columns[v] >= 0).astype(np.int64) for v in variables if not tables.is_bound(table.columns[v])
    ]
    if not loose:
        return [(None, variables)]
    codes, firsts = tables.classify(tables.keys_of(loose, table.rows))
    parts = np.split(tables.sort(codes)[0], np.bincount(codes).cumsum()[:-1])
    return [
        (rows, [v for v in variables if table.columns[v][first] >= 0])
        for rows, first in zip(parts, firsts, strict=True)
    ]


def _equi_joins(
    left: Table, right: Table
) -> Iterator[tuple[Ids | None, Ids | None, list[Variable], Ids, Ids]]:
    """For each pair of parts: their rows, the variables that both bind, and their keys over these."""
    if not left.rows or not right.rows:
        return
    shared = [variable for variable in right.columns if variable in left.columns]
    right_parts = split_by_bound(right, shared)
    for lefts, left_bound in split_by_bound(left, shared):
        for rights, right_bound in right_parts:
            checkpoint()
            on = [variable for variable in left_bound if variable in right_bound]
            columns = [
                np.concatenate((_at(left.columns[v], lefts), _at(right.columns[v], rights))) for v in on
            ]
            cut = left.rows if lefts is None else len(lefts)
            keys = tables.keys_of(columns, cut + (right.rows if rights is None else len(rights)))
            if len(keys) > 2048 and not tables.is_compact(keys, len(keys)):
                keys = tables.classify(keys)[0]
            yield lefts, rights, on, keys[:cut], keys[cut:]


def _at(values: Ids, rows: Ids | None) -> Ids:
    return values if rows is None else values[rows]


def _slots(left: Ids, right: Ids) -> int | None:
    """The size of an array with a slot for each key, if the keys are many. They are then compact."""
    return int(max(left.max(), right.max())) + 1 if len(left) + len(right) > 2048 else None


def _partnered(left: Table, right: Table, counts: Callable[[list[Variable]], bool]) -> Mask:
    found = np.zeros(left.rows, dtype=bool)
    for lefts, _, on, left_keys, right_keys in _equi_joins(left, right):
        if not counts(on):
            continue
        if slots := _slots(left_keys, right_keys):
            present = np.zeros(slots, dtype=bool)
            present[right_keys] = True
            hits = present[left_keys]
        else:
            ordered = np.sort(right_keys)
            hits = ordered.take(ordered.searchsorted(left_keys), mode="clip") == left_keys
        found[slice(None) if lefts is None else lefts] |= hits
    return found


def _matching(left_keys: Ids, right_keys: Ids, earlier: int, width: int) -> tuple[Ids, Ids]:
    """The join has `earlier` rows from other parts, and `width` columns."""
    order, ordered = tables.sort(right_keys)
    if slots := _slots(left_keys, right_keys):
        sizes = np.bincount(right_keys, minlength=slots)
        starts, counts = (sizes.cumsum() - sizes)[left_keys], sizes[left_keys]
    else:
        starts = ordered.searchsorted(left_keys)
        counts = ordered.searchsorted(left_keys, side="right") - starts
    require_rows("A join", earlier + int(counts.sum()), width)
    rows, positions = spread(starts, counts)
    return rows, order[positions]


def _pairs(left: Table, right: Table) -> tuple[Ids, Ids]:
    """The rows of every compatible pair."""
    parts, rows, width = [], 0, len(left.columns.keys() | right.columns.keys())
    for lefts, rights, _, left_keys, right_keys in _equi_joins(left, right):
        ours, theirs = _matching(left_keys, right_keys, rows, width)
        rows += len(ours)
        parts.append((ours if lefts is None else lefts[ours], theirs if rights is None else rights[theirs]))
    if len(parts) < 2:
        return parts[0] if parts else (NO_IDS, NO_IDS)
    ours, theirs = (np.concatenate(side) for side in zip(*parts, strict=True))
    order = tables.sort(ours)[0]
    return ours[order], theirs[order]


def _merge(left: Table, right: Table, lefts: Ids, rights: Ids) -> Table:
    columns = {variable: ids[lefts] for variable, ids in left.columns.items()}
    for variable, ids in right.columns.items():
        if variable not in columns:
            columns[variable] = ids[rights]
        elif not tables.is_bound(left.columns[variable]):
            columns[variable] = np.maximum(columns[variable], ids[rights])
    return Table(columns, len(lefts))
