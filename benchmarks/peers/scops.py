"""Scops as a user runs it: the real command, asked over HTTP."""

import csv
import io
import re
import sysconfig
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path

from benchmarks.peers.processes import Child, Run, child
from benchmarks.peers.workloads import Rows, Workload, WrongAnswerError

COMMAND = Path(sysconfig.get_path("scripts")) / "scops"


class Endpoint:
    def __init__(self, process: Child) -> None:
        self.process = process
        banner = re.search(r"http://127\.0\.0\.1:(\d+)", process.output_until("Ctrl-C"))
        assert banner is not None
        self.port = int(banner[1])
        self._connection = HTTPConnection("127.0.0.1", self.port, timeout=600)
        self.request("/health")
        self.ready_seconds = process.seconds()

    def request(self, path: str, body: str | None = None, kind: str = "query") -> bytes:
        headers = {
            "Accept": "text/csv",
            "Content-Type": f"application/sparql-{kind}",
            "Authorization": "Bearer token",
        }
        self._connection.request("GET" if body is None else "POST", path, body and body.encode(), headers)
        response = self._connection.getresponse()
        content = response.read()
        if response.status >= 300:
            raise WrongAnswerError(f"Scops answered {response.status}: {content[:300]!r}")
        return content

    def timed(self, query: str) -> tuple[float, bytes]:
        started = time.perf_counter()
        content = self.request("/sparql", query)
        return time.perf_counter() - started, content


@contextmanager
def serving(*arguments: str | Path) -> Iterator[Endpoint]:
    cache = () if "--cache" in arguments else ("--no-cache",)
    with child(COMMAND, "serve", "--offline", "--port", "0", *cache, *arguments) as process:
        yield Endpoint(process)


def run(workload: Workload, files: Sequence[Path]) -> Run:
    with serving(*files) as endpoint:
        timed = {name: endpoint.timed(query) for name, query in workload.queries.items()}
        seconds, peak = endpoint.process.seconds(), endpoint.process.peak_bytes()
    answers = {name: rows_of(content) for name, (_, content) in timed.items()}
    if wrong := workload.wrong(answers):
        raise WrongAnswerError(f"Scops is wrong on {workload.name}: {', '.join(wrong)}")
    return Run(seconds, sum(taken for taken, _ in timed.values()), peak, answers)


def rows_of(content: bytes) -> Rows:
    _, *rows = csv.reader(io.StringIO(content.decode(), newline=""))
    return Counter(map(tuple, rows))
