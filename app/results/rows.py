"""Writes columns of term ids as lines of text, a batch at a time."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import polars as pl

from app.results.spelling import Spelling
from app.sparql import tables
from app.sparql.lexicon import Lexicon
from app.sparql.limits import require_text
from reasoning.deadline import checkpoint
from reasoning.terms import Ids

BATCH_ROWS = 65_536
BATCH_BYTES = 64 << 20
FEW_ROWS = 2000
"""Up to here, plain Python beats the fixed cost of column operations."""

Cell = tuple[Ids, Spelling | Mapping[int, str]]
"""A column, with the way to write its terms or the text for each of its ids."""


@dataclass(frozen=True)
class Lines:
    """The text around the cells. A cell that is written as None is left out with its separator."""

    head: str = ""
    start: str = ""
    separator: str = ""
    end: str = "\n"
    joiner: str = ""
    """Goes before each line but the first."""
    tail: str = ""


def write_rows(cells: Sequence[Cell], rows: int, lines: Lines, lexicon: Lexicon) -> Iterator[bytes]:
    if rows <= FEW_ROWS and lexicon.text_size * rows * len(cells) <= BATCH_BYTES:
        columns = [_few(cell, lexicon) for cell in cells]
        table: Iterable[Any] = zip(*columns, strict=True) if cells else [()] * rows
        if any(None in column for column in columns):
            table = ([text for text in row if text is not None] for row in table)
        body = (lines.end + lines.joiner + lines.start).join(map(lines.separator.join, table))
        yield (lines.head + (lines.start + body + lines.end) * bool(rows) + lines.tail).encode()
        return
    for number, (texts, count) in enumerate(_batches(cells, rows, lexicon)):
        batch = _batch(texts, count, lines)
        yield batch if number else b"".join((lines.head.encode(), memoryview(batch)[len(lines.joiner) :]))
    if lines.tail:
        yield lines.tail.encode()


def _batches(cells: Sequence[Cell], rows: int, lexicon: Lexicon) -> Iterator[tuple[list[pl.Series], int]]:
    """Columns of written terms, with their number of rows. Long terms make short batches."""
    for start in range(0, rows, BATCH_ROWS):
        count = min(BATCH_ROWS, rows - start)
        columns = [_many(ids[start : start + count], how, lexicon) for ids, how in cells]
        widest = sum(cast(int, column.str.len_bytes().max() or 0) for column in columns)
        require_text(widest)
        step = BATCH_BYTES // max(widest, 1) + 1
        for at in range(0, count, step):
            checkpoint()
            yield [column.slice(at, step) for column in columns], min(step, count - at)


def _few(cell: Cell, lexicon: Lexicon) -> Sequence[str | None]:
    ids, how = cell
    if isinstance(how, Spelling):
        return how.terms(lexicon.spell(ids))
    return [how[term] for term in ids.tolist()]


def _many(ids: Ids, how: Spelling | Mapping[int, str], lexicon: Lexicon) -> pl.Series:
    if isinstance(how, Spelling) and (ids[1:] > ids[:-1]).all():  # no term repeats, as in a class's members
        return how.column(lexicon.texts(ids))
    distinct, codes = tables.encode(ids)
    if isinstance(how, Spelling) and np.count_nonzero(distinct >= 0) > FEW_ROWS:
        return how.column(lexicon.texts(distinct)).gather(codes)
    return pl.Series(_few((distinct, how), lexicon), dtype=pl.String).gather(codes)


def _batch(columns: list[pl.Series], rows: int, lines: Lines) -> bytes:
    """Polars's CSV writer, with quoting off, is the fastest way from several columns to bytes."""
    start, end, separator = lines.joiner + lines.start, lines.end, lines.separator
    if not columns:
        return (start + end).encode() * rows
    if len(separator) != 1 or any(column.has_nulls() for column in columns):
        joined = pl.concat_str(list(map(pl.lit, columns)), separator=separator, ignore_nulls=True)
        columns, separator = [pl.select(joined).to_series()], ","
    if len(columns) == 1:
        body: bytes = columns[0].str.join(end + start).cast(pl.Binary).item()
        return b"".join((start.encode(), body, end.encode()))
    # Each line's start is written with the end of the line before it.
    buffer = io.BytesIO()
    buffer.write(start.encode())
    pl.DataFrame({str(at): column for at, column in enumerate(columns)}).write_csv(
        buffer, include_header=False, separator=separator, line_terminator=end + start, quote_style="never"
    )
    buffer.truncate(buffer.tell() - len(start.encode()))
    return buffer.getvalue()
