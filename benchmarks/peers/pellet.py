"""Pellet, from the jars that owlready2 carries, in a process of its own."""

import json
import sys
from collections import Counter
from pathlib import Path

from benchmarks.peers.processes import Run, child
from benchmarks.peers.workloads import Workload

_RUNNER = Path(__file__).with_name("pellet_runner.py")


def run(workload: Workload) -> Run:
    ontology = workload.n_triples
    with child(sys.executable, "-P", _RUNNER, ontology, json.dumps(workload.queries)) as process:
        line = process.output_until('"answers"').splitlines()[-1]
        seconds, peak = process.seconds(), process.peak_bytes()
    answers = {name: Counter(map(tuple, rows)) for name, rows in json.loads(line)["answers"].items()}
    return Run(seconds, float("nan"), peak, answers)
