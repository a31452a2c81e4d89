"""The SPARQL 1.1 Service Description of the endpoint, with VoID counts of the asserted triples."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np
import polars as pl

from app.engine import Engine, Version
from app.settings import Entailment
from app.sparql import GraphResult
from app.sparql.lexicon import Lexicon
from app.sparql.source import Term
from reasoning.dataset import Triples
from reasoning.terms import Terms, literal

_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
_SIMPLE = "<http://www.w3.org/ns/entailment/Simple>"
_OWL_DIRECT = "<http://www.w3.org/ns/entailment/OWL-Direct>"
_OWL_DL = "<http://www.w3.org/ns/owl-profile/DL>"
_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "N-Triples", "RDF_XML", "JSON-LD", "N-Quads", "TriG"),
)

_Triple = tuple[Term, Term, Term]


def _sd(name: str) -> Term:
    return f"<http://www.w3.org/ns/sparql-service-description#{name}>"


def _void(name: str) -> Term:
    return f"<http://rdfs.org/ns/void#{name}>"


class Description:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._counted: WeakKeyDictionary[Version, list[_Triple]] = WeakKeyDictionary()

    def of(self, endpoint: str) -> GraphResult:
        version = self._engine.version
        if version not in self._counted:
            self._counted[version] = self._dataset(version)
        triples = [*self._service(endpoint), *self._counted[version]]
        texts = dict.fromkeys(term for triple in triples for term in triple)
        ids = {text: number for number, text in enumerate(texts)}
        s, p, o = np.array([[ids[term] for term in triple] for triple in triples], dtype=np.int64).T
        return GraphResult((s, p, o), Lexicon(Terms(pl.Series(list(texts)))))

    def _service(self, endpoint: str) -> Iterator[_Triple]:
        settings, service = self._engine.settings, "_:service"
        yield service, _TYPE, _sd("Service")
        yield service, _sd("endpoint"), f"<{endpoint}>"
        yield service, _sd("supportedLanguage"), _sd("SPARQL11Query")
        if settings.store and settings.update_token:
            yield service, _sd("supportedLanguage"), _sd("SPARQL11Update")
        for name in _FORMATS:
            yield service, _sd("resultFormat"), f"<http://www.w3.org/ns/formats/{name}>"
        if settings.entailment is Entailment.OWL:
            yield service, _sd("defaultEntailmentRegime"), _OWL_DIRECT
            yield service, _sd("defaultSupportedEntailmentProfile"), _OWL_DL
        else:
            yield service, _sd("defaultEntailmentRegime"), _SIMPLE
        if settings.union_default_graph:
            yield service, _sd("feature"), _sd("UnionDefaultGraph")
        if settings.allow_service and not settings.offline:
            yield service, _sd("feature"), _sd("BasicFederatedQuery")
        yield service, _sd("defaultDataset"), "_:dataset"

    def _dataset(self, version: Version) -> list[_Triple]:
        dataset = version.dataset
        names = [name for name in dataset.named if dataset.terms.text_of(name).startswith("<")]
        triples = [
            ("_:dataset", _TYPE, _sd("Dataset")),
            ("_:dataset", _sd("defaultGraph"), "_:default"),
            *(("_:dataset", _sd("namedGraph"), f"_:named{name}") for name in names),
            *self._graph("_:default", version.bases.default.triples, dataset.terms),
        ]
        for name in names:
            triples += [
                (f"_:named{name}", _TYPE, _sd("NamedGraph")),
                (f"_:named{name}", _sd("name"), dataset.terms.text_of(name)),
                (f"_:named{name}", _sd("graph"), f"_:graph{name}"),
                *self._graph(f"_:graph{name}", dataset.named[name], dataset.terms),
            ]
        return triples

    def _graph(self, node: Term, triples: Triples, terms: Terms) -> Iterator[_Triple]:
        is_type = triples.predicates == terms.id_of(_TYPE)
        counts = {
            "triples": len(triples),
            "distinctSubjects": len(np.unique(triples.subjects)),
            "properties": len(np.unique(triples.predicates)),
            "distinctObjects": len(np.unique(triples.objects)),
            "classes": len(np.unique(triples.objects[is_type])),
        }
        yield node, _TYPE, _sd("Graph")
        yield node, _TYPE, _void("Dataset")
        for name, count in counts.items():
            yield node, _void(name), literal(str(count), "http://www.w3.org/2001/XMLSchema#integer")
