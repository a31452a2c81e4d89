"""Runs the web application until a signal stops it."""

import socket

import uvicorn

from app.engine import Engine
from app.http.routes import application

GRACE_SECONDS = 2
"""How long requests under way may go on after the signal."""


def run(engine: Engine, listener: socket.socket) -> None:
    config = uvicorn.Config(
        application(engine),
        log_config=None,
        access_log=False,
        lifespan="off",
        ws="none",
        server_header=False,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    uvicorn.Server(config).run([listener])
