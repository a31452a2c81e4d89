"""Turns the pieces of a document into a response: whole if it is small, and otherwise as a stream."""

import asyncio
import itertools
from collections.abc import AsyncIterator, Iterator, Mapping
from concurrent.futures import Executor

from isal import isal_zlib
from starlette.responses import Response, StreamingResponse

WHOLE_BYTES = 1 << 20
"""A document that goes on past this size is streamed."""
GZIP_BYTES = 2048
"""Anything smaller fits a packet or two as it is."""


def respond(pieces: Iterator[bytes], headers: Mapping[str, str], gzip: bool, workers: Executor) -> Response:
    """Call it from a worker, since it writes the start of the document."""
    first, size = [], 0
    for piece in pieces:
        first.append(piece)
        size += len(piece)
        if size > WHOLE_BYTES:
            break
    body: Iterator[bytes] = itertools.chain(first, pieces)
    if gzip and size >= GZIP_BYTES:
        body, headers = _compressed(body), {**headers, "Content-Encoding": "gzip"}
    if size <= WHOLE_BYTES:
        return Response(b"".join(body), headers=headers)
    return StreamingResponse(_written_by(workers, body), headers=headers)


def _compressed(pieces: Iterator[bytes]) -> Iterator[bytes]:
    compressor = isal_zlib.compressobj(1, isal_zlib.DEFLATED, 16 + isal_zlib.MAX_WBITS)
    yield from map(compressor.compress, pieces)
    yield compressor.flush()


async def _written_by(workers: Executor, pieces: Iterator[bytes]) -> AsyncIterator[bytes]:
    loop = asyncio.get_running_loop()
    while (piece := await loop.run_in_executor(workers, lambda: next(pieces, None))) is not None:
        yield piece
