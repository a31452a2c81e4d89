"""Stops work whose time is up, or whose result nobody waits for.

A thread cannot be killed, so long work calls `checkpoint` between its steps and takes locks with `holding`.
Either may raise `StoppedError`: whatever outlives the work must be stored only once it is whole.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

from reasoning.errors import ScopsError

POLL_SECONDS = 0.05
"""How often those who wait look at their deadline."""


class StoppedError(ScopsError):
    """Work was stopped from outside. It says nothing about the data, so it is never remembered."""


class TimeLimitError(StoppedError):
    def __init__(self, seconds: float) -> None:
        super().__init__(
            f"The query was stopped at its time limit of {seconds:g} s. "
            "Make it more selective, ask for known answers only, or raise --timeout."
        )


class Deadline:
    """The time that one request has. Any thread may stop it early."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.started = time.monotonic()
        self.seconds = seconds
        self._stop: StoppedError | None = None

    @property
    def remaining(self) -> float:
        return 0.0 if self._stop else max(0.0, self.started + self.seconds - time.monotonic())

    def stop(self, reason: StoppedError) -> None:
        self._stop = self._stop or reason

    def check(self) -> None:
        if self._stop:
            # A copy: the original would gather the frames it passes through, and keep their tables alive.
            raise type(self._stop)(*self._stop.args)
        if time.monotonic() - self.started >= self.seconds:
            raise TimeLimitError(self.seconds)


class _Lock(Protocol):
    def acquire(self, blocking: bool = ..., timeout: float = ...) -> bool: ...

    def release(self) -> None: ...


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


@contextmanager
def under(deadline: Deadline | None) -> Iterator[None]:
    """What this thread does inside obeys the deadline."""
    token = _current.set(deadline)
    try:
        yield
    finally:
        _current.reset(token)


def current_deadline() -> Deadline | None:
    return _current.get()


def checkpoint() -> None:
    """Raises `StoppedError` once the request's time is up or its client has left."""
    if deadline := _current.get():
        deadline.check()


@contextmanager
def holding(lock: _Lock) -> Iterator[None]:
    """Like `with lock`, but the wait ends at the deadline."""
    while not lock.acquire(timeout=POLL_SECONDS):
        checkpoint()
    try:
        yield
    finally:
        lock.release()
