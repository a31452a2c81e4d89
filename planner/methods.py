"""The three join methods, and what each is expected to take.

Each one finds, for a column of wanted keys, the held keys that equal them.
"""

import math
from enum import StrEnum

import numpy as np

from reasoning.relation import NO_IDS, run_starts
from reasoning.terms import Ids, Mask

FEW_ROWS = 1024
"""Below this, the calls that any other method makes take longer than searching the index does."""

BLOCK_CELLS = 1 << 17
_SLOTS_PER_KEY = 4
_DIRECT_SPAN = 16
_MIXER = np.int64(0x2545F4914F6CDD1D)


class Join(StrEnum):
    INDEX = "index nested loop"
    """A binary search for each row. It reads only the entries that match."""
    BLOCK = "block nested loop"
    """Each block of rows is compared with every entry. It builds nothing."""
    HASH = "hash"
    """A table is built of the entries, and each row probes it once."""


def cheapest_join(rows: int, entries: int, keys: int, extends: bool) -> Join:
    """`keys` columns are compared. A join that `extends` the rows needs each match, not only whether one is.

    The figures are rough nanoseconds, and only their ratios matter. `benchmarks.plans` checks the choice.
    """
    search = rows * (4 + 1.5 * math.log2(entries + 1)) * (2 if extends else 1)
    compare = 20_000 + rows * (4 + 2 * entries if extends else 1 + 0.4 * entries)
    probe = (
        45_000
        + entries * (25 if extends or keys > 1 else 5)
        + rows * (9 if keys > 1 else 6 if extends else 2)
    )
    return min((search, Join.INDEX), (compare, Join.BLOCK), (probe, Join.HASH))[1]


def block_contains(held: Ids, wanted: Ids) -> Mask:
    found = np.empty(len(wanted), dtype=bool)
    for block in _blocks(len(wanted), len(held)):
        (held[:, None] == wanted[block]).any(axis=0, out=found[block])
    return found


def block_pairs(held: Ids, wanted: Ids) -> tuple[Ids, Ids]:
    """The position in `wanted` and the position in `held` of each match."""
    rows, entries = [NO_IDS], [NO_IDS]
    for block in _blocks(len(wanted), len(held)):
        keys = wanted[block]
        entry, row = np.divmod(np.flatnonzero(held[:, None] == keys), len(keys))
        rows.append(row + block.start)
        entries.append(entry)
    return np.concatenate(rows), np.concatenate(entries)


def hash_contains(held: Ids, wanted: Ids) -> Mask:
    """`held` is sorted and distinct."""
    if not _is_dense(held, wanted):
        return _hashed(held, wanted) < len(held)
    before = held[0] - 1
    table = np.zeros(held[-1] - before + 2, dtype=bool)
    table[held - before] = True
    found: Mask = table.take(wanted - before, mode="clip")
    return found


def hash_ranges(held: Ids, wanted: Ids) -> tuple[Ids, Ids]:
    """Where each wanted key's run starts in the sorted `held`, and how long it is."""
    starts = np.append(np.flatnonzero(run_starts(held)), (len(held), len(held)))
    keys = held[starts[:-2]]
    if _is_dense(keys, wanted):
        before = keys[0] - 1
        table = np.full(keys[-1] - before + 2, len(keys), dtype=np.int32)
        table[keys - before] = np.arange(len(keys))
        runs = table.take(wanted - before, mode="clip").astype(np.int64)
    else:
        runs = _hashed(keys, wanted)
    return starts[runs], np.diff(starts)[runs]


def _blocks(rows: int, entries: int) -> list[slice]:
    size = max(BLOCK_CELLS // max(entries, 1), 1)
    return [slice(start, start + size) for start in range(0, rows, size)]


def _is_dense(keys: Ids, wanted: Ids) -> bool:
    """Whether the keys lie so close that each can be its own slot, with an empty one at each end."""
    return len(keys) > 0 and int(keys[-1]) - int(keys[0]) < _DIRECT_SPAN * (len(keys) + len(wanted))


def _hashed(keys: Ids, wanted: Ids) -> Ids:
    """The position of each wanted key among the sorted, distinct `keys`, or their number if it is absent.

    A slot holds one key. Where several fall into it, it sends the probe on to a binary search.
    """
    absent, shared = len(keys), -1
    if not absent:
        return np.zeros(len(wanted), dtype=np.int64)
    bits = (absent * _SLOTS_PER_KEY).bit_length()

    def slots_of(values: Ids) -> Ids:
        return ((values * _MIXER).view(np.uint64) >> np.uint64(64 - bits)).view(np.int64)

    slots, positions = slots_of(keys), np.arange(absent, dtype=np.int32)
    table = np.zeros(1 << bits, dtype=np.int32)
    table[slots] = positions
    table[slots[table[slots] != positions]] = shared
    found = table[slots_of(wanted)].astype(np.int64)
    overflow = np.flatnonzero(found == shared)
    found[overflow] = keys.searchsorted(wanted[overflow])
    return np.where(keys.take(found, mode="clip") == wanted, found, absent)
