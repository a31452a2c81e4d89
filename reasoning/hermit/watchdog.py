"""Interrupts the runs of HermiT whose time is up. One thread watches them all."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from reasoning.deadline import POLL_SECONDS, Deadline
from reasoning.hermit.jvm import Java

_runs: dict[object, tuple[Java, Sequence[Deadline]]] = {}
_changed = threading.Condition()
_thread: threading.Thread | None = None


@contextmanager
def watched(engine: Java, deadlines: Sequence[Deadline]) -> Iterator[None]:
    """The run inside throws once any deadline has passed. No interrupt outlasts it."""
    global _thread
    if not deadlines:
        yield
        return
    key, flag = object(), engine.getInterruptFlag()
    with _changed:
        if _thread is None:
            _thread = threading.Thread(target=_watch, name="watchdog", daemon=True)
            _thread.start()
        _runs[key] = flag, deadlines
        _changed.notify()
    try:
        yield
    finally:
        with _changed:
            del _runs[key]
        flag.endTask()  # an interrupt that came too late would hit the next run as it loads its facts


def _watch() -> None:
    while True:
        with _changed:
            _changed.wait_for(lambda: _runs)
            _interrupt_overdue()
        time.sleep(POLL_SECONDS)


def _interrupt_overdue() -> None:
    """Again and again, since HermiT forgets an interrupt whenever it starts a task."""
    for flag, deadlines in _runs.values():
        if not all(deadline.remaining for deadline in deadlines):
            try:
                flag.interrupt()
            except Exception:  # with its heap full, the JVM may refuse this thread until the next round
                continue
