"""Runs queries under the OWL regime, for tests."""

from collections import Counter
from dataclasses import dataclass, field

from app.regime.entailed import Regime
from app.sparql import AskResult, evaluate, parse_query
from planner.record import Record
from planner.registry import DEFAULT_PLANNER
from reasoning.builders import Builder
from reasoning.loading import LoadOptions, load
from reasoning.session import Session

NAMESPACES = {
    "": "http://e/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "sesame": "http://www.openrdf.org/schema/sesame#",
    "scops": "urn:scops:",
}
PREFIXES = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in NAMESPACES.items())


def regime_of(dataset, builder=Builder.AUTO):
    return Regime(Session(dataset.terms, dataset.default, builder), dataset.documents)


def regime_of_files(paths, builder=Builder.AUTO):
    return regime_of(load(paths, LoadOptions(offline=True)), builder)


@dataclass
class Request:
    """A dataset with a default graph only, and the record of what was asked of it."""

    regime: Regime
    known_only: bool = False
    planner: object = DEFAULT_PLANNER
    record: Record = field(default_factory=Record)

    @property
    def terms(self):
        return self.regime.session.terms

    def graph_names(self):
        return []

    def graph(self, names):
        return self.regime.graph(self.planner, self.record, known_only=self.known_only)

    def run(self, query):
        return evaluate(parse_query(PREFIXES + query), self)

    def ask(self, pattern):
        result = self.run(f"ASK {{ {pattern} }}")
        assert isinstance(result, AskResult)
        return result.value

    def rows(self, query):
        """Each row as its terms in short form, joined by spaces. A bare pattern selects all its variables."""
        text = query if query.lstrip().startswith("SELECT") else f"SELECT * {{ {query} }}"
        return Counter(" ".join(map(short, row)) for row in self.run(text).texts())


def short(term):
    if term is None:
        return "-"
    for name, iri in NAMESPACES.items():
        if f"<{iri}" in term:
            return term.replace(f"<{iri}", f"{name}:").removesuffix(">")
    return "_" if term.startswith("_:") else term


def regime_of_turtle(folder, *documents):
    paths = [folder / f"document{number}.ttl" for number in range(len(documents))]
    for path, text in zip(paths, documents, strict=True):
        path.write_text(PREFIXES + text, encoding="utf-8")
    return regime_of_files(paths)


def table(rows):
    """Rows as `Request.rows` gives them, from a text with a comma between each two."""
    return Counter(" ".join(row.split()) for row in rows.split(",") if row.strip())
