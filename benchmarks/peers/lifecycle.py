"""Restarting on the cache, and inserting into a store."""

import tempfile
import time
from pathlib import Path

from benchmarks.peers import konclude, scops
from benchmarks.peers.report import Bench, ratio, spread
from benchmarks.peers.warm_queries import PREFIX
from benchmarks.peers.workloads import Workload, WrongAnswerError
from benchmarks.plans.tables import print_table

_STUDENTS = 5


def restart_and_insert(bench: Bench) -> None:
    workload = bench.workload("lubm5")
    with tempfile.TemporaryDirectory() as folder:
        cold = [_first_answer(workload) for _ in range(bench.runs)]
        writing, *warm = (_first_answer(workload, "--cache", folder) for _ in range(bench.runs + 1))
        inserts = _inserts(workload, Path(folder, "store"), 5 * bench.runs)
    theirs = [konclude.run(workload, only_first=True).seconds for _ in range(bench.runs)]
    rows = [
        ("Scops, cold start to first answer", spread(cold)),
        ("The same, writing the cache", f"{writing:.2f} s (one run)"),
        ("Scops, restart to first answer", spread(warm)),
        ("Konclude, start to first answer", spread(theirs)),
        ("Scops, inserting ten facts, durably, over HTTP", spread(inserts, "ms", 1000)),
    ]
    print_table("Restart and update on `lubm5`", ("What", "Time"), rows)
    bench.at_most("Restart: share of Konclude's time to a first answer", ratio(warm, theirs), 1 / 5)
    bench.at_most("Inserting ten facts: share of a cold start", ratio(inserts, cold), 1 / 20)


def _first_answer(workload: Workload, *flags: str) -> float:
    name, query = next(iter(workload.queries.items()))
    with scops.serving(workload.n_triples, *flags) as endpoint:
        _, content = endpoint.timed(query)
        seconds = endpoint.process.seconds()
    if scops.rows_of(content) != workload.answers[name]:
        raise WrongAnswerError(f"Scops is wrong on {name}")
    return seconds


def _inserts(workload: Workload, store: Path, count: int) -> list[float]:
    """Each makes five new people students, which takes reasoning about an existential restriction."""
    course, seconds = "<http://www.Department0.University0.edu/GraduateCourse0>", []
    with scops.serving(workload.n_triples, "--store", store, "--update-token", "token") as endpoint:
        for number in range(count):
            people = (f"<urn:new:{number}-{one}>" for one in range(_STUDENTS))
            facts = " ".join(
                f"{person} a ub:ResearchAssistant ; ub:takesCourse {course} ." for person in people
            )
            started = time.perf_counter()
            endpoint.request("/update", f"{PREFIX} INSERT DATA {{ {facts} }}", "update")
            seconds.append(time.perf_counter() - started)
        new = f'{PREFIX} SELECT ?x {{ ?x a ub:Student, ub:Employee FILTER STRSTARTS(STR(?x), "urn:new:") }}'
        if scops.rows_of(endpoint.timed(new)[1]).total() != count * _STUDENTS:
            raise WrongAnswerError("Scops misses consequences of inserted facts")
    return seconds
