"""Queries on a warm server over HTTP, beside Oxigraph in this process. Both write CSV."""

from collections.abc import Mapping
from statistics import median

import pyoxigraph

from benchmarks.peers import oxigraph, scops
from benchmarks.peers.report import Bench, ratio, spread
from benchmarks.peers.workloads import WrongAnswerError
from benchmarks.plans.tables import print_table

PREFIX = "PREFIX ub: <http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#>\n"
_LANGUAGE = {
    "OPTIONAL": "SELECT ?x ?a { ?x a ub:Student OPTIONAL { ?x ub:advisor ?a } }",
    "OPTIONAL, nested": """SELECT ?x ?c ?t { ?x a ub:GraduateStudent
        OPTIONAL { ?x ub:teachingAssistantOf ?c OPTIONAL { ?t ub:teacherOf ?c } } }""",
    "MINUS": "SELECT ?x { ?x a ub:Student MINUS { ?x ub:advisor ?a } }",
    "NOT EXISTS": "SELECT ?x { ?x a ub:Person FILTER NOT EXISTS { ?p ub:publicationAuthor ?x } }",
    "FILTER, strings": """SELECT ?x ?e { ?x ub:emailAddress ?e
        FILTER (CONTAINS(?e, "Student1") && STRLEN(?e) > 45) }""",
    "FILTER, REGEX": 'SELECT ?x { ?x ub:name ?n FILTER REGEX(?n, "^graduate.*7$", "i") }',
    "FILTER, two variables": """SELECT ?x ?y { ?x ub:advisor ?y . ?x ub:undergraduateDegreeFrom ?u .
        ?y ub:doctoralDegreeFrom ?v FILTER (?u != ?v) }""",
    "GROUP BY": "SELECT ?c (COUNT(?x) AS ?n) { ?x ub:takesCourse ?c } GROUP BY ?c",
    "GROUP BY, HAVING": """SELECT ?d (COUNT(DISTINCT ?c) AS ?n) { ?x ub:memberOf ?d . ?x ub:takesCourse ?c }
        GROUP BY ?d HAVING (COUNT(*) > 1500)""",
    "ORDER BY": "SELECT ?e { ?x a ub:Student ; ub:emailAddress ?e } ORDER BY DESC(?e)",
    "ORDER BY, LIMIT": "SELECT ?n ?x { ?x ub:name ?n } ORDER BY ?n STR(?x) LIMIT 20",
}
_WORTH_COMPARING = 0.010

Times = tuple[list[float], list[float]]


def warm_queries(bench: Bench) -> None:
    workload = bench.workload("lubm5")
    with scops.serving(workload.n_triples) as endpoint:
        store = oxigraph.with_closure(endpoint)
        answers = {name: scops.rows_of(endpoint.timed(query)[1]) for name, query in workload.queries.items()}
        if wrong := workload.wrong(answers):
            raise WrongAnswerError(f"Scops is wrong on {', '.join(wrong)}")
        own = _compare(endpoint, store, workload.queries, 2 * bench.runs + 1)
        language = _compare(
            endpoint, store, {name: PREFIX + text for name, text in _LANGUAGE.items()}, bench.runs
        )
    ours, theirs = ([sum(one) for one in zip(*side, strict=True)] for side in zip(*own.values(), strict=True))
    results = {f"The {len(own)} LUBM queries together": (ours, theirs), **language}
    rows = [
        (name, spread(a, "ms", 1000), spread(b, "ms", 1000), f"{ratio(b, a):.1f}")
        for name, (a, b) in results.items()
    ]
    print_table("Warm queries on `lubm5`", ("Query", "Scops", "Oxigraph", "Times faster"), rows)
    bench.at_least("LUBM queries: times faster than Oxigraph", ratio(theirs, ours), 10)
    least = min(ratio(b, a) for a, b in language.values() if median(b) > _WORTH_COMPARING)
    bench.at_least("Other queries: least times faster than Oxigraph", least, 1)


def _compare(
    endpoint: scops.Endpoint, store: pyoxigraph.Store, queries: Mapping[str, str], runs: int
) -> dict[str, Times]:
    times: dict[str, Times] = {}
    for name, query in queries.items():
        if not oxigraph.agree(query, endpoint.timed(query)[1], oxigraph.timed(store, query)[1]):
            raise WrongAnswerError(f"Scops and Oxigraph disagree on {name}")
        pairs = [(endpoint.timed(query)[0], oxigraph.timed(store, query)[0]) for _ in range(runs)]
        times[name] = [ours for ours, _ in pairs], [theirs for _, theirs in pairs]
    return times
