"""Work that the papers found hard: possible facts, class expressions with variables, and huge closures."""

import json
import sys
import time
from unittest.mock import patch

from benchmarks.peers import scops
from benchmarks.peers.processes import child
from benchmarks.peers.report import Bench, ratio, spread
from benchmarks.peers.workloads import WrongAnswerError
from benchmarks.plans.tables import print_table
from reasoning import closures
from reasoning.loading import load
from reasoning.session import Session

_CLASSIFY = """
import sys, time
from reasoning.hermit.jvm import java
manager = java("org.semanticweb.owlapi.apibinding.OWLManager").createOWLOntologyManager()
ontology = manager.loadOntologyFromOntologyDocument(java("java.io.File")(sys.argv[1]))
reasoner = java("org.semanticweb.HermiT.Reasoner")(ontology)
started = time.perf_counter()
reasoner.classifyClasses()
print("classified in", time.perf_counter() - started, flush=True)
"""
_INTERSECTION = """PREFIX u: <http://uob.iodt.ibm.com/univ-bench-dl.owl#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
SELECT ?x { ?x a [ owl:intersectionOf (u:Woman u:GraduateStudent u:SportsFan) ] }"""


def possible_facts(bench: Bench) -> None:
    workload = bench.workload("uobm3-paper")
    queries = {name: workload.queries[name] for name in ("advised-by-women", "women-sports-fans")}
    rows, runs = [], {}
    for name, query in {**queries, "its three classes as one intersection": _INTERSECTION}.items():
        reports = []
        for _ in range(bench.runs):
            with scops.serving(*workload.files) as endpoint:
                reports.append(json.loads(endpoint.request("/explain", query)))
        first, runs[name] = reports[0], reports[0]["tableau_runs"]
        seconds = spread([report["seconds"] for report in reports], "ms", 1000)
        rows.append((name, first["rows"], first["facts_checked"], first["tableau_runs"], seconds))
    print_table(
        "First query on `uobm3-paper`", ("Query", "Rows", "Facts checked", "Tableau runs", "Time"), rows
    )
    bench.at_most("`advised-by-women`: tableau runs", runs["advised-by-women"], 3)


def schema_queries(bench: Bench) -> None:
    workload = bench.workload("galen")
    classifying = []
    for _ in range(bench.runs):
        with child(sys.executable, "-c", _CLASSIFY, *workload.files) as process:
            classifying.append(float(process.output_until("classified in").split()[-1]))
    rows = [("HermiT's classification, once the ontology is loaded", spread(classifying))]
    for name, query in workload.queries.items():
        seconds = []
        for _ in range(bench.runs):
            with scops.serving(*workload.files) as endpoint:
                taken, content = endpoint.timed(query)
            if scops.rows_of(content) != workload.answers[name]:
                raise WrongAnswerError(f"Scops is wrong on {name}")
            seconds.append(taken)
        rows.append((f"`{name}`, as the first query, which starts the JVM", spread(seconds)))
        bench.at_most(f"`{name}`: time over classification's", ratio(seconds, classifying), 1)
    print_table("Schema queries on `galen`", ("What", "Time"), rows)


def long_chains(bench: Bench) -> None:
    rows = []
    for links in (2_000, 20_000):
        path = bench.folder / f"chain{links}.ttl"
        lines = (f"<urn:n{number}> <urn:next> <urn:n{number + 1}> ." for number in range(links))
        path.write_text(
            "\n".join(["<urn:next> a <http://www.w3.org/2002/07/owl#TransitiveProperty> .", *lines])
        )
        with scops.serving(path) as endpoint:
            report = json.loads(endpoint.request("/explain", "SELECT ?y { <urn:n0> <urn:next> ?y }"))
            peak = endpoint.process.peak_bytes()
        if report["rows"] != links:
            raise WrongAnswerError(f"Scops finds {report['rows']} of the {links} nodes of a chain")
        rows.append(
            (
                links,
                "magic sets",
                report["facts_derived"],
                f"{report['seconds']:.2f} s",
                f"{peak / 1e6:.0f} MB",
            )
        )
        if links == 2_000:
            dataset, started = load([path]), time.perf_counter()
            with patch.object(closures, "STORED_PAIRS", links**2):
                facts = Session(dataset.terms, dataset.default).premodel.facts.values()
            stored = max(len(bounds.known) for bounds in facts)
            rows.append(
                (links, "stored closure", stored, f"{time.perf_counter() - started:.2f} s", "not measured")
            )
    print_table(
        "One end of a transitive chain", ("Links", "By", "Facts derived", "Time", "Server's peak"), rows
    )
    bench.at_most("Chain of 20,000 links: peak memory in MB", peak / 1e6, 1000)
    bench.at_most("Chain of 20,000 links: facts derived for each answer", report["facts_derived"] / links, 3)
