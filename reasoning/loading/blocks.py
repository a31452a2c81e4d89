"""Statements as columns of numbers, with a dictionary of their own.

Each chunk of a file is numbered alone and its text is dropped at once; merging blocks then touches only
their distinct terms. This is what bounds the memory of loading.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

Column = NDArray[np.uint32]

DEFAULT_GRAPH = 0xFFFFFFFF
_TERMS_BEFORE_MERGING = 2_000_000


@dataclass(frozen=True, eq=False)
class Block:
    """Statements in the order of their document. Ids are positions in `texts`.

    A text may occur twice until the block has been through `concatenate`.
    """

    texts: pl.Series
    subjects: Column
    predicates: Column
    objects: Column
    graphs: Column | None = None
    """None if every statement is in the default graph."""

    def __len__(self) -> int:
        return len(self.subjects)

    def renumbered(self, texts: pl.Series, ids: Column) -> "Block":
        """The same statements over another dictionary, in which term `n` has the id `ids[n]`."""
        graphs = self.graphs
        if graphs is not None:
            graphs = np.where(graphs == DEFAULT_GRAPH, graphs, ids.take(graphs, mode="clip"))
        return Block(texts, ids[self.subjects], ids[self.predicates], ids[self.objects], graphs)


def number(texts: pl.Series) -> tuple[pl.Series, Column]:
    """The distinct texts in the order of their first use, and each text's position among them."""
    rows = pl.DataFrame({"text": texts}).with_row_index("row")
    first = rows.select(pl.col("row").first().over("text")).to_series().to_numpy()
    is_first = first == np.arange(len(first), dtype=np.uint32)
    ids: Column = np.cumsum(is_first, dtype=np.uint32)[first] - np.uint32(1)
    # Gathered strings still point into the buffers that they came from; a copy lets those be freed.
    return rows.select(pl.col("text").gather(np.flatnonzero(is_first)) + "").to_series(), ids


def shared_dictionary(dictionaries: Sequence[pl.Series]) -> tuple[pl.Series, list[Column]]:
    """The union of dictionaries, and for each of them its terms' ids in the union."""
    if not dictionaries:
        return pl.Series(dtype=pl.String), []
    texts, ids = number(pl.concat(dictionaries))
    return texts, np.split(ids, np.cumsum([len(each) for each in dictionaries])[:-1])


def concatenate(blocks: Iterable[Block]) -> Block:
    """One block for all, merging on the way so that repeated terms never pile up."""
    pending: list[Block] = []
    terms, limit = 0, _TERMS_BEFORE_MERGING
    for block in blocks:
        pending.append(block)
        terms += len(block.texts)
        if terms > limit:
            pending = [_merged(pending)]
            terms = len(pending[0].texts)
            limit = max(limit, 3 * terms)
    return _merged(pending)


def _merged(blocks: Sequence[Block]) -> Block:
    texts, ids = shared_dictionary([block.texts for block in blocks])
    total = sum(map(len, blocks))
    subjects, predicates, objects = (np.empty(total, dtype=np.uint32) for _ in range(3))
    has_graphs = any(block.graphs is not None for block in blocks)
    graphs = np.full(total, DEFAULT_GRAPH, dtype=np.uint32) if has_graphs else None
    start = 0
    for block, mapping in zip(blocks, ids, strict=True):
        moved, rows = block.renumbered(texts, mapping), slice(start, start + len(block))
        subjects[rows], predicates[rows], objects[rows] = moved.subjects, moved.predicates, moved.objects
        if graphs is not None and moved.graphs is not None:
            graphs[rows] = moved.graphs
        start = rows.stop
    return Block(texts, subjects, predicates, objects, graphs)
