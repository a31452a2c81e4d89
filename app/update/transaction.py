"""The graphs as one request changes them. Nobody else sees them until the writer commits."""

from collections import defaultdict
from collections.abc import Mapping

from app.engine import Version
from app.store.contents import Contents, GraphName
from app.store.imports import Imports
from reasoning.dataset import NO_TRIPLES, Triples


class Transaction:
    def __init__(self, contents: Contents, version: Version, imports: Imports) -> None:
        """`version` answers for `contents`."""
        self.terms = contents.terms
        self._start, self._imports = contents, imports
        self._graphs = dict(contents.graphs)
        self._staged = contents, version
        self._touched: defaultdict[GraphName, list[Triples]] = defaultdict(list)
        self._unstaged: defaultdict[GraphName, list[Triples]] = defaultdict(list)

    @property
    def graphs(self) -> Mapping[GraphName, Triples]:
        return self._graphs

    def change(self, name: GraphName, *, insert: Triples = NO_TRIPLES, delete: Triples = NO_TRIPLES) -> None:
        """Deletes first. A graph that does not exist is created if something is inserted."""
        before = self._graphs.get(name, NO_TRIPLES)
        added, removed = insert.without(before), delete.where(before.contains(delete)).without(insert)
        if len(added) or len(removed):
            self._graphs[name] = before.without(removed).plus(added)
            self._touch(name, added, removed)

    def put(self, name: GraphName, triples: Triples) -> None:
        """The graph exists afterwards, even if it is empty."""
        if name not in self._graphs:
            self._graphs[name] = NO_TRIPLES
            self._touch(name)
        self.change(name, insert=triples, delete=self._graphs[name])

    def add(self, name: GraphName, triples: Triples) -> None:
        """The graph exists afterwards, even if it is empty."""
        if name in self._graphs:
            self.change(name, insert=triples)
        else:
            self.put(name, triples)

    def drop(self, name: GraphName) -> None:
        """The default graph is only emptied."""
        if name is None:
            self.put(name, NO_TRIPLES)
        else:
            self._touch(name, self._graphs.pop(name))

    def touched(self) -> dict[GraphName, Triples]:
        """For each graph that may differ from its start, the triples that may have come or gone."""
        return {name: Triples.merge(parts) for name, parts in self._touched.items()}

    def staged(self) -> tuple[Contents, Version]:
        """The graphs as they are now. The version reasons only when it is asked to."""
        if self._unstaged:
            contents = self._imports.changed(self._start, dict(self._graphs))
            touched = {name: Triples.merge(parts) for name, parts in self._unstaged.items()}
            self._staged = contents, self._staged[1].changed(self._imports.dataset(contents), touched)
            self._unstaged.clear()
        return self._staged

    def _touch(self, name: GraphName, *triples: Triples) -> None:
        self._touched[name] += triples
        self._unstaged[name] += triples
