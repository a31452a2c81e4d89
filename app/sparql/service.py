"""SERVICE: writes the queries for a remote endpoint, and numbers the terms of its answers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

import numpy as np

from app.sparql import algebra as a
from app.sparql import joins, tables
from app.sparql.errors import ServiceError
from app.sparql.iris import FORBIDDEN, is_absolute
from app.sparql.lexicon import Lexicon
from app.sparql.scope import certain, visible
from app.sparql.source import Term
from reasoning.atoms import Table, Variable
from reasoning.terms import Kind

BLOCK_ROWS = 500
"""The most rows of bindings in one request."""

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})

Row = Mapping[str, Term]
"""A term's text for the name, without `?`, of each bound variable."""


class Services(Protocol):
    def select(self, endpoint: str, query: str) -> Iterable[Row]:
        """The rows of a SELECT query. `endpoint` has no brackets. Any failure is a `ServiceError`."""


class ServiceCaller:
    def __init__(self, services: Services | None, lexicon: Lexicon) -> None:
        self._services = services
        self._lexicon = lexicon

    def solve(self, service: a.Service, hint: Table) -> Table:
        """The solutions that fit `hint`, and perhaps others."""
        name = service.endpoint
        if isinstance(name, str):
            return self._call(service, name, hint)
        if name not in hint.columns:
            if service.silent:
                return tables.UNIT
            raise ServiceError(
                f"SERVICE ?{name.name} has no endpoint: bind the variable first, in every row."
            )
        parts = []
        for endpoint in np.unique(hint.columns[name]).tolist():
            ours = tables.where(hint, hint.columns[name] == endpoint)
            answer = self._call(service, self._lexicon.text_of(endpoint), ours)
            parts.append(joins.join(Table({name: np.array([endpoint])}, 1), answer))
        return tables.concatenate(parts)

    def _call(self, service: a.Service, endpoint: Term, hint: Table) -> Table:
        try:
            if endpoint[0] != "<":
                raise ServiceError(f"SERVICE needs an IRI for its endpoint, not {endpoint}.")
            variables = visible(service.pattern)
            answers = [
                self._ask(service, endpoint, block, variables) for block in self._blocks(service, hint)
            ]
            if len(answers) > 1 and sum(map(self._has_blanks, answers)) > 1:
                # A label means something within one answer only, so these cannot be put together.
                return self._ask(service, endpoint, "", variables)
            return tables.concatenate(answers)
        except ServiceError:
            if service.silent:
                return tables.UNIT
            raise

    def _blocks(self, service: a.Service, hint: Table) -> list[str]:
        """VALUES blocks for the variables that the pattern always binds: a join with them only drops rows."""
        always = certain(service.pattern)
        sendable = [v for v, ids in hint.columns.items() if v in always and self._can_write(ids.tolist())]
        given = tables.bindings(hint, sendable)
        if not given.columns:
            return [""]
        names = " ".join(f"?{variable.name}" for variable in given.columns)
        columns = [map(_written, map(self._lexicon.text_of, ids.tolist())) for ids in given.columns.values()]
        rows = [f"({' '.join(row)})" for row in zip(*columns, strict=True)]
        return [
            f"VALUES ({names}) {{ {' '.join(rows[at : at + BLOCK_ROWS])} }} "
            for at in range(0, len(rows), BLOCK_ROWS)
        ]

    def _can_write(self, terms: list[int]) -> bool:
        return all(_is_writable(self._lexicon.text_of(term)) for term in set(terms))

    def _has_blanks(self, answer: Table) -> bool:
        return any(self._lexicon.is_kind(ids, Kind.BLANK).any() for ids in answer.columns.values())

    def _ask(self, service: a.Service, endpoint: Term, block: str, variables: Sequence[Variable]) -> Table:
        if self._services is None:
            raise ServiceError(f"SERVICE {endpoint} is refused, because no remote endpoint is allowed here.")
        base = f"BASE <{service.base}> " if service.base and not FORBIDDEN.search(service.base) else ""
        where = f"{{ {block}{service.text} }}" if block else service.text
        rows = list(self._services.select(endpoint[1:-1], f"{base}SELECT * WHERE {where}"))
        columns = {variable: [row.get(variable.name) for row in rows] for variable in variables}
        labels = {text for texts in columns.values() for text in texts if text and text[0] == "_"}
        fresh = self._lexicon.spell(self._lexicon.fresh_blanks(len(labels)))
        own: dict[Term | None, Term | None] = dict(zip(labels, fresh, strict=True))
        numbered = {v: self._lexicon.number(list(map(own.get, texts, texts))) for v, texts in columns.items()}
        return Table(numbered, len(rows))


def _is_writable(text: Term) -> bool:
    """Whether a query can name the term. It cannot name a blank node, or an IRI that breaks the grammar."""
    if text[-1] != ">" or text[0] == "_":
        return text[0] == '"'
    iri = text[1:-1] if text[0] == "<" else text[text.rindex('"') + 4 : -1]
    return is_absolute(iri) and not FORBIDDEN.search(iri)


def _written(text: Term) -> str:
    if text[0] == "<":
        return text
    lexical, _, suffix = text[1:].rpartition('"')
    return f'"{lexical.translate(_ESCAPES)}"{suffix}'
