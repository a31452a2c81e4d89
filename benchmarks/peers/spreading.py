"""Several worker processes on one pre-model, and checks on a Dask cluster."""

import re
import tempfile
from pathlib import Path

from benchmarks.dask_cluster import dask_cluster, hard_checks
from benchmarks.peers import scops
from benchmarks.peers.report import Bench, ratio, spread
from benchmarks.peers.workloads import WrongAnswerError
from benchmarks.plans.tables import print_table

_CHAINS, _LENGTH = 30, 100
_NEAR = "SELECT ?x { ?x a <urn:x:Near> }"


def workers(bench: Bench) -> None:
    workload, rows = bench.workload("lubm5x10"), []
    for count in (1, 2, 4):
        with scops.serving(workload.n_triples, "--workers", str(count)) as endpoint:
            answers = {
                name: scops.rows_of(endpoint.timed(query)[1]) for name, query in workload.queries.items()
            }
            if wrong := workload.wrong(answers):
                raise WrongAnswerError(f"Scops is wrong on {', '.join(wrong)}")
            rows.append((count, f"{_memory(endpoint.process.process.pid) / 1e6:,.0f} MB"))
            endpoint.process.process.terminate()  # so that it removes its temporary cache
            endpoint.process.process.wait()
    print_table(
        "`lubm5x10` after its queries", ("Workers", "Memory of all processes, shared pages once"), rows
    )


def cluster(bench: Bench) -> None:
    times: dict[str, list[float]] = {"In one process": [], "On two Dask workers": []}
    with tempfile.TemporaryDirectory() as scratch, dask_cluster(Path(scratch)) as running:
        data = Path(scratch, "chains.ttl")
        data.write_text(hard_checks(_CHAINS, _LENGTH))
        for _ in range(bench.runs):
            for seconds, flags in zip(times.values(), ((), ("--scheduler", running.address)), strict=True):
                with scops.serving(data, "--timeout", "600", *flags) as endpoint:
                    taken, content = endpoint.timed(_NEAR)
                if scops.rows_of(content).total() != _CHAINS * _LENGTH:
                    raise WrongAnswerError("Scops misses members of the chains")
                seconds.append(taken)
    local = times["In one process"]
    rows = [(where, spread(seconds), f"{ratio(local, seconds):.2f}") for where, seconds in times.items()]
    print_table(f"{_CHAINS * _LENGTH:,} facts that each need a check", ("Where", "Time", "Speed-up"), rows)


def _memory(process: int) -> int:
    """Proportional set size, which splits each shared page among those who map it."""
    own = re.search(r"^Pss:\s*(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text(), re.MULTILINE)
    children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
    return (int(own[1]) * 1024 if own else 0) + sum(_memory(int(child)) for child in children)
