"""Runs the web application until a signal stops it."""

import logging
import socket
import sys
from typing import TYPE_CHECKING

import uvicorn

from app.engine import Engine
from app.http.allocator import share_heaps
from app.http.connections import MOST_HEAD_BYTES, Connection
from app.http.log import Log
from app.http.routes import application

if TYPE_CHECKING:
    from app.update.writer import Writer

GRACE_SECONDS = 2
"""How long requests under way may go on after the signal."""

_SWITCH_SECONDS = 0.001
"""A thread that wants the interpreter's lock waits this long for it, and one request wants it many times."""
_NO_NEWS = ("Unsupported upgrade request", "No supported WebSocket library", "Cancel %s running task")


def run(engine: Engine, listener: socket.socket, writer: "Writer | None" = None) -> None:
    settings = engine.settings
    logging.getLogger("uvicorn.error").addFilter(lambda line: not str(line.msg).startswith(_NO_NEWS))
    sys.setswitchinterval(_SWITCH_SECONDS)
    share_heaps()
    log = Log(settings.tokens)
    config = uvicorn.Config(
        application(engine, None if settings.quiet else log, writer),
        http=Connection,
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        forwarded_allow_ips=["127.0.0.1", "::1", *settings.trusted_proxy],
        h11_max_incomplete_event_size=MOST_HEAD_BYTES,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    try:
        uvicorn.Server(config).run([listener])
    finally:
        log.finish()
