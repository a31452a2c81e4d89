"""Refuses tables and texts that would fill the memory, before they are built.

One call into NumPy or Polars cannot be interrupted, and Polars ends the process if memory runs out. These
limits bound both what such a call holds and how long it takes.
"""

from collections.abc import Callable, Iterable

import numpy as np
import polars as pl

from app.sparql.source import Term
from planner.errors import TooManyRowsError
from planner.rows import room_for, too_many_rows
from reasoning.deadline import checkpoint
from reasoning.terms import Ids

MAX_TEXT = 500_000_000
"""The most characters that one expression may give over all rows, and that one query may make up."""
MAX_STRING = 32_000_000
"""The most characters in one result of CONCAT or REPLACE."""

_BETWEEN_LOOKS = 4096


def require_rows(cause: str, rows: int, width: int) -> None:
    checkpoint()
    if rows > (room := room_for(width)):
        raise too_many_rows(cause, rows, room)


def require_text(size: float) -> None:
    checkpoint()
    if size > MAX_TEXT:
        raise TooManyRowsError(
            f"The expressions of this query come to over {MAX_TEXT / 1e6:g} MB of text. "
            "Build shorter strings, or build them for fewer rows."
        )


def require_string(size: int) -> None:
    checkpoint()
    if size > MAX_STRING:
        raise TooManyRowsError(
            f"One string of this query has over {MAX_STRING / 1e6:g} MB of text. Shorten it."
        )


def lengths(texts: pl.Series) -> Ids:
    return texts.str.len_bytes().fill_null(0).to_numpy().astype(np.int64)


def each(function: Callable[..., Term | None], *columns: Iterable[Term | None]) -> list[Term | None]:
    """`map`, within the deadline and the limit on text."""
    results, size, calls, next_look = [], 0, 0, _BETWEEN_LOOKS
    for term in map(function, *columns):
        results.append(term)
        size += len(term) if term else 0
        calls += 64
        if size + calls > next_look:
            require_text(size)
            next_look = size + calls + _BETWEEN_LOOKS
    return results
