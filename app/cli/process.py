"""The life of the process: it stops at once on a signal, whatever it is doing.

Python runs signal handlers in the main thread only, and not while that thread is inside Java or Polars.
So the main thread never works: it waits for a thread that does, and the exit waits for nothing.
"""

import contextlib
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NoReturn, TypeVar

_STACK_BYTES = 64 << 20  # HermiT recurses over expressions on the stack of the thread that calls it

_T = TypeVar("_T")


def main() -> NoReturn:
    gc.disable()  # until `start`: imports leave little garbage, so looking for it only slows them
    try:
        from app.cli.commands import run

        # After the imports, because Polars installs a handler of its own.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda number, _: sys.exit(128 + number))
        threading.stack_size(_STACK_BYTES)
        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else 0
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(status)


def start(work: Callable[[], _T]) -> Future[_T]:
    gc.freeze()
    gc.enable()
    return ThreadPoolExecutor(1, "work").submit(work)


def finish(work: Future[_T]) -> _T:
    # An endless wait would miss a signal that another thread received.
    while not wait([work], timeout=0.2).done:
        pass
    return work.result()
