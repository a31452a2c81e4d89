"""Runs the soak in rounds, and exits with 1 unless all was right and memory ended level. It needs Linux."""

import re
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPException
from pathlib import Path
from random import Random

import click
import numpy as np

from benchmarks.peers.scops import COMMAND
from benchmarks.peers.workloads import Workload, WrongAnswerError
from benchmarks.plans.tables import print_table
from benchmarks.soak.clients import MIX, Client, TurnedAway

ROUNDS = 10
LEVEL = 1.1
"""Memory is level if the last rounds hold at most this much of what the middle ones did."""


@dataclass
class Outcomes:
    seconds: defaultdict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    turned_away: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def run(self, client: Client, kinds: Iterator[Callable[[Client], None]], end: float) -> None:
        for kind in kinds:
            if time.monotonic() > end:
                return
            started = time.perf_counter()
            try:
                kind(client)
            except TurnedAway:
                self.turned_away.append(kind.__name__)
            except (WrongAnswerError, OSError, HTTPException) as error:
                self.faults.append(f"{kind.__name__}: {error!r}")
            self.seconds[kind.__name__].append(time.perf_counter() - started)


@click.command(help=__doc__)
@click.option("--clients", default=32, show_default=True)
@click.option("--requests", default=20_000, show_default=True)
@click.option("--minutes", default=15.0, show_default=True, help="Send nothing after this long.")
@click.option("--seed", default=1, show_default=True)
def main(clients: int, requests: int, minutes: float, seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as stderr:
        workload = Workload("uobm3", Path(folder))
        command = [str(COMMAND), "serve", "--offline", "--no-cache", "--port", "0", *map(str, workload.files)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stderr, text=True) as server:
            try:
                port = re.search(r":(\d+)/sparql", server.stdout.readline() if server.stdout else "")
                if port is None:
                    raise click.ClickException(f"The server did not start: {log.read_text()}")
                crowd = [Client(int(port[1]), workload, seed * clients + at) for at in range(clients)]
                faults = _soak(crowd, server.pid, requests, time.monotonic() + 60 * minutes, Random(seed))
            finally:
                server.kill()
        faults += re.findall(r"(?m)^(?:error: .*|\S+ \S+ \S+ \S+ 500 .*)", log.read_text())
    for fault, count in Counter(faults).most_common(20):
        print(f"{count} times: {fault}")
    print(f"{len(faults)} faults.")
    sys.exit(bool(faults))


def _soak(crowd: list[Client], pid: int, requests: int, end: float, random: Random) -> list[str]:
    outcomes, resident, started = Outcomes(), [], time.monotonic()
    with ThreadPoolExecutor(len(crowd)) as threads:
        for number in range(ROUNDS):
            kinds = iter(
                random.choices(list(MIX), list(MIX.values()), k=len(range(number, requests, ROUNDS)))
            )
            for running in [threads.submit(outcomes.run, client, kinds, end) for client in crowd]:
                running.result()
            if not _comes_to_rest(crowd[0]):
                outcomes.faults.append("work went on after its request had ended")
            time.sleep(1)  # memory goes back to the system a moment after the work
            resident.append(_megabytes(pid, "VmRSS"))
    rows = [
        (
            name,
            f"{len(taken):,}",
            str(outcomes.turned_away.count(name)),
            *tuple(f"{1000 * share:,.0f}" for share in np.quantile(taken, (0.5, 0.99))),
        )
        for name, taken in sorted(outcomes.seconds.items())
    ]
    sent = sum(map(len, outcomes.seconds.values()))
    title = f"{sent:,} requests from {len(crowd)} clients in {time.monotonic() - started:.0f} s"
    print_table(title, ("Kind", "Sent", "Turned away", "Median ms", "99% ms"), rows)
    print(f"Resident MB after each round: {resident}; peak {_megabytes(pid, 'VmHWM')}.")
    if sent < requests:
        outcomes.faults.append("the time ran out")
    if np.median(resident[-3:]) > LEVEL * np.median(resident[3:6]):
        outcomes.faults.append("memory is still growing")
    return outcomes.faults


def _comes_to_rest(client: Client) -> bool:
    for _ in range(300):
        if not re.search(rb"(?m)^scops_requests_running\S+ [1-9]", client.get("/metrics")):
            return True
        time.sleep(0.1)
    return False


def _megabytes(pid: int, name: str) -> int:
    return int(Path(f"/proc/{pid}/status").read_text().partition(f"{name}:")[2].split()[0]) * 1024 // 10**6


if __name__ == "__main__":
    main()
