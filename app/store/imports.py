"""What `owl:imports` means once the files are gone.

An import that a file met stays met by the copy that seeding made. Any other is met by the graph itself or,
for a named graph, by another named graph as that one is now. What is left is never fetched: it makes the
dataset incomplete, as a missing import does in loading.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from urllib.parse import unquote
from weakref import WeakKeyDictionary

import numpy as np

from app.store.contents import Contents, GraphName
from reasoning.dataset import NO_TRIPLES, Dataset, Triples
from reasoning.loading.vocabulary import BUILT_IN
from reasoning.logic.role_box import reachable
from reasoning.owl.vocabulary import OWL, RDF
from reasoning.terms import Kind, Terms


def _key(iri: str) -> str:
    return unquote(iri).rstrip("/#")


_BUILT_IN = frozenset(map(_key, BUILT_IN))


@dataclass(frozen=True)
class _Header:
    names: frozenset[str]
    """The keys of the ontology IRIs and version IRIs in a graph."""
    imports: Mapping[int, str]
    """The key of each IRI that it imports."""
    importers: frozenset[int]


class Imports:
    """It remembers what it found in each set of triples, so an update pays only for the graphs it changed."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._headers: WeakKeyDictionary[Triples, _Header] = WeakKeyDictionary()
        self._graph_keys: dict[int, str] = {}
        self._merges: dict[tuple[Triples, ...], Triples] = {}

    def contents(self, dataset: Dataset) -> Contents:
        """What seeds a store."""
        graphs: dict[GraphName, Triples] = {None: dataset.default}
        graphs.update(dataset.named.items())
        providers = self._providers(dataset.named)
        met: dict[GraphName, frozenset[int]] = {}
        copies: dict[int, Triples] = {}

        def found(importer: Triples, *places: Triples) -> dict[int, str]:
            names = {key for place in places for key in self._header(place).names}
            return {
                t: key
                for t, key in self._header(importer).imports.items()
                if dataset.complete or key in names
            }

        met[None] = frozenset(found(dataset.default, dataset.default))
        for name, imported in dataset.imported.items():
            met[name] = frozenset(
                term
                for term, key in found(graphs[name], imported).items()
                if not (key in providers and imported.contains(graphs[providers[key]]).all())
            )
        contents = Contents(
            dataset.terms, graphs, {}, met, dataset.documents, dataset.prefixes, dataset.untranslated
        )
        further = {}
        for name, imported in dataset.imported.items():
            linked = Triples.merge(graphs[each] for each in self._linked(name, contents, providers))
            if met[name] and len(copy := imported.without(linked)):
                copies[name], further[name] = copy, met[name].union(found(copy, imported, graphs[name]))
        met.update(further.items())
        return replace(contents, copies=copies, met={name: terms for name, terms in met.items() if terms})

    def changed(self, before: Contents, graphs: Mapping[GraphName, Triples]) -> Contents:
        """With other graphs. A copy does not say which import brought what, so it goes with any of them."""
        met, copies, silenced = dict(before.met), dict(before.copies), set[int]()
        for name, old in before.graphs.items():
            if graphs.get(name) is not old and self._header(old).imports:
                header = self._header(graphs.get(name, NO_TRIPLES))
                silenced |= self._header(old).importers - header.importers
                had = met.pop(name, frozenset())
                lost = had & (self._header(old).imports.keys() - header.imports.keys())
                if name is None:
                    gone = self._header(old).names - header.names
                    lost |= {term for term, key in self._header(old).imports.items() if key in gone}
                if name is not None and lost:
                    copies.pop(name, None)
                elif had - lost:
                    met[name] = had - lost
        documents = before.documents
        if silenced:
            documents = tuple(replace(d, imports=()) if d.ontology in silenced else d for d in documents)
        return replace(before, graphs=graphs, met=met, copies=copies, documents=documents)

    def dataset(self, contents: Contents) -> Dataset:
        named = {name: own for name, own in contents.graphs.items() if name is not None}
        importers = [name for name, own in named.items() if self._header(own).imports]
        providers = self._providers(named) if importers else {}
        parts = {}
        for name in importers:
            linked = self._linked(name, contents, providers)
            copies = [contents.copies[each] for each in (name, *linked) if each in contents.copies]
            parts[name] = (*(named[each] for each in linked), *copies)
        self._merges = {key: self._merges.get(key) or Triples.merge(key) for key in parts.values() if key}
        warnings = [
            *self._unmet(None, contents, {}),
            *(warning for name in importers for warning in self._unmet(name, contents, providers)),
        ]
        return Dataset(
            terms=contents.terms,
            default=contents.graphs[None],
            named=named,
            imported={name: self._merges[key] for name, key in parts.items() if key},
            documents=contents.documents,
            prefixes=contents.prefixes,
            warnings=(*contents.untranslated, *warnings),
            complete=not warnings,
            untranslated=contents.untranslated,
        )

    def _providers(self, named: Mapping[int, Triples]) -> dict[str, int]:
        """The named graph that each IRI stands for. A graph's own name goes before what a graph declares."""
        self._graph_keys = {name: self._graph_keys.get(name) or self._key(name) for name in named}
        ordered = sorted(self._graph_keys, key=self._graph_keys.__getitem__, reverse=True)
        declared = {key: name for name in ordered for key in self._header(named[name]).names}
        return declared | {self._graph_keys[name]: name for name in ordered}

    def _open(self, name: GraphName, contents: Contents) -> dict[int, str]:
        """The imports of a graph and of its copy that neither a file nor the graph itself meets."""
        header, met = self._header(contents.graphs[name]), contents.met.get(name, frozenset())
        copy = NO_TRIPLES if name is None else contents.copies.get(name, NO_TRIPLES)
        imports = {**header.imports, **self._header(copy).imports}
        return {t: key for t, key in imports.items() if t not in met and key not in header.names}

    def _linked(self, name: int, contents: Contents, providers: Mapping[str, int]) -> list[int]:
        """The other named graphs that this one imports, transitively."""

        def following(graph: int) -> list[int]:
            return [providers[key] for key in self._open(graph, contents).values() if key in providers]

        return sorted(set(reachable(name, following)) - {name})

    def _unmet(self, name: GraphName, contents: Contents, providers: Mapping[str, int]) -> Iterable[str]:
        graph = "The default graph" if name is None else f"The graph {self._terms.text_of(name)}"
        places = "that graph" if name is None else "that graph, or into a named graph of its own"
        for term, key in self._open(name, contents).items():
            if key not in providers:
                yield (
                    f"{graph} imports {self._terms.text_of(term)}, which the store does not hold, so answers "
                    f"may be missing. Put the ontology into {places}."
                )

    def _header(self, triples: Triples) -> _Header:
        if triples not in self._headers:
            typed, versions, imports = (
                NO_TRIPLES if (term := self._terms.id_of(text)) is None else triples.with_predicate(term)
                for text in (RDF.type, OWL.versionIRI, OWL.imports)
            )
            ontology = self._terms.id_of(OWL.Ontology)
            names = versions.objects
            if ontology is not None:
                names = np.concatenate([names, typed.subjects[typed.objects == ontology]])
            self._headers[triples] = _Header(
                frozenset(self._keys(names.tolist()).values()),
                {t: key for t, key in self._keys(imports.objects.tolist()).items() if key not in _BUILT_IN},
                frozenset(imports.subjects.tolist()),
            )
        return self._headers[triples]

    def _keys(self, terms: Iterable[int]) -> dict[int, str]:
        return {term: self._key(term) for term in terms if self._terms.kinds[term] == Kind.IRI}

    def _key(self, term: int) -> str:
        return _key(self._terms.text_of(term)[1:-1])
