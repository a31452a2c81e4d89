"""Requests a second under wrk, beside a FastAPI route that does nothing."""

import json
import re
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

from benchmarks.peers import scops
from benchmarks.peers.processes import child
from benchmarks.peers.report import Bench, ratio, spread
from benchmarks.peers.warm_queries import PREFIX
from benchmarks.peers.workloads import WrongAnswerError
from benchmarks.plans.tables import print_table

_SECONDS = 4
_CONSTANTS = 20_000
_EMPTY_ROUTE = """
import sys, fastapi, uvicorn
api = fastapi.FastAPI()
@api.get("/sparql")
async def nothing():
    return {}
uvicorn.run(api, host="127.0.0.1", port=int(sys.argv[1]), access_log=False)
"""
_SCRIPT = """
local paths, next = {}, 0
for line in io.lines(%s) do paths[#paths + 1] = line end
request = function()
  next = next %% #paths + 1
  return wrk.format("GET", paths[next])
end
"""


def throughput(bench: Bench) -> None:
    if shutil.which("wrk") is None:
        raise WrongAnswerError("wrk is not on the PATH. Debian and Ubuntu have the package wrk.")
    with scops.serving(bench.workload("lubm5").n_triples, "--quiet") as endpoint, _empty_route() as empty:
        script = _script(endpoint, bench.folder)
        pairs = [(_rate(endpoint.port, script), _rate(empty, script)) for _ in range(bench.runs)]
    ours, theirs = zip(*pairs, strict=True)
    rows = [("Scops", spread(ours, "a second")), ("An empty FastAPI route", spread(theirs, "a second"))]
    print_table("A small query whose constant changes each time", ("Server", "Requests"), rows)
    bench.at_least("Small queries: share of an empty route's rate", ratio(ours, theirs), 1 / 3)


def _script(endpoint: scops.Endpoint, folder: Path) -> Path:
    """Asks for one student's courses at a time."""
    taken = scops.rows_of(endpoint.timed(PREFIX + "SELECT ?x { ?x ub:takesCourse ?c }")[1])
    queries = {
        f"{PREFIX}SELECT ?c {{ <{student}> ub:takesCourse ?c . ?c a ub:Course }}": courses
        for (student,), courses in list(taken.items())[:_CONSTANTS]
    }
    for query, courses in list(queries.items())[::100]:
        if scops.rows_of(endpoint.timed(query)[1]).total() != courses:
            raise WrongAnswerError(f"Scops is wrong on {query}")
    paths, script = folder / "paths.txt", folder / "paths.lua"
    paths.write_text("\n".join(f"/sparql?{urlencode({'query': query})}" for query in queries))
    script.write_text(_SCRIPT % json.dumps(str(paths)))
    return script


def _rate(port: int, script: Path) -> float:
    command = ["wrk", "-t1", "-c8", f"-d{_SECONDS}s", "-s", str(script), f"http://127.0.0.1:{port}"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rate = re.search(r"Requests/sec:\s*([\d.]+)", report)
    if rate is None or "Non-2xx" in report:
        raise WrongAnswerError(f"Some requests failed:\n{report}")
    return float(rate[1])


@contextmanager
def _empty_route() -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with child(sys.executable, "-c", _EMPTY_ROUTE, str(port)) as process:
        process.output_until("Uvicorn running")
        yield port
