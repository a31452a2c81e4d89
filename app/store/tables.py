"""Format 1: the tables of a store, and how contents are read from them and written to them."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import repeat
from sqlite3 import Connection, DatabaseError

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from app.store.contents import Contents, GraphName
from reasoning.dataset import NO_TRIPLES, Document, Triples
from reasoning.terms import Ids, Terms

FORMAT = 1
APPLICATION = int.from_bytes(b"Scop")

_TRIPLES = """(
    graph INTEGER, predicate INTEGER, subject INTEGER, object INTEGER,
    PRIMARY KEY (graph, predicate, subject, object)
) WITHOUT ROWID"""
_SCHEMA = (
    "CREATE TABLE terms (id INTEGER PRIMARY KEY, text TEXT NOT NULL)",
    "CREATE TABLE graphs (name INTEGER PRIMARY KEY)",
    f"CREATE TABLE triples {_TRIPLES}",
    f"CREATE TABLE imported_triples {_TRIPLES}",
    "CREATE TABLE met_imports (graph INTEGER, ontology INTEGER, PRIMARY KEY (graph, ontology)) WITHOUT ROWID",
    """CREATE TABLE documents (
    position INTEGER PRIMARY KEY, location TEXT NOT NULL, syntax TEXT NOT NULL, triples INTEGER NOT NULL,
    ontology INTEGER, imports TEXT NOT NULL, entities TEXT NOT NULL
)""",
    "CREATE TABLE prefixes (prefix TEXT NOT NULL UNIQUE, namespace TEXT NOT NULL)",
    "CREATE TABLE untranslated (warning TEXT NOT NULL)",
    f"PRAGMA application_id = {APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
)
_DEFAULT_GRAPH = 0
_BATCH_ROWS = 1 << 16


def nothing(terms: Terms) -> Contents:
    return Contents(terms, {None: NO_TRIPLES}, {}, {}, (), {}, ())


def create(connection: Connection) -> None:
    for statement in _SCHEMA:
        connection.execute(statement)


class Reading:
    """The contents of a store. Terms are numbered afresh, and those that nothing uses are left out."""

    def __init__(self, connection: Connection) -> None:
        run = connection.execute
        graphs, copies = (_columns(connection, table) for table in ("triples", "imported_triples"))
        names = [name for (name,) in run("SELECT name FROM graphs ORDER BY name")]
        met = run("SELECT graph, ontology FROM met_imports").fetchall()
        documents = run("SELECT * FROM documents ORDER BY position").fetchall()
        stored = pl.DataFrame(
            run("SELECT id, text FROM terms ORDER BY id").fetchall(),
            {"id": pl.Int64, "text": pl.String},
            orient="row",
        )
        mentioned = [*names, *(term for row in met for term in row)]
        mentioned += (term for row in documents for term in (row[4] or 0, *json.loads(row[6])))
        ids = stored["id"].to_numpy()
        used = np.zeros(int(ids.max(initial=0)) + 1, dtype=bool)
        for column in (np.array(mentioned, dtype=np.int64), *graphs.values(), *copies.values()):
            used[column] = True
        used[_DEFAULT_GRAPH] = False
        self.rows: Ids = ids[used[ids]]
        """The id in the store of each term."""
        self.unused: Ids = ids[~used[ids]]
        if len(self.rows) != used.sum() or not graphs.keys() <= {_DEFAULT_GRAPH, *names}:
            raise DatabaseError("a triple uses a term or a graph that is not listed")
        self._numbers = used.cumsum() - 1
        imports = defaultdict(set)
        for graph, ontology in met:
            imports[self._name(graph)].add(int(self._numbers[ontology]))
        self.contents = Contents(
            Terms(stored["text"].filter(pl.Series(used[ids]))),
            {self._name(name): self._triples(graphs.get(name)) for name in (_DEFAULT_GRAPH, *names)},
            {int(self._numbers[name]): self._triples(columns) for name, columns in copies.items()},
            {name: frozenset(ontologies) for name, ontologies in imports.items()},
            tuple(self._document(*row[1:]) for row in documents),
            dict(run("SELECT prefix, namespace FROM prefixes ORDER BY rowid")),
            tuple(warning for (warning,) in run("SELECT warning FROM untranslated ORDER BY rowid")),
        )

    def _name(self, row: int | None) -> GraphName:
        return int(self._numbers[row]) if row else None

    def _triples(self, columns: Ids | None) -> Triples:
        return NO_TRIPLES if columns is None else Triples.from_columns(*self._numbers[columns])

    def _document(
        self, location: str, syntax: str, triples: int, ontology: int | None, imports: str, entities: str
    ) -> Document:
        held = frozenset(self._numbers[json.loads(entities)].tolist())
        return Document(location, syntax, triples, self._name(ontology), tuple(json.loads(imports)), held)


def _columns(connection: Connection, table: str) -> dict[int, Ids]:
    """Subjects, predicates and objects by graph. They come as text, since each row costs an object."""
    parts = defaultdict(list)
    query = f"SELECT graph, predicate, group_concat(subject << 32 | object) FROM {table} GROUP BY 1, 2"
    for graph, predicate, text in connection.execute(query):
        pairs = np.fromstring(text, dtype=np.int64, sep=",")
        parts[graph].append(np.vstack([pairs >> 32, np.full(len(pairs), predicate), pairs & 0xFFFFFFFF]))
    return {graph: np.hstack(columns) for graph, columns in parts.items()}


def _storable(text: str) -> str:
    """A file's name may hold bytes that are not UTF-8."""
    return text.encode(errors="replace").decode()


class Writing:
    """The statements of one transaction. A term is stored when something stored first uses it."""

    def __init__(self, connection: Connection, terms: Terms, rows: Ids) -> None:
        self._connection, self._terms = connection, terms
        self.rows: Ids = np.concatenate([rows, np.zeros(len(terms) - len(rows), dtype=np.int64)])
        """The id in the store of each term, or 0 if it has none. It holds once the transaction commits."""

    def changes(self, before: Contents, after: Contents, touched: Mapping[GraphName, Triples]) -> None:
        run = self._connection.execute
        for name, triples in touched.items():
            self._graph(name, before.graphs.get(name), after.graphs.get(name), triples)
        for name in before.copies.keys() - after.copies.keys():
            run("DELETE FROM imported_triples WHERE graph = ?", [self._row(name)])
        for name in after.copies.keys() - before.copies.keys():
            self._insert("imported_triples", name, after.copies[name])
        if after.met != before.met:
            pairs = [(self._row(name), self._row(term)) for name, met in after.met.items() for term in met]
            self._replace("met_imports", "?, ?", pairs)
        if after.documents != before.documents:
            rows = [(position, *self._document(each)) for position, each in enumerate(after.documents)]
            self._replace("documents", "?, ?, ?, ?, ?, ?, ?", rows)
        if after.prefixes != before.prefixes:
            self._replace("prefixes", "?, ?", after.prefixes.items())
        if after.untranslated != before.untranslated:
            self._replace("untranslated", "?", zip(map(_storable, after.untranslated)))

    def _graph(self, name: GraphName, old: Triples | None, new: Triples | None, touched: Triples) -> None:
        run = self._connection.execute
        if old is None and new is not None:
            run("INSERT INTO graphs VALUES (?)", [self._row(name)])
        if old is not None and new is None:
            run("DELETE FROM graphs WHERE name = ?", [self._row(name)])
        added, removed = touched.sorted_out(old or NO_TRIPLES, new or NO_TRIPLES)
        if old and len(removed) == len(old):
            run("DELETE FROM triples WHERE graph = ?", [self._row(name)])
        else:
            where = "graph = ? AND predicate = ? AND subject = ? AND object = ?"
            self._for_each(f"DELETE FROM triples WHERE {where}", name, removed)
        self._insert("triples", name, added)

    def _insert(self, table: str, name: GraphName, triples: Triples) -> None:
        self._for_each(f"INSERT INTO {table} VALUES (?, ?, ?, ?)", name, triples)

    def _for_each(self, statement: str, name: GraphName, triples: Triples) -> None:
        if len(triples):
            graph, columns = (
                self._row(name),
                self._rows([triples.predicates, triples.subjects, triples.objects]),
            )
            for start in range(0, len(triples), _BATCH_ROWS):
                batch = columns[:, start : start + _BATCH_ROWS].tolist()
                self._connection.executemany(statement, zip(repeat(graph), *batch))

    def _replace(self, table: str, places: str, rows: Iterable[tuple[object, ...]]) -> None:
        self._connection.execute(f"DELETE FROM {table}")
        self._connection.executemany(f"INSERT INTO {table} VALUES ({places})", rows)

    def _document(self, document: Document) -> tuple[object, ...]:
        location = _storable(document.location)
        entities = json.dumps(self._rows(sorted(document.entities)).tolist())
        ontology = self._row(document.ontology) or None
        return location, document.syntax, document.triples, ontology, json.dumps(document.imports), entities

    def _row(self, term: int | None) -> int:
        return _DEFAULT_GRAPH if term is None else int(self._rows([term])[0])

    def _rows(self, terms: ArrayLike) -> Ids:
        ids = np.asarray(terms, dtype=np.int64)
        if len(lacking := ids[self.rows[ids] == 0]):
            new = np.flatnonzero(np.bincount(lacking))
            (last,) = self._connection.execute("SELECT coalesce(max(id), 0) FROM terms").fetchone()
            rows = range(last + 1, last + 1 + len(new))
            texts = self._terms.texts.gather(new).to_list()
            self._connection.executemany("INSERT INTO terms VALUES (?, ?)", zip(rows, texts, strict=True))
            self.rows[new] = np.arange(rows.start, rows.stop)
        return self.rows[ids]
