"""Oxigraph in this process, which does no reasoning and so is given the closure."""

import time
from collections import deque
from pathlib import Path

import pyoxigraph

from benchmarks.peers.scops import Endpoint, rows_of


def with_closure(endpoint: Endpoint) -> pyoxigraph.Store:
    """Scops says what the closure is; the answers of both are then compared with the published ones."""
    store = pyoxigraph.Store()
    closure = endpoint.request("/sparql?format=nt", "CONSTRUCT WHERE { ?s ?p ?o }")
    store.bulk_load(closure, pyoxigraph.RdfFormat.N_TRIPLES)
    return store


def timed(store: pyoxigraph.Store, query: str) -> tuple[float, bytes]:
    started = time.perf_counter()
    solutions = store.query(query)
    assert isinstance(solutions, pyoxigraph.QuerySolutions)
    content = solutions.serialize(format=pyoxigraph.QueryResultsFormat.CSV)
    assert content is not None
    return time.perf_counter() - started, content


def agree(query: str, ours: bytes, theirs: bytes) -> bool:
    return (
        ours.splitlines() == theirs.splitlines() if "ORDER BY" in query else rows_of(ours) == rows_of(theirs)
    )


def parse_seconds(path: Path) -> float:
    started = time.perf_counter()
    deque(pyoxigraph.parse(path=path, format=pyoxigraph.RdfFormat.N_TRIPLES), maxlen=0)
    return time.perf_counter() - started
