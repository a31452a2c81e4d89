"""Evaluates an expression over a table: term by term for a few rows, and on vectors for many."""

import uuid
from collections.abc import Callable
from datetime import UTC, datetime
from itertools import repeat

import numpy as np

from app.sparql import algebra as a
from app.sparql import tables
from app.sparql.expressions import scalars
from app.sparql.expressions.application import apply
from app.sparql.expressions.functions import function_named
from app.sparql.expressions.moments import DATE_TIME
from app.sparql.expressions.scalars import Scalars
from app.sparql.expressions.values import FALSE, TRUE, truth
from app.sparql.expressions.vectors import ERROR, Coded, Constant, Numbers, Texts, Truths, Vector, coded
from app.sparql.lexicon import Lexicon
from app.sparql.limits import each
from app.sparql.source import Term
from app.sparql.steps import VOLATILE, allowed_terms
from reasoning.atoms import Table, Variable
from reasoning.deadline import checkpoint
from reasoning.relation import NO_IDS, distinct
from reasoning.terms import Ids, Kind, Mask, literal

FEW_ROWS = 64
"""Up to here, plain Python beats the fixed cost of column operations."""

_KIND_TESTS = {"ISIRI": Kind.IRI, "ISBLANK": Kind.BLANK, "ISLITERAL": Kind.LITERAL}


class Memory:
    """What NOW and BNODE must give again within one query."""

    def __init__(self) -> None:
        self._now: Term | None = None
        self._table: Table | None = None
        self._blanks: dict[tuple[int, Term | None], int] = {}

    def now(self) -> Term:
        if self._now is None:
            moment = datetime.now(UTC).isoformat(timespec="milliseconds")
            self._now = literal(moment.replace("+00:00", "Z"), DATE_TIME)
        return self._now

    def same_solutions(self, table: Table, extended: Table) -> None:
        """Notes that the rows of `extended` are those of `table`, so they keep their blank nodes."""
        if self._table is table:
            self._table = extended

    def blanks(self, labels: list[Term | None], table: Table, lexicon: Lexicon) -> Ids:
        """One blank node for each row and label."""
        if self._table is not table:
            self._table, self._blanks = table, {}
        fresh = lexicon.fresh_blanks(len(labels)).tolist()
        ids = np.fromiter(map(self._blanks.setdefault, enumerate(labels), fresh), np.int64)
        return np.where([label is not None and label[-1] == '"' for label in labels], ids, tables.UNBOUND)


class Calculator:
    def __init__(self, lexicon: Lexicon, memory: Memory, exists: Callable[[a.Pattern, Table], Mask]) -> None:
        self.lexicon = lexicon
        self._memory = memory
        self._exists = exists

    def passes(self, condition: a.Expression, table: Table) -> Mask:
        if table.rows > FEW_ROWS:
            passing: Mask = self.vector(condition, table).truths() == 1
            return passing
        return np.array([truth(term) is True for term in self.terms(condition, table)], dtype=bool)

    def ids(self, expression: a.Expression, table: Table) -> Ids:
        """Unbound where the expression is an error."""
        if isinstance(expression, Variable):
            return tables.column(table, expression)
        if not table.rows:
            return NO_IDS
        if table.rows <= FEW_ROWS:
            return self.lexicon.number(self.terms(expression, table))
        return self.number(self.vector(expression, table))

    def number(self, vector: Vector) -> Ids:
        found = coded(vector)
        return self.lexicon.ids(found.values.texts)[found.codes]

    def vector(self, expression: a.Expression, table: Table) -> Vector:
        """For a table with rows."""
        return self._vector(expression, table, {})

    def from_ids(self, ids: Ids) -> Coded:
        terms, codes = tables.encode(ids)
        return Coded(Texts(self.lexicon.texts(terms)), codes)

    def terms(self, expression: a.Expression, table: Table) -> list[Term | None]:
        checkpoint()
        match expression:
            case Variable():
                return self.lexicon.spell(tables.column(table, expression))
            case str():
                return [expression] * table.rows
            case a.Exists(pattern):
                return [TRUE if found else FALSE for found in self._exists(pattern, table).tolist()]
            case a.Arithmetic(first, rest):
                terms = self.terms(first, table)
                for symbol, operand in rest:
                    terms = each(function_named(symbol, 2), terms, self.terms(operand, table))
                return terms
            case a.Call(name, arguments):
                if name in VOLATILE or not arguments:
                    return self._vector(expression, table, {}).texts.to_list()
                function = function_named(name, len(arguments))
                return each(function, *[self.terms(argument, table) for argument in arguments])

    def _vector(self, expression: a.Expression, table: Table, known: dict[Variable, Vector]) -> Vector:
        match expression:
            case Variable():
                if expression not in known:
                    known[expression] = self.from_ids(tables.column(table, expression))
                return known[expression]
            case str():
                return Constant(expression, table.rows)
            case a.Exists(pattern):
                return Truths(self._exists(pattern, table).astype(np.int8))
            case a.Arithmetic(first, rest):
                vector = self._vector(first, table, known)
                for symbol, operand in rest:
                    vector = apply(
                        symbol, (vector, self._vector(operand, table, known)), table.rows, FEW_ROWS
                    )
                return vector
            case a.Call(name, arguments):
                decided = self._from_ids_alone(expression, table)
                if decided is not None:
                    return decided
                vectors = [self._vector(argument, table, known) for argument in arguments]
                if name == "NOW":
                    return Constant(self._memory.now(), table.rows)
                if name in VOLATILE:
                    return self._volatile(name, vectors, table)
                if name == "IN" and len(vectors) > 1:
                    tests = [apply("=", (vectors[0], other), table.rows, FEW_ROWS) for other in vectors[1:]]
                    return apply("||", tests, table.rows, FEW_ROWS)
                return apply(name, vectors, table.rows, FEW_ROWS)

    def _from_ids_alone(self, call: a.Call, table: Table) -> Vector | None:
        """The tests that need no term's text."""
        if allowed := allowed_terms(call):
            ids = tables.column(table, allowed[0])
            terms: list[Term | None] = list(allowed[1])
            holds = np.isin(ids, self.lexicon.number(terms))
            # A string compared with a literal of an unknown datatype is an error, not false.
            if all(term[0] == "<" for term in allowed[1]) or not self._has_typed(ids[~holds]):
                return _unless_unbound(holds, ids)
        match call:
            case a.Call("BOUND", (Variable() as variable,)):
                return Truths((tables.column(table, variable) >= 0).astype(np.int8))
            case a.Call(name, (Variable() as variable,)) if name in _KIND_TESTS:
                ids = tables.column(table, variable)
                return _unless_unbound(self.lexicon.is_kind(ids, _KIND_TESTS[name]), ids)
            case a.Call(
                "=" | "!=" | "SAMETERM" as name, (Variable() as variable, Variable() | str() as other)
            ):
                ours, theirs = tables.column(table, variable), self._column(other, table)
                if name == "SAMETERM" or not self._has_literal(theirs) or not self._has_literal(ours):
                    return _unless_unbound((ours == theirs) != (name == "!="), np.minimum(ours, theirs))
        return None

    def _column(self, operand: Term | Variable, table: Table) -> Ids:
        return (
            tables.column(table, operand) if isinstance(operand, Variable) else self.lexicon.number([operand])
        )

    def _has_literal(self, ids: Ids) -> bool:
        return bool(self.lexicon.is_kind(ids, Kind.LITERAL).any())

    def _has_typed(self, ids: Ids) -> bool:
        literals = distinct(ids[self.lexicon.is_kind(ids, Kind.LITERAL)])
        return bool(self.lexicon.texts(literals).str.ends_with(">").any())

    def _volatile(self, name: str, arguments: list[Vector], table: Table) -> Vector:
        rows = table.rows
        if name == "RAND":
            kinds = np.full(rows, scalars.DOUBLE, dtype=np.int8)
            return Numbers(Scalars(kinds, np.random.default_rng().random(rows), np.zeros_like(kinds)))
        if name != "BNODE":
            layout = "<urn:uuid:{}>" if name == "UUID" else '"{}"'
            return Texts(each(lambda _: layout.format(uuid.uuid4()), repeat(None, rows)))
        if not arguments:
            return self.from_ids(self.lexicon.fresh_blanks(rows))
        return self.from_ids(self._memory.blanks(arguments[0].texts.to_list(), table, self.lexicon))


def _unless_unbound(holds: Mask, ids: Ids) -> Truths:
    truths = holds.astype(np.int8)
    truths[ids < 0] = ERROR
    return Truths(truths)
