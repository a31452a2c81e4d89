"""Runs the web application until a signal stops it."""

import asyncio
import logging
import re
import socket
from typing import Any

import uvicorn
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from app.engine import Engine
from app.http.routes import application

GRACE_SECONDS = 2
"""How long requests under way may go on after the signal."""

_UPGRADE_HEADER = re.compile(rb"\r\nupgrade:", re.IGNORECASE)
_ABOUT_UPGRADES = ("Unsupported upgrade request", "No supported WebSocket library")


def run(engine: Engine, listener: socket.socket) -> None:
    logging.getLogger("uvicorn.error").addFilter(lambda line: not str(line.msg).startswith(_ABOUT_UPGRADES))
    config = uvicorn.Config(
        application(engine),
        http=_ParserChoice,
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    uvicorn.Server(config).run([listener])


class _ParserChoice(asyncio.Protocol):
    """Hands a new connection to one of uvicorn's two HTTP parsers, once its first bytes are in.

    Java's HTTP client offers an upgrade to HTTP/2 with each request. The fast parser drops the body of such
    a request, so those connections go to the slower one, which declines the offer and reads on.
    """

    def __init__(self, **arguments: Any) -> None:
        self._arguments = arguments

    def connection_made(self, transport: Any) -> None:
        self._transport = transport

    def data_received(self, data: bytes) -> None:
        parser: asyncio.Protocol
        if _UPGRADE_HEADER.search(data):
            from uvicorn.protocols.http.h11_impl import H11Protocol

            parser = H11Protocol(**self._arguments)
        else:
            parser = HttpToolsProtocol(**self._arguments)
        self._transport.set_protocol(parser)
        parser.connection_made(self._transport)
        parser.data_received(data)
