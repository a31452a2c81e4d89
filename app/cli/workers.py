"""`scops serve --workers N`: several processes accept on one socket, and map one cached pre-model.

This process only supervises. A first child loads the data, writes the cache and ends, so that no process
keeps a private copy. A worker that dies is replaced, and all end when their standard input closes.
"""

import json
import logging
import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NoReturn

from app.http.port import Port
from app.settings import Settings, SettingsError
from reasoning.progress import silent

_log = logging.getLogger("scops")
_POLL_SECONDS = 0.1
_SHORTEST_LIFE_SECONDS = 1


def supervise(
    paths: Sequence[Path], settings: Settings, port: Port, announce: Callable[[int], None]
) -> NoReturn:
    _check(settings)
    with ExitStack() as stack:
        if settings.no_cache:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="scops-")))
            settings = settings.model_copy(
                update={"cache": folder, "no_cache": False, "cache_megabytes": 1e12}
            )
        workers: list[subprocess.Popen[str]] = []
        stack.callback(_end, workers)
        workers.append(_spawn(paths, settings, None))
        triples = _ready(workers[0])
        _end(workers)
        listener = port.listen()
        workers[:] = (_spawn(paths, settings, listener) for _ in range(settings.workers))
        for worker in workers:
            _ready(worker)
        announce(triples)
        while True:
            time.sleep(_POLL_SECONDS)
            for place, worker in enumerate(workers):
                if worker.poll() is not None:
                    _log.warning(
                        f"Worker {worker.pid} ended with status {worker.returncode}, and is replaced."
                    )
                    _end([worker])
                    time.sleep(_SHORTEST_LIFE_SECONDS)
                    workers[place] = _spawn(paths, settings, listener)


def work() -> None:
    """A child's life. Its orders are the first line of its standard input."""
    from app.cli.process import finish, start
    from app.cli.serve import open_engine
    from app.cli.terminal import progress_line

    orders = json.loads(sys.stdin.readline())
    threading.Thread(target=lambda: (sys.stdin.read(), os._exit(0)), daemon=True).start()
    paths, settings = [Path(path) for path in orders["paths"]], Settings(**orders["settings"])
    if orders["listener"] is None:
        with progress_line() as progress:
            engine, _ = finish(start(lambda: open_engine(paths, settings, progress)))
        print(len(engine.bases.default.triples), flush=True)
        return
    logging.disable(logging.WARNING)  # the first child has given the data's warnings
    opening = start(lambda: open_engine(paths, settings, silent))
    from app.http.server import run

    engine, _ = finish(opening)
    logging.disable(logging.NOTSET)
    print(len(engine.bases.default.triples), flush=True)
    run(engine, socket.socket(fileno=orders["listener"]), None)


def _check(settings: Settings) -> None:
    if os.name != "posix":
        raise SettingsError(
            "--workers needs a system on which processes can share a socket, such as Linux or macOS."
        )
    for flag, given in (("--store", settings.store), ("--reload", settings.reload)):
        if given:
            raise SettingsError(
                f"--workers cannot be combined with {flag}: one worker would not see at once what another "
                "has taken in. Use one process for data that changes."
            )


def _spawn(
    paths: Sequence[Path], settings: Settings, listener: socket.socket | None
) -> subprocess.Popen[str]:
    shared = [listener.fileno()] if listener else []
    command = [sys.executable, "-P", "-c", "from app.cli import main; main()", "worker"]
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, pass_fds=shared
    )
    values = {name: value for name, value in settings if name in settings.model_fields_set}
    orders = {"paths": paths, "settings": values, "listener": shared[0] if shared else None}
    assert child.stdin is not None
    print(json.dumps(orders, default=str), file=child.stdin, flush=True)
    return child


def _ready(child: subprocess.Popen[str]) -> int:
    """How many triples it serves. If it fails it has said why, and its status is this process's too."""
    assert child.stdout is not None
    if not (line := child.stdout.readline()):
        sys.exit(child.wait())
    return int(line)


def _end(children: Sequence[subprocess.Popen[str]]) -> None:
    for child in children:
        child.terminate()
    for child in children:
        child.wait()
        for pipe in filter(None, (child.stdin, child.stdout)):
            pipe.close()
