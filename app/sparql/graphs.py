"""The RDF dataset that a query sees: the source's own, or the one that FROM and FROM NAMED pick from it."""

from collections.abc import Collection, Iterable

from app.sparql.algebra import DatasetClause
from app.sparql.source import Graph, Source


class Graphs:
    def __init__(self, source: Source, clause: DatasetClause | None) -> None:
        self._source = source
        self._clause = clause
        self._graphs: dict[int | None, Graph] = {}
        self._names: Collection[int] | None = None

    def names(self) -> Collection[int]:
        """The named graphs. One that is not loaded is not among them, so nothing matches in it."""
        if self._names is None:
            clause = self._clause
            names = self._source.graph_names() if clause is None else self._loaded(clause.named)
            self._names = dict.fromkeys(names)
        return self._names

    def get(self, name: int | None) -> Graph:
        """One of the named graphs, or for None the default graph."""
        if name not in self._graphs:
            self._graphs[name] = self._source.graph(self.parts(name))
        return self._graphs[name]

    def parts(self, name: int | None) -> list[int] | None:
        """The source's named graphs that such a graph merges, or None if it is the source's default graph."""
        if name is not None:
            return [name]
        return None if self._clause is None else self._loaded(self._clause.default)

    def _loaded(self, iris: Iterable[str]) -> list[int]:
        loaded = set(self._source.graph_names())
        ids = (self._source.terms.id_of(f"<{iri}>") for iri in dict.fromkeys(iris))
        return [name for name in ids if name is not None and name in loaded]
