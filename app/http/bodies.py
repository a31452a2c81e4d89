"""Turns the pieces of a document into a response: whole if it is small, and otherwise as a stream."""

import itertools
import logging
from collections.abc import Iterator, Mapping

from isal import isal_zlib
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from app.http.lanes import current_visit, in_worker
from reasoning.errors import ScopsError

WHOLE_BYTES = 1 << 20
"""A document that has more pieces to come past this size is streamed."""
GZIP_BYTES = 2048
"""Anything smaller fits a packet or two as it is."""


def respond(pieces: Iterator[bytes], headers: Mapping[str, str], gzip: bool) -> Response:
    """It writes the start of the document, so only a few rows may come from the event loop."""
    first, size, goes_on = [], 0, False
    for piece in pieces:
        first.append(piece)
        goes_on = size > WHOLE_BYTES
        size += len(piece)
        if goes_on:
            break
    body: Iterator[bytes] = itertools.chain(first, pieces)
    if gzip and size >= GZIP_BYTES:
        body, headers = _compressed(body), {**headers, "Content-Encoding": "gzip"}
    if not goes_on:
        return Response(b"".join(body), headers=headers)
    return _Stream(body, headers)


def _compressed(pieces: Iterator[bytes]) -> Iterator[bytes]:
    compressor = isal_zlib.compressobj(1, isal_zlib.DEFLATED, 16 + isal_zlib.MAX_WBITS)
    yield from map(compressor.compress, pieces)
    yield compressor.flush()


class _Stream(Response):
    """Its status is sent before all is written, so a failure can show only as a broken connection."""

    def __init__(self, pieces: Iterator[bytes], headers: Mapping[str, str]) -> None:
        self._pieces = pieces
        self.init_headers(headers)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        try:
            while scope["method"] != "HEAD" and (piece := await in_worker(self._next)) is not None:
                await send({"type": "http.response.body", "body": piece, "more_body": True})
        except Exception as error:
            if (transport := current_visit().transport) is None:
                raise
            if not isinstance(error, ScopsError | MemoryError):
                logging.getLogger("scops").exception("A result failed while it was being sent.")
            transport.abort()
            while (await receive())["type"] != "http.disconnect":  # or the server would report a fault
                pass
        else:
            await send({"type": "http.response.body"})

    def _next(self) -> bytes | None:
        return next(self._pieces, None)
