"""When and how the possible facts that rows rest on are checked.

Checking late is sound because a join only ever adds conditions to a row: whenever its facts are checked, a
row survives exactly if all of them are entailed.
"""

from enum import Enum

import numpy as np

from planner.knowledge import Knowledge
from planner.record import Charge, Record
from planner.rows import SETTLED, Pending, Rows
from reasoning.relation import distinct


class Settling(Enum):
    LATE = "late"
    """After the joins, unless carrying the rows would cost more than checking them."""
    EAGER = "eager"
    """After each step, as Kollia and Glimm do."""
    NEVER = "never"
    """Rows that rest on a possible fact are dropped, whatever is remembered of it."""


def recall(rows: Rows, which: int, knowledge: Knowledge, trusting: bool = True) -> Rows:
    """Applies the remembered verdicts to one of `rows.pending`. Unless `trusting`, only the refutations."""
    predicate, keys, step = rows.pending[which]
    open_rows = (keys != SETTLED).nonzero()[0]
    if not len(open_rows):
        return _replaced(rows, which, None)
    entailed, refuted = knowledge.verdicts(predicate, keys[open_rows])
    keep = np.ones(rows.count, dtype=bool)
    keep[open_rows[refuted]] = False
    if (refuted | entailed if trusting else refuted).all():
        return _replaced(rows, which, None).where(keep)
    if trusting:
        keys = keys.copy()
        keys[open_rows[entailed]] = SETTLED
    return _replaced(rows, which, Pending(predicate, keys, step)).where(keep)


def open_facts(rows: Rows) -> list[int]:
    """How many different facts each of `rows.pending` holds."""
    return [len(distinct(keys[keys != SETTLED])) for _, keys, _ in rows.pending]


class Settler:
    """Settles the rows of one run."""

    def __init__(self, knowledge: Knowledge, record: Record, settling: Settling) -> None:
        self._knowledge, self._record = knowledge, record
        self.settling = settling

    def settle(self, rows: Rows) -> Rows:
        """The rows whose facts are all entailed.

        The atom with the fewest facts goes first, since each row that it refutes needs no other check.
        """
        if self.settling is Settling.NEVER and rows.pending:
            sure = rows.where(~rows.unsettled())
            self._record.possible_dropped |= sure.count < rows.count
            return sure.with_pending(())
        while rows.pending:
            # One batch may decide the facts of others, so the verdicts are read anew each time.
            for which in reversed(range(len(rows.pending))):
                rows = recall(rows, which, self._knowledge)
            if counts := open_facts(rows):
                rows = self._check(rows, counts.index(min(counts)))
        return rows

    def pays_early(self, rows: Rows, lookups: float, checks: float) -> bool:
        """Whether checking now costs less than a step that takes these lookups and checks for each row."""
        if self.settling is Settling.NEVER:
            return self._record.possible_dropped
        statistics = self._knowledge.statistics
        each = lookups * statistics.lookup_seconds + checks * statistics.check_seconds
        if rows.count * each < statistics.check_seconds:  # spares the counting in the common case
            return False
        carrying = int(np.count_nonzero(rows.unsettled())) * each
        return carrying > sum(open_facts(rows)) * statistics.check_seconds

    def _check(self, rows: Rows, which: int) -> Rows:
        predicate, keys, step = rows.pending[which]
        keep = keys == SETTLED
        asked = keys[~keep]
        if len(asked):
            batch = distinct(asked)
            with Charge(step, self._record.effort):
                entailed = self._knowledge.settle(predicate, batch, self._record.effort)
            keep[~keep] = entailed[batch.searchsorted(asked)]
        return _replaced(rows, which, None).where(keep)


def _replaced(rows: Rows, which: int, pending: Pending | None) -> Rows:
    kept = () if pending is None else (pending,)
    return rows.with_pending((*rows.pending[:which], *kept, *rows.pending[which + 1 :]))
