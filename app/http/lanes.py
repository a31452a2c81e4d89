"""Gives requests their turn on the worker threads, and ends those that are overdue or deserted.

Every request starts in the quick lane. One that is still there after a moment moves to the slow lane, which
frees its place, and from then on pauses at its checkpoints while quick ones run. So a quick query waits
neither for a thread that a slow one occupies, nor long for the interpreter's lock.

All state here belongs to the event loop. One timer serves all requests.
"""

from __future__ import annotations

import asyncio
import contextlib
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any, TypeVar

from app.http.allocator import give_back
from app.http.errors import BusyError, ClientLeftError
from app.settings import Settings
from reasoning.deadline import POLL_SECONDS, Deadline, StoppedError, under
from reasoning.errors import ScopsError

QUICK_PLACES = 16
QUICK_SECONDS = 0.1
PATIENCE_SECONDS = 0.5
"""How long a request may stay in the quick lane while the slow one is full."""

_STINT_SECONDS = 0.005

_T = TypeVar("_T")
_visit: ContextVar[Visit] = ContextVar("visit")


class Visit(Deadline):
    """One request, from its headers to the last byte of its response."""

    def __init__(self, lanes: Lanes, seconds: float, transport: asyncio.Transport | None) -> None:
        super().__init__(seconds)
        self.lanes, self.transport = lanes, transport
        self.outcome: asyncio.Future[Any] | None = None
        """Set while the request waits for a worker's result."""
        self.may_abandon = True
        self.is_working = False
        self.is_slow = False
        self._rested = self.started

    def check(self) -> None:
        if self.is_slow and time.monotonic() - self._rested > _STINT_SECONDS:
            self.lanes.give_way()
            self._rested = time.monotonic()
        super().check()


def current_visit() -> Visit:
    return _visit.get()


async def in_worker(work: Callable[[], _T], *, writes: bool = False) -> _T:
    """Runs the current request's work under its deadline. Raises `StoppedError`, of which `BusyError` is one.

    At the deadline the request fails at once, while its work runs on to the next checkpoint. If the work
    `writes`, the request waits for that, so that its response tells whether the change was made.
    """
    visit = _visit.get()
    visit.may_abandon = not writes
    result: _T = await visit.lanes.run(visit, work)
    return result


class Lanes:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._threads = ThreadPoolExecutor(QUICK_PLACES + settings.slow_queries, "query")
        self._visits: set[Visit] = set()
        self._queued: dict[Visit, Callable[[], object]] = {}
        self._quick: dict[Visit, float] = {}
        """With the time at which each got its place."""
        self._slow: set[Visit] = set()
        self._quick_is_empty = threading.Event()
        self._quick_is_empty.set()
        self._is_ticking = False
        self._had_slow_work = False

    def sizes(self) -> dict[str, int]:
        return {"queued": len(self._queued), "quick": len(self._quick), "slow": len(self._slow)}

    def enter(self, transport: asyncio.Transport | None) -> Visit:
        """Call it from the request's own task."""
        visit = Visit(self, self._settings.timeout, transport)
        _visit.set(visit)
        self._visits.add(visit)
        if not self._is_ticking:
            self._is_ticking = True
            asyncio.get_running_loop().call_later(POLL_SECONDS, self._tick)
        return visit

    def leave(self, visit: Visit) -> None:
        """Work that still runs keeps its place, since it still holds a thread and memory."""
        self._visits.discard(visit)
        if not visit.is_working:
            self._release(visit)

    async def run(self, visit: Visit, work: Callable[[], object]) -> Any:
        has_place = visit.is_slow or visit in self._quick
        if not has_place and len(self._quick) >= QUICK_PLACES and len(self._queued) >= self._settings.queue:
            raise BusyError("The server is busy, and its queue is full. Try again shortly.")
        visit.outcome = asyncio.get_running_loop().create_future()
        try:
            if has_place:
                self._start(visit, work)
            else:
                self._queued[visit] = work
                self._admit()
            return await visit.outcome
        except asyncio.CancelledError:  # only a server that is stopping cancels a request
            visit.stop(BusyError("The server is stopping."))
            raise BusyError("The server is stopping.") from None
        finally:
            visit.outcome = None
            self._queued.pop(visit, None)

    def give_way(self) -> None:
        """Called by slow work. Under any load, the slow lane keeps about a third of the time."""
        self._quick_is_empty.wait(2 * _STINT_SECONDS * len(self._slow))

    def _admit(self) -> None:
        while self._queued and len(self._quick) < QUICK_PLACES:
            visit = next(iter(self._queued))
            self._quick[visit] = time.monotonic()
            self._start(visit, self._queued.pop(visit))
        is_empty = not (self._quick and self._slow)
        if is_empty != self._quick_is_empty.is_set():
            (self._quick_is_empty.set if is_empty else self._quick_is_empty.clear)()

    def _release(self, visit: Visit) -> None:
        self._slow.discard(visit)
        if self._quick.pop(visit, None) is not None:
            self._admit()

    def _start(self, visit: Visit, work: Callable[[], object]) -> None:
        visit.is_working = True
        with contextlib.suppress(RuntimeError):  # with no memory for a new thread, it waits for an old one
            self._threads.submit(self._work, asyncio.get_running_loop(), visit, work)

    def _work(self, loop: asyncio.AbstractEventLoop, visit: Visit, work: Callable[[], object]) -> None:
        result: object = None
        failure: Exception | None = None
        try:
            with under(visit):
                visit.check()
                result = work()
        except (ScopsError, MemoryError, RecursionError) as error:
            traceback.clear_frames(error.__traceback__)  # or their tables would wait for the collector
            failure = error.with_traceback(None)
        except BaseException as error:  # a panic in Polars is no `Exception`
            failure = RuntimeError("A worker failed.")
            failure.__cause__ = error
        loop.call_soon_threadsafe(self._finish, visit, result, failure)

    def _finish(self, visit: Visit, result: object, failure: Exception | None) -> None:
        visit.is_working = False
        if visit not in self._visits:
            self._release(visit)
        elif visit.outcome and not visit.outcome.done():
            if failure is None:
                visit.outcome.set_result(result)
            else:
                visit.outcome.set_exception(failure)

    def _tick(self) -> None:
        if self._had_slow_work and not self._slow:
            self._had_slow_work = False
            give_back()
        self._is_ticking = bool(self._visits or self._quick or self._slow)
        if self._is_ticking:
            asyncio.get_running_loop().call_later(POLL_SECONDS, self._tick)
        self._move_slow_ones()
        for visit in self._visits:
            if visit.transport and visit.transport.is_closing():
                visit.stop(ClientLeftError("The client left before its answer was ready."))
            if not visit.remaining:
                self._end(visit)
        self._admit()

    def _move_slow_ones(self) -> None:
        now = time.monotonic()
        for visit, since in list(self._quick.items()):
            if now - since > QUICK_SECONDS and len(self._slow) < self._settings.slow_queries:
                del self._quick[visit]
                self._slow.add(visit)
                visit.is_slow = self._had_slow_work = True
            elif now - since > PATIENCE_SECONDS:
                visit.stop(BusyError("The server is busy with other slow queries. Try again shortly."))

    def _end(self, visit: Visit) -> None:
        if visit.outcome is None:  # the client is slow to send or to read, so only the connection can end it
            if visit.transport:
                visit.transport.abort()
        elif not visit.outcome.done() and (visit.may_abandon or not visit.is_working):
            self._queued.pop(visit, None)
            try:
                Deadline.check(visit)
            except StoppedError as reason:
                visit.outcome.set_exception(reason)
