"""Child processes with their time and peak memory."""

import re
import subprocess
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from benchmarks.peers.workloads import Rows


@dataclass(frozen=True)
class Run:
    """From the start of a process to its last answer."""

    seconds: float
    query_seconds: float
    peak_bytes: int
    answers: Mapping[str, Rows]


class Child:
    def __init__(self, command: Sequence[str | Path]) -> None:
        self._started = time.perf_counter()
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self._peak = 0

    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def peak_bytes(self) -> int:
        """The most resident memory so far. Linux keeps the figure only while the process lives."""
        with suppress(OSError):
            if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text()):
                self._peak = max(self._peak, int(found[1]) * 1024)
        return self._peak

    def output_until(self, mark: str) -> str:
        assert self.process.stdout is not None
        lines = []
        for line in self.process.stdout:
            lines.append(line)
            if mark in line:
                return "".join(lines)
        raise RuntimeError(f"{self.process.args!r} ended early:\n{''.join(lines[-20:])}")


@contextmanager
def child(*command: str | Path) -> Iterator[Child]:
    running, ended = Child(command), threading.Event()

    def watch() -> None:
        while not ended.wait(0.1):
            running.peak_bytes()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield running
    finally:
        ended.set()
        running.process.kill()
        running.process.communicate()
