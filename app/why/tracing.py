"""Follows one solution back through a query's operators to the triple patterns that it matched."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.regime.shapes import Node, is_blank, shapes_of
from app.sparql import algebra as a
from app.sparql import tables
from app.sparql.evaluator import Evaluator
from app.sparql.scope import certain, in_scope, walk
from app.sparql.source import Term, TriplePattern
from app.why.walks import EDGE, steps_of
from reasoning.atoms import Table, Variable
from reasoning.owl.vocabulary import OWL
from reasoning.terms import Ids

MOST_OF_A_GROUP = 10

Row = Mapping[Variable, int]

_ABSENCE = "The solution also depends on something not being entailed, which no axioms can show."
_VOLATILE = "A part of the query gives other values each time that it runs, and is not explained."
_REMOTE = "What SERVICE returned is not explained."


@dataclass(frozen=True, eq=False)
class Match:
    graph: int | None
    """The name of a named graph, or None for the default graph."""
    patterns: Sequence[TriplePattern]
    values: Mapping[Variable, Term]
    """For every variable of the patterns. Their blank nodes are all syntax."""


class Tracer:
    def __init__(self, evaluator: Evaluator, notes: dict[str, None]) -> None:
        """What the matches leave unexplained is added to `notes`."""
        self._evaluator, self._notes = evaluator, notes

    def solution(self, pattern: a.Pattern, wanted: Row, shown: Sequence[Variable]) -> Row | None:
        """A solution with these bindings, and as few others among `shown` as may be."""
        rest = set(shown) - wanted.keys() - certain(pattern)
        if wanted.keys() <= certain(pattern) and not (wanted and rest):
            first = self._solve(pattern, wanted, limit=1)
            if (table := _having(first, wanted)).rows or not first.rows:
                return _row(table, 0) if table.rows else None
        table = _having(self._solve(pattern, wanted), wanted)
        return _row(table, int(_bound(table, list(rest)).argmin())) if table.rows else None

    def matches(self, pattern: a.Pattern, row: Row) -> Iterator[Match]:
        """`row` is a solution of the pattern."""
        match pattern:
            case a.Bgp(triples):
                yield from self._basic(triples, row)
            case a.PathPattern(start, path, end):
                ends = (row[one] if isinstance(one, Variable) else self._id(one) for one in (start, end))
                for edge in steps_of(self._evaluator, path, next(ends), next(ends)):
                    yield self._match([EDGE], edge)
            case a.GroupPattern(steps, filters):
                for step in steps:
                    yield from self._step(step, row)
                yield from self._conditions(filters, row)
            case a.Union(branches):
                found = [(one, part) for one in branches if (part := self._part(one, row)) is not None]
                yield from self._again(*max(found, key=lambda pair: len(pair[1]), default=(pattern, None)))
            case a.GraphPattern(name, inner):
                graph = row[name] if isinstance(name, Variable) else self._id(name)
                yield from Tracer(replace(self._evaluator, active=graph), self._notes)._within(inner, row)
            case a.Project(inner, variables):
                yield from self._again(inner, self.solution(inner, _only(row, variables), variables))
            case a.Group(inner, keys):
                yield from self._group(inner, keys, row)
            case a.OrderBy(inner) | a.Distinct(inner) | a.Slice(inner):
                yield from self.matches(inner, row)
            case a.Service():
                self._notes[_REMOTE] = None

    def _step(self, step: a.Step, row: Row) -> Iterator[Match]:
        match step:
            case a.Join(right):
                yield from self._within(right, row)
            case a.LeftJoin(right, conditions):
                passes = a.GroupPattern((a.Join(self._as_values(row)),), conditions)
                if self._evaluator.solve(passes).rows and (part := self._part(right, row)) is not None:
                    yield from self.matches(right, part)
                    yield from self._conditions(conditions, row)
            case a.Minus():
                self._notes[_ABSENCE] = None

    def _conditions(self, conditions: Sequence[a.Expression], row: Row) -> Iterator[Match]:
        for condition in conditions:
            match condition:
                case a.Exists(pattern):
                    inner = Tracer(replace(self._evaluator, outer=_table(row)), self._notes)
                    if (found := inner.solution(pattern, _only(row, in_scope(pattern)), ())) is not None:
                        yield from inner.matches(pattern, {**row, **found})
                case a.Call("&&" | "||", arguments):
                    yield from self._conditions(arguments, row)
                case _ if any(isinstance(node, a.Exists) for node in walk(condition)):
                    self._notes[_ABSENCE] = None

    def _group(self, pattern: a.Pattern, keys: Sequence[Variable], row: Row) -> Iterator[Match]:
        table = _having(self._solve(pattern, _only(row, keys)), _only(row, keys))
        table = tables.where(table, _bound(table, [key for key in keys if key not in row]) == 0)
        if table.rows > MOST_OF_A_GROUP:
            self._notes[f"Only {MOST_OF_A_GROUP} of the group's {table.rows:,} solutions are explained."] = (
                None
            )
        for at in range(min(table.rows, MOST_OF_A_GROUP)):
            yield from self.matches(pattern, _row(table, at))

    def _basic(self, triples: Sequence[TriplePattern], row: Row) -> Iterator[Match]:
        shapes = shapes_of(triples)
        syntax = {triple.subject for triple in shapes.parts}
        syntax |= {main.subject for main in shapes.statements if main.predicate == OWL.distinctMembers}

        def opened(node: Node) -> Node:
            return a.hidden(str(node)) if is_blank(node) and node not in syntax else node

        named = tuple(TriplePattern(opened(t.subject), t.predicate, opened(t.object)) for t in triples)
        whole: Row | None = row
        if named != tuple(triples):
            whole = self.solution(a.Bgp(named), _only(row, in_scope(a.Bgp(named))), ())
        if whole is not None:
            yield self._match(named, whole)

    def _within(self, pattern: a.Pattern, row: Row) -> Iterator[Match]:
        """`row` extends a solution of the pattern."""
        is_whole = isinstance(pattern, a.Bgp | a.PathPattern | a.Service)
        return self._again(pattern, row if is_whole else self._part(pattern, row))

    def _again(self, pattern: a.Pattern, row: Row | None) -> Iterator[Match]:
        """For a solution that was looked for a second time, which RAND and the like can defeat."""
        if row is None:
            self._notes[_VOLATILE] = None
        else:
            yield from self.matches(pattern, row)

    def _part(self, pattern: a.Pattern, row: Row) -> Row | None:
        """The largest solution of the pattern that `row` extends."""
        if not certain(pattern) <= row.keys():
            return None
        table = self._solve(pattern, _only(row, in_scope(pattern)))
        for variable in table.columns:
            ids = table.columns[variable]
            table = tables.where(table, (ids < 0) | (ids == row.get(variable, tables.UNBOUND)))
        return _row(table, int(_bound(table, list(table.columns)).argmax())) if table.rows else None

    def _solve(self, pattern: a.Pattern, hint: Row, limit: int | None = None) -> Table:
        return self._evaluator.solve(pattern, _table(hint), limit)

    def _as_values(self, row: Row) -> a.Values:
        return a.Values(tuple(row), (tuple(map(self._evaluator.lexicon.text_of, row.values())),))

    def _match(self, patterns: Sequence[TriplePattern], row: Row) -> Match:
        text_of = self._evaluator.lexicon.text_of
        return Match(self._evaluator.active, patterns, {one: text_of(term) for one, term in row.items()})

    def _id(self, term: Term) -> int:
        return self._evaluator.lexicon.id_of(term)


def _table(row: Row) -> Table:
    return Table({variable: np.array([term]) for variable, term in row.items()}, 1)


def _row(table: Table, at: int) -> Row:
    return {variable: int(ids[at]) for variable, ids in table.columns.items() if ids[at] >= 0}


def _only(row: Row, variables: Sequence[Variable]) -> Row:
    return {variable: row[variable] for variable in variables if variable in row}


def _having(table: Table, wanted: Row) -> Table:
    for variable, term in wanted.items():
        table = tables.where(table, tables.column(table, variable) == term)
    return table


def _bound(table: Table, variables: Sequence[Variable]) -> Ids:
    """How many of the variables each row binds."""
    counts = np.zeros(table.rows, dtype=np.int64)
    for variable in variables:
        counts += tables.column(table, variable) >= 0
    return counts
