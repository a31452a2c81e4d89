"""Intermediate results: candidate solutions, and the possible facts on which they still rest."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.errors import TooManyRowsError
from planner.record import StepRecord
from reasoning.atoms import Variable
from reasoning.premodel import Predicate
from reasoning.terms import Ids, Mask

MAX_ROWS = 50_000_000
CELLS_PER_ROW = 8
"""A result with more columns than this may have fewer rows in proportion."""

_most_rows: ContextVar[int | None] = ContextVar("most_rows", default=None)

SETTLED = -1
"""In `Pending.keys`: the row's fact is entailed."""


class Pending(NamedTuple):
    """For one atom, the possible fact that each row needs."""

    predicate: Predicate
    keys: Ids
    step: StepRecord


@dataclass(frozen=True, eq=False, slots=True)
class Rows:
    """A row is a solution once it is `SETTLED` in all of `pending`, and until then only a candidate."""

    columns: Mapping[Variable, Ids]
    count: int
    grouped: frozenset[Variable] = frozenset()
    """The columns of representatives, each of which stands for every member of its group."""
    pending: tuple[Pending, ...] = ()

    @property
    def width(self) -> int:
        return len(self.columns) + len(self.pending)

    def take(self, rows: Ids) -> Rows:
        return self._select(rows, len(rows))

    def where(self, keep: Mask) -> Rows:
        rows = keep.nonzero()[0]
        return self if len(rows) == self.count else self.take(rows)

    def between(self, start: int, stop: int) -> Rows:
        stop = min(stop, self.count)
        return self if stop - start == self.count else self._select(slice(start, stop), stop - start)

    def with_pending(self, pending: tuple[Pending, ...]) -> Rows:
        return Rows(self.columns, self.count, self.grouped, pending)

    def extended(self, free: Sequence[Variable], values: Sequence[Ids], grouped: bool) -> Rows:
        if not free:
            return self
        columns = {**self.columns, **dict(zip(free, values, strict=True))}
        return Rows(columns, self.count, self.grouped.union(free) if grouped else self.grouped, self.pending)

    def agreeing(self, free: Sequence[Variable], values: Sequence[Ids]) -> Rows:
        """The rows in which a variable that fills several free places has the same value in each."""
        agree: Mask | None = None
        for variable, column in zip(free, values, strict=True):
            if self.columns[variable] is not column:
                same = self.columns[variable] == column
                agree = same if agree is None else agree & same
        return self if agree is None else self.where(agree)

    def unsettled(self) -> Mask:
        unsettled = np.zeros(self.count, dtype=bool)
        for pending in self.pending:
            unsettled |= pending.keys != SETTLED
        return unsettled

    def _select(self, rows: Ids | slice, count: int) -> Rows:
        columns = {variable: column[rows] for variable, column in self.columns.items()}
        pending = tuple(Pending(predicate, keys[rows], step) for predicate, keys, step in self.pending)
        return Rows(columns, count, self.grouped, pending)


class Output(NamedTuple):
    """A result that is counted but not yet built, so that it can be refused or built piece by piece."""

    size: int
    build: Callable[[int, int], Rows]
    """The rows from one position up to another. Some may drop out, so `size` is an upper bound."""


def room_for(width: int) -> int:
    """How many rows of some width one result may have."""
    most = _most_rows.get() or MAX_ROWS
    return max(most * CELLS_PER_ROW // max(width, CELLS_PER_ROW), 1)


@contextmanager
def row_limit(most: int) -> Iterator[None]:
    """Replaces `MAX_ROWS` for what this thread does inside."""
    token = _most_rows.set(most)
    try:
        yield
    finally:
        _most_rows.reset(token)


def too_many_rows(cause: str, rows: int, room: int) -> TooManyRowsError:
    count = f"{rows:,}" if rows < 10**18 else "over 10^18"
    return TooManyRowsError(
        f"{cause} would give {count} rows, and at most {room:,} can be held. "
        "Make the pattern more selective, add a LIMIT, or try another planner.",
        rows,
    )
