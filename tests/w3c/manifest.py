"""Reads the manifests of the W3C SPARQL test suites."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pyoxigraph

from reasoning.terms import literal, split_literal
from tests.shared_data import shared

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"


def text_of(term):
    """The text that Scops has for one of pyoxigraph's terms."""
    if isinstance(term, pyoxigraph.Literal):
        return literal(term.value, term.datatype.value, term.language or "")
    return f"<{term.value}>" if isinstance(term, pyoxigraph.NamedNode) else f"_:{term.value}"


def triples_of(quads):
    return [tuple(map(text_of, quad.triple)) for quad in quads]


@dataclass(frozen=True, eq=False)
class Node:
    """A term of an RDF document, from which its properties can be followed."""

    term: str
    edges: dict

    @staticmethod
    def of_file(path):
        """The node that names the document itself."""
        edges = defaultdict(list)
        for s, p, o in triples_of(pyoxigraph.parse(path=path, base_iri=path.as_uri())):
            edges[s, p[1:-1]].append(o)
        return Node(f"<{path.as_uri()}>", edges)

    def instances(self, class_iri):
        """The nodes of this type, anywhere in the document."""
        typed = [s for (s, p), os in self.edges.items() if p == RDF + "type" and f"<{class_iri}>" in os]
        return [Node(term, self.edges) for term in typed]

    def all(self, predicate):
        return [Node(term, self.edges) for term in self.edges.get((self.term, predicate), ())]

    def one(self, predicate):
        return next(iter(self.all(predicate)), None)

    def items(self, predicate):
        """The members of the lists that the property has. A value that is no list counts as one member."""
        found = []
        for cell in self.all(predicate):
            while first := cell.one(RDF + "first"):
                found.append(first)
                cell = cell.one(RDF + "rest")
            if cell.term != f"<{RDF}nil>":
                found.append(cell)
        return found

    @property
    def value(self):
        """An IRI without its brackets, or a literal's lexical form."""
        return split_literal(self.term)[0] if self.term[0] == '"' else self.term[1:-1]

    @property
    def path(self):
        return Path(url2pathname(urlparse(self.value).path))


@dataclass(frozen=True, eq=False)
class Case:
    """One entry of a manifest. What has no property here is reached through `node`."""

    name: str
    """Such as `sparql11/exists/exists01`."""
    node: Node

    @property
    def kind(self):
        """Such as `QueryEvaluationTest`."""
        return self.node.one(RDF + "type").value.rpartition("#")[2]

    @property
    def action(self):
        return self.node.one(MF + "action")

    @property
    def query(self):
        return (self.action.one(QT + "query") or self.action).path

    @property
    def query_text(self):
        return self.query.read_bytes().decode()

    @property
    def data(self):
        return [node.path for node in self.action.all(QT + "data")]

    @property
    def graph_data(self):
        """The IRI and the file of each named graph."""
        return [(node.value, node.path) for node in self.action.all(QT + "graphData")]

    @property
    def service_data(self):
        """The files of each remote endpoint, by its IRI."""
        return {
            node.one(QT + "endpoint").value: [data.path for data in node.all(QT + "data")]
            for node in self.action.all(QT + "serviceData")
        }

    @property
    def result(self):
        return self.node.one(MF + "result").path

    @property
    def lax_cardinality(self):
        return self.node.one(MF + "resultCardinality") is not None


def cases(*manifests):
    """The entries of manifests, named relative to the suite's folder, and of all that they include."""
    root = shared("data/w3c-sparql")
    return [case for manifest in manifests for case in _cases(root / manifest, root)]


def _cases(path, root):
    for manifest in Node.of_file(path).instances(MF + "Manifest"):
        for included in manifest.items(MF + "include"):
            yield from _cases(included.path, root)
        for entry in manifest.items(MF + "entries"):
            yield Case(f"{path.parent.relative_to(root).as_posix()}/{entry.value.rpartition('#')[2]}", entry)
