"""A real Dask cluster on loopback, and data whose checks need the tableau on all connected facts."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

_PATIENCE = 120


@dataclass
class Cluster:
    address: str
    workers: list[subprocess.Popen[bytes]]


def hard_checks(chains: int, length: int) -> str:
    """Each chain ends in a link that is marked by cases. For most members, no small fragment shows it."""
    lines = [
        "@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .",
        "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .",
        ":next a owl:TransitiveProperty . :Link rdfs:subClassOf [ owl:unionOf (:Red :Blue) ] .",
        ":Red rdfs:subClassOf :Marked . :Blue rdfs:subClassOf :Marked .",
        "[ owl:onProperty :next ; owl:someValuesFrom :Marked ] rdfs:subClassOf :Near .",
    ]
    for chain in range(chains):
        lines += [f":n{chain}-{place} :next :n{chain}-{place + 1} ." for place in range(length)]
        lines.append(f":n{chain}-{length} a :Link .")
    return "\n".join(lines)


@contextmanager
def dask_cluster(folder: Path, workers: int = 2) -> Iterator[Cluster]:
    from distributed import Client

    with ExitStack() as stack:

        def started(*arguments: str | Path) -> subprocess.Popen[bytes]:
            command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=folder
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        announcement, patience = folder / "scheduler.json", time.monotonic() + _PATIENCE
        started("scheduler", "--port", "0", "--scheduler-file", announcement)
        while not (announcement.exists() and announcement.read_text().rstrip().endswith("}")):
            assert time.monotonic() < patience, "the scheduler did not start"
            time.sleep(0.1)
        address = json.loads(announcement.read_text())["address"]
        options = ("--nthreads", "1", "--no-nanny", "--local-directory", folder)
        processes = [started("worker", address, *options) for _ in range(workers)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=_PATIENCE)
        yield Cluster(address, processes)
