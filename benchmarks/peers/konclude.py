"""Konclude, from Debian's package of that name, on OWL/XML with two threads."""

import re
import shutil
from collections import Counter
from xml.etree import ElementTree

from benchmarks.peers.processes import Run, child
from benchmarks.peers.workloads import Rows, Workload

_RESULTS = "{http://www.w3.org/2005/sparql-results#}"


def is_installed() -> bool:
    return shutil.which("Konclude") is not None


def run(workload: Workload, only_first: bool = False) -> Run:
    queries = dict(list(workload.queries.items())[: 1 if only_first else None])
    request, response = workload.folder / "konclude.sparql", workload.folder / "konclude.xml"
    request.write_text("\n".join(queries.values()), encoding="utf-8")
    ontology = workload.owl_xml
    with child(
        "Konclude", "sparqlfile", "-w", "2", "-v", "-i", ontology, "-s", request, "-o", response
    ) as process:
        log = process.output_until("SPARQL request processed")
        seconds, peak = process.seconds(), process.peak_bytes()
        process.process.wait()
    documents = re.findall(r"(?s)<sparql.*?</sparql>", response.read_text(encoding="utf-8"))
    query_seconds = sum(map(int, re.findall(r"query completely answered .* in (\d+) ms", log))) / 1000
    return Run(seconds, query_seconds, peak, dict(zip(queries, map(_rows, documents), strict=False)))


def _rows(document: str) -> Rows:
    root = ElementTree.fromstring(document)
    names = [variable.get("name") for variable in root.iter(f"{_RESULTS}variable")]
    rows = (
        {binding.get("name"): binding[0].text or "" for binding in row}
        for row in root.iter(f"{_RESULTS}result")
    )
    return Counter(tuple(row.get(name, "") for name in names) for row in rows)
