"""A second index of the terms, for a server that is asked for one term at a time, again and again.

The main index is on Polars's hash, and one call into Polars takes longer than the rest of a small query.
This one is on Python's. It is built in the background, once there have been enough look-ups to pay for it.
"""

import threading
from bisect import bisect_left

import numpy as np
import polars as pl

FIRST_LOOKUPS = 2_000
_TERMS_PER_LOOKUP = 100
_BLOCK = 1 << 14


class SingleLookups:
    def __init__(self) -> None:
        self._lookups = 0
        self._started = threading.Lock()
        self._index: tuple[memoryview, memoryview] | None = None

    def find(self, text: str, texts: pl.Series) -> int | None:
        """The text's place in `texts`, which only grow. None leaves it to the main index."""
        if self._index is None:
            self._lookups += 1
            is_due = self._lookups > FIRST_LOOKUPS and self._lookups * _TERMS_PER_LOOKUP > len(texts)
            if is_due and self._started.acquire(blocking=False):
                threading.Thread(target=self._build, args=(texts,), name="index", daemon=True).start()
            return None
        hashes, ids = self._index
        at = bisect_left(hashes, hash(text))
        return ids[at] if at < len(ids) and texts[ids[at]] == text else None

    def _build(self, texts: pl.Series) -> None:
        hashes = np.empty(len(texts), dtype=np.int64)
        for start in range(0, len(texts), _BLOCK):
            hashes[start : start + _BLOCK] = list(map(hash, texts.slice(start, _BLOCK).to_list()))
        ids = hashes.argsort().astype(np.uint32)
        self._index = hashes[ids].data, ids.data
