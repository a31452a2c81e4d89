"""A connection's life before and between its requests: the choice of parser, and the limits on a head."""

import asyncio
import re
from typing import Any

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

MOST_HEAD_BYTES = 256 << 10
HEAD_SECONDS = 30
"""The time that a client has for the line and the headers of a request."""

_UPGRADE_HEADER = re.compile(rb"\r\nupgrade:", re.IGNORECASE)


class Connection(asyncio.Protocol):
    """Hands a new connection to one of uvicorn's two HTTP parsers, once its first bytes are in.

    Java's HTTP client offers an upgrade to HTTP/2 with each request. The fast parser drops the body of such
    a request, so those connections go to the slower one, which declines the offer and reads on.
    """

    def __init__(self, **arguments: Any) -> None:
        self._arguments = arguments

    def connection_made(self, transport: Any) -> None:
        self._transport = transport
        self._silence = asyncio.get_running_loop().call_later(HEAD_SECONDS, transport.abort)

    def connection_lost(self, error: Exception | None) -> None:
        self._silence.cancel()

    def data_received(self, data: bytes) -> None:
        self._silence.cancel()
        # ASGI has no way to ask whether a client is still there, or to cut it off, so requests get this.
        arguments = {**self._arguments, "app_state": {"transport": self._transport}}
        parser: asyncio.Protocol
        if _UPGRADE_HEADER.search(data):
            from uvicorn.protocols.http.h11_impl import H11Protocol

            parser = H11Protocol(**arguments)
        else:
            parser = _BoundedHeads(**arguments)
        self._transport.set_protocol(parser)
        parser.connection_made(self._transport)
        parser.data_received(data)


class _BoundedHeads(HttpToolsProtocol):
    """By itself, the fast parser takes a head of any size and waits for it without end."""

    _head_bytes: int | None = None
    _lateness: asyncio.TimerHandle | None = None

    def on_message_begin(self) -> None:
        self._head_bytes = 0
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        self._end_head()
        super().on_headers_complete()

    def on_message_complete(self) -> None:
        super().on_message_complete()
        if not self.pipeline:  # a large body pauses the reading, which would hide that the client has left
            self.flow.resume_reading()

    def connection_lost(self, exc: Exception | None) -> None:
        self._end_head()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        if self._head_bytes is None or self.transport.is_closing():
            return
        self._head_bytes += len(data)
        if self._head_bytes > MOST_HEAD_BYTES:
            self.send_400_response(f"The request's line and headers exceed {MOST_HEAD_BYTES >> 10} KiB.")
        elif self._lateness is None:
            self._lateness = self.loop.call_later(HEAD_SECONDS, self.transport.abort)

    def _end_head(self) -> None:
        if self._lateness:
            self._lateness.cancel()
        self._head_bytes = self._lateness = None
