"""From the start of the process to the last answer, beside the complete reasoners."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median

from benchmarks.peers import konclude, oxigraph, pellet, scops
from benchmarks.peers.processes import Run
from benchmarks.peers.report import Bench, ratio, spread
from benchmarks.peers.workloads import Workload
from benchmarks.plans.tables import print_table

_HEAD = ("Data", "Contestant", "Start to last answer", "Of it, queries", "Peak memory", "Wrong answers")


@dataclass(frozen=True)
class Runs:
    workload: Workload
    contestant: str
    runs: Sequence[Run]

    @property
    def seconds(self) -> list[float]:
        return [run.seconds for run in self.runs]

    @property
    def query_seconds(self) -> list[float]:
        return [run.query_seconds for run in self.runs]

    @property
    def peaks(self) -> list[float]:
        return [run.peak_bytes for run in self.runs]

    def row(self) -> tuple[str, ...]:
        wrong = sorted({name for run in self.runs for name in self.workload.wrong(run.answers)})
        queries = spread(self.query_seconds, "ms", 1000) if median(self.query_seconds) > 0 else "not measured"
        figures = spread(self.seconds), queries, spread(self.peaks, "MB", 1e-6)
        return f"`{self.workload.name}`", self.contestant, *figures, ", ".join(wrong) or "none"


def _race(workload: Workload, runs: int, **contestants: Callable[[Workload], Run]) -> list[Runs]:
    """In turns, so that a slow spell of the machine falls on all."""
    rounds = [[run(workload) for run in contestants.values()] for _ in range(runs)]
    results = zip(contestants, zip(*rounds, strict=True), strict=True)
    return [Runs(workload, name.replace("_", " "), found) for name, found in results]


def _on_n_triples(workload: Workload) -> Run:
    return scops.run(workload, [workload.n_triples])


def _as_published(workload: Workload) -> Run:
    return scops.run(workload, workload.files)


def reasoners(bench: Bench) -> None:
    results = {
        name: _race(
            bench.workload(name),
            bench.runs,
            Scops=_on_n_triples,
            Scops_on_the_published_files=_as_published,
            Konclude=konclude.run,
        )
        for name in ("lubm5", "uobm20")
    }
    wine = _race(bench.workload("wine"), bench.runs, Scops=_as_published, Pellet=pellet.run)
    print_table(
        "Beside complete reasoners", _HEAD, (one.row() for race in (*results.values(), wine) for one in race)
    )
    for (name, (ours, _, theirs)), target in zip(results.items(), (3, 2), strict=True):
        bench.at_least(f"`{name}`: times faster than Konclude", ratio(theirs.seconds, ours.seconds), target)
    ours, _, theirs = results["lubm5"]
    bench.at_least(
        "`lubm5`: first-time queries, times faster", ratio(theirs.query_seconds, ours.query_seconds), 5
    )
    bench.at_most("`lubm5`: peak memory in MB", median(ours.peaks) / 1e6, 1000)
    bench.at_least("`wine`: times faster than Pellet", ratio(wine[1].seconds, wine[0].seconds), 1)


def scale(bench: Bench) -> None:
    small, large, largest = map(bench.workload, ("lubm5", "lubm5x10", "lubm5x20"))
    (base,) = _race(small, bench.runs, Scops=_on_n_triples)
    (ours,), (hundred,) = (_race(one, bench.runs, Scops=_on_n_triples) for one in (large, largest))
    (theirs,) = _race(large, 1, Konclude=konclude.run)  # it takes minutes
    print_table("At scale", _HEAD, (one.row() for one in (base, ours, theirs, hundred)))
    ready, parsed = [], []
    for _ in range(bench.runs):
        with scops.serving(large.n_triples) as endpoint:
            ready.append(endpoint.ready_seconds)
        parsed.append(oxigraph.parse_seconds(large.n_triples))
    rows = [("Scops, start to ready", spread(ready)), ("pyoxigraph, parsing alone", spread(parsed))]
    print_table(f"Loading {large.triples:,} triples", ("What", "Time"), rows)
    bench.at_least("`lubm5x10`: times faster than Konclude", ratio(theirs.seconds, ours.seconds), 8)
    bench.at_most("`lubm5x10`: share of Konclude's memory", ratio(ours.peaks, theirs.peaks), 0.25)
    bench.at_most("`lubm5` to `lubm5x10`: growth of time", ratio(ours.seconds, base.seconds), 12)
    bench.at_most("`lubm5` to `lubm5x10`: growth of memory", ratio(ours.peaks, base.peaks), 12)
    bench.at_most("`lubm5x20`: bytes a triple at the peak", median(hundred.peaks) / largest.triples, 250)
    bench.at_most("`lubm5x10`: time to ready over pyoxigraph's parse", ratio(ready, parsed), 1)
