"""The server's log. A thread of its own writes it, so a reader that stalls never stalls the server."""

import contextlib
import logging
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import quote

LINES_HELD = 20_000
"""While nobody reads the log, older lines than these are dropped."""

_LONGEST_FIELD = 200
_WRITE_SECONDS = 0.1


class Entry(NamedTuple):
    """One request. It has no parameter and no header, since those may hold secrets."""

    time: float
    client: str
    method: str
    path: str
    status: int
    size: int
    seconds: float
    is_whole: bool


class Log(logging.Handler):
    """Takes the place of the root logger's handlers, and passes their records on in order."""

    def __init__(self, secrets: Sequence[str]) -> None:
        super().__init__()
        self._secrets = secrets
        self._held: deque[Entry | logging.LogRecord] = deque(maxlen=LINES_HELD)
        self._closing = threading.Event()
        root = logging.getLogger()
        self._handlers, root.handlers = root.handlers, [self]
        self._writer = threading.Thread(target=self._keep_writing, name="log", daemon=True)
        self._writer.start()

    def add(self, entry: Entry) -> None:
        self._held.append(entry)

    def emit(self, record: logging.LogRecord) -> None:
        self._held.append(record)

    def finish(self) -> None:
        """Writes what is left, if that can be done at once."""
        self._closing.set()
        self._writer.join(1)

    def _keep_writing(self) -> None:
        is_last = False
        while not is_last:
            is_last = self._closing.wait(_WRITE_SECONDS)
            with contextlib.suppress(OSError, MemoryError):
                self._write()

    def _write(self) -> None:
        lines: list[str] = []
        for _ in range(len(self._held)):
            if isinstance(held := self._held.popleft(), Entry):
                lines.append(self._line(held))
                continue
            _put(lines)
            for handler in self._handlers:
                handler.handle(held)
        _put(lines)

    def _line(self, entry: Entry) -> str:
        moment = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(entry.time))
        request = " ".join(map(self._field, (entry.client, entry.method, entry.path)))
        outcome = f"{entry.status} {entry.size}B {entry.seconds * 1000:.1f}ms"
        return f"{moment} {request} {outcome}{'' if entry.is_whole else ' cut-short'}\n"

    def _field(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return quote(text[:_LONGEST_FIELD], safe="/:*", errors="replace") or "-"


def _put(lines: list[str]) -> None:
    """Past `sys.stderr`, whose lock a stalled write would hold when the process wants to exit."""
    data = "".join(lines).encode()
    lines.clear()
    while data:
        data = data[os.write(sys.stderr.fileno(), data) :]
