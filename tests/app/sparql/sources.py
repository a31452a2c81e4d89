"""Datasets under simple entailment, for tests of the language."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl
import pyoxigraph

from app.regime.asserted import AssertedGraph
from app.results import Format, read, write
from app.sparql import ServiceError, evaluate, parse_query
from reasoning.dataset import Triples
from reasoning.terms import Terms
from tests.w3c.manifest import text_of

PREFIXES = (
    "PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
    "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> "
)


@dataclass
class SimpleSource:
    terms: Terms
    default: Triples
    named: dict
    matches: list = field(default_factory=list)
    """For each call of `match`: the variables given, the rows given and the rows returned."""

    @staticmethod
    def of(dataset):
        return SimpleSource(dataset.terms, dataset.default, dict(dataset.named))

    def graph_names(self):
        return list(self.named)

    def graph(self, names):
        if names is None:
            return _Watched(AssertedGraph(self.terms, self.default), self.matches)
        parts = [self.named[name] for name in names]
        rows = {row for t in parts for row in zip(t.subjects, t.predicates, t.objects, strict=True)}
        return _Watched(AssertedGraph(self.terms, _triples(rows)), self.matches)


@dataclass
class _Watched:
    graph: AssertedGraph
    matches: list

    def match(self, patterns, given, text_of, limit=None):
        rows = set(zip(*(ids.tolist() for ids in given.columns.values()), strict=True)) or {()}
        assert len(rows) == given.rows and all(term >= 0 for row in rows for term in row)
        found = self.graph.match(patterns, given, text_of, limit)
        self.matches.append(({variable.name for variable in given.columns}, given.rows, found.rows))
        return found


def _triples(rows):
    ordered = sorted(rows, key=lambda row: (row[1], row[0], row[2]))
    return Triples(*np.array(ordered, dtype=np.uint32).reshape(-1, 3).T.copy())


def source_of(graphs):
    """From triples of term texts, by the graph's name or None."""
    texts = {term for triples in graphs.values() for triple in triples for term in triple}
    ids = {text: at for at, text in enumerate(sorted(texts.union(filter(None, graphs))))}
    numbered = {
        ids.get(name): _triples({tuple(map(ids.get, triple)) for triple in triples})
        for name, triples in graphs.items()
    }
    return SimpleSource(
        Terms(pl.Series(list(ids), dtype=pl.String)), numbered.pop(None, _triples([])), numbered
    )


def graphs_of(trig):
    graphs = {None: []}
    for quad in pyoxigraph.parse(PREFIXES + trig, pyoxigraph.RdfFormat.TRIG):
        name = None if isinstance(quad.graph_name, pyoxigraph.DefaultGraph) else text_of(quad.graph_name)
        graphs.setdefault(name, []).append(tuple(map(text_of, quad.triple)))
    return graphs


def source(trig=""):
    return source_of(graphs_of(trig))


def short(term):
    """A term as a test writes it: `:a`, `1`, `"x"` or `"1.0"^^decimal`."""
    if term is None:
        return None
    term = term.replace("<http://www.w3.org/2001/XMLSchema#", "").replace("<http://e/", ":")
    if term.endswith('"^^integer>'):
        return term[1:-11]
    return term if "<" in term else term.removesuffix(">")


def rows(query, data=None, **options):
    result = evaluate(parse_query(PREFIXES + query), data or source(), **options)
    return [tuple(map(short, row)) for row in result.texts()]


@dataclass
class LocalServices:
    """Endpoints that are sources in this process. Queries and answers still travel as text."""

    endpoints: dict
    queries: list = field(default_factory=list)

    def select(self, endpoint, query):
        self.queries.append(query)
        if endpoint not in self.endpoints:
            raise ServiceError(f"<{endpoint}> does not answer.")
        result = evaluate(parse_query(query), self.endpoints[endpoint], services=self)
        return read(b"".join(write(result, Format.JSON)), Format.JSON).rows
