"""The operations of section 3 of the SPARQL 1.1 Update specification. A graph of None is the default one."""

from dataclasses import dataclass
from enum import Enum

from app.sparql.algebra import DatasetClause, Pattern
from app.sparql.source import Term, TriplePattern
from reasoning.atoms import Variable


@dataclass(frozen=True, slots=True)
class Quads:
    """Triples, or templates for them, in one graph."""

    graph: Term | Variable | None
    triples: tuple[TriplePattern, ...]


@dataclass(frozen=True, slots=True)
class InsertData:
    quads: tuple[Quads, ...]


@dataclass(frozen=True, slots=True)
class DeleteData:
    quads: tuple[Quads, ...]


@dataclass(frozen=True, slots=True)
class DeleteInsert:
    delete: tuple[Quads, ...]
    insert: tuple[Quads, ...]
    where: Pattern
    within: Term | None = None
    """The graph of WITH."""
    using: DatasetClause | None = None


@dataclass(frozen=True, slots=True)
class Load:
    document: Term
    graph: Term | None
    silent: bool


class Every(Enum):
    NAMED = "NAMED"
    ALL = "ALL"


@dataclass(frozen=True, slots=True)
class Clear:
    graph: Term | Every | None
    silent: bool
    drop: bool
    """True for DROP, which also removes the graph itself."""


@dataclass(frozen=True, slots=True)
class Create:
    graph: Term
    silent: bool


class Transfer(Enum):
    ADD = "ADD"
    COPY = "COPY"
    MOVE = "MOVE"


@dataclass(frozen=True, slots=True)
class Between:
    """ADD, COPY or MOVE."""

    how: Transfer
    source: Term | None
    target: Term | None
    silent: bool


Operation = InsertData | DeleteData | DeleteInsert | Load | Clear | Create | Between
