"""Evaluates graph patterns bottom-up on columns, passing bindings sideways to save work.

Three things flow down into `Evaluator.solve`, and none changes the answer:

A *hint* is a table of distinct, fully bound rows that the caller will join the result with. The result is
exact on the solutions that are compatible with some hint row. Any other row may be missing or spurious,
since that join drops it.

A *limit* lets the result stop short once it has that many rows. With fewer rows, it is complete.

The *outer* table holds all the rows that an enclosing EXISTS is asked about. Every group starts from it in
place of the empty solution, which does for all these rows at once what substitution does for one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from app.sparql import algebra as a
from app.sparql import joins, tables
from app.sparql.aggregates import aggregate
from app.sparql.expressions.evaluation import Calculator, Memory
from app.sparql.graphs import Graphs
from app.sparql.lexicon import Lexicon
from app.sparql.limits import require_rows
from app.sparql.ordering import order_by
from app.sparql.paths import PathWalker
from app.sparql.scope import in_scope, mentioned, walk
from app.sparql.service import ServiceCaller
from app.sparql.steps import allowed_terms, in_join_order, is_volatile
from app.sparql.tables import NOTHING, UNIT
from reasoning.atoms import Table, Variable
from reasoning.deadline import checkpoint
from reasoning.terms import Ids, Mask

FIRST_TRY_ROWS = 64
"""The fewest rows to start from, when later operators may drop some on the way to a limit."""
_GROWTH = 16
"""The factor by which a limit grows when it gave too few rows."""


@dataclass(frozen=True, eq=False)
class Evaluator:
    graphs: Graphs
    lexicon: Lexicon
    services: ServiceCaller
    active: int | None = None
    """The name of the active graph, or None for the default graph."""
    outer: Table = UNIT
    memory: Memory = field(default_factory=Memory)
    subqueries: dict[tuple[int, int | None], Table] = field(default_factory=dict)
    """Slices and groups that were computed whole. They must not change if they are asked for again."""

    def solve(self, pattern: a.Pattern, hint: Table = UNIT, limit: int | None = None) -> Table:
        checkpoint()
        match pattern:
            case a.Bgp(triples):
                given = _narrowed(hint, in_scope(pattern)) if hint.columns else UNIT
                return self.graphs.get(self.active).match(triples, given, self.lexicon.text_of, limit)
            case a.Project(inner, variables):
                solved = self._within(variables).solve(inner, _narrowed(hint, variables), limit)
                return tables.project(solved, variables)
            case a.GroupPattern():
                return self._group_pattern(pattern, hint, limit)
            case a.Union(branches):
                return _until((self.solve(branch, hint, limit) for branch in branches), limit)
            case a.PathPattern():
                return self._path(pattern, hint, set())
            case a.Values(variables, rows):
                columns = {
                    v: self.lexicon.number([row[at] for row in rows]) for at, v in enumerate(variables)
                }
                return Table(columns, len(rows))
            case a.GraphPattern():
                return _until(self._in_graphs(pattern, hint, limit), limit)
            case a.Service():
                return self.services.solve(pattern, hint)
            case a.OrderBy(inner, conditions):
                return order_by(self.solve(inner, hint), conditions, self._calculator(), limit)
            case a.Distinct(inner):
                return self._distinct(inner, hint, limit)
            case a.Group(_, keys):
                return self._within(keys)._subquery(pattern, _narrowed(hint, keys))
            case a.Slice():
                return self._within(in_scope(pattern))._subquery(pattern, UNIT)

    def _calculator(self) -> Calculator:
        return Calculator(self.lexicon, self.memory, self._exists)

    def _within(self, variables: Sequence[Variable]) -> Evaluator:
        """The evaluator for a part that shows only these variables to the outside."""
        return replace(self, outer=_narrowed(self.outer, variables)) if self.outer.columns else self

    def _path(self, pattern: a.PathPattern, hint: Table, nodes: set[Variable]) -> Table:
        walker = PathWalker(self.graphs.get(self.active), self.lexicon)
        for end in (pattern.subject, pattern.object):
            if isinstance(end, Variable) and end in self.outer.columns and end not in hint.columns:
                hint = _narrowed(self.outer, in_scope(pattern))
        return walker.solve(pattern, hint, set(self.outer.columns), nodes)

    def _in_graphs(self, pattern: a.GraphPattern, hint: Table, limit: int | None) -> Iterator[Table]:
        name = pattern.name
        if isinstance(name, str):
            if (graph := self.lexicon.id_of(name)) in self.graphs.names():
                yield replace(self, active=graph).solve(pattern.pattern, hint, limit)
            return
        wanted = set(hint.columns[name].tolist()) if name in hint.columns else None
        inner_limit = None if name in in_scope(pattern.pattern) else limit
        for graph in self.graphs.names():
            if wanted is None or graph in wanted:
                ours = hint if wanted is None else tables.where(hint, hint.columns[name] == graph)
                solved = replace(self, active=graph).solve(pattern.pattern, ours, inner_limit)
                yield joins.join(solved, Table({name: np.array([graph])}, 1))

    def _distinct(self, pattern: a.Pattern, hint: Table, limit: int | None) -> Table:
        if limit is None or _is_sorted(pattern) or _calls_service(pattern):
            return tables.distinct_rows(self.solve(pattern, hint))
        return _grown(lambda size: self.solve(pattern, hint, size), tables.distinct_rows, limit)

    def _subquery(self, pattern: a.Group | a.Slice, hint: Table) -> Table:
        if hint.columns or self.outer.columns:
            return self._group(pattern, hint) if isinstance(pattern, a.Group) else self._slices(pattern)
        key = id(pattern), self.active
        if key not in self.subqueries:
            whole = self._group(pattern, UNIT) if isinstance(pattern, a.Group) else self._slice(pattern)
            self.subqueries[key] = whole
        return self.subqueries[key]

    def _group(self, group: a.Group, hint: Table) -> Table:
        return aggregate(self._correlated(group.pattern, hint), group, self._calculator())

    def _correlated(self, pattern: a.Pattern, hint: Table, limit: int | None = None) -> Table:
        if not self.outer.columns:
            return self.solve(pattern, hint, limit)
        return joins.join(self.outer, self.solve(pattern, self.outer))

    def _slices(self, pattern: a.Slice) -> Table:
        """Under EXISTS, each outer row has a slice of its own."""
        rows = (tables.window(self.outer, at, at + 1) for at in range(self.outer.rows))
        return tables.concatenate(replace(self, outer=row)._slice(pattern) for row in rows)

    def _slice(self, pattern: a.Slice) -> Table:
        if pattern.limit == 0:
            return NOTHING
        stop = None if pattern.limit is None else pattern.offset + pattern.limit
        return tables.window(self._correlated(pattern.pattern, UNIT, stop), pattern.offset, stop)

    def _exists(self, pattern: a.Pattern, table: Table) -> Mask:
        found = np.zeros(table.rows, dtype=bool)
        variables = mentioned(pattern)
        for rows, bound in joins.split_by_bound(table, [v for v in table.columns if v in variables]):
            part = tables.project(table, bound)
            part = part if rows is None else tables.take(part, rows)
            outer = tables.distinct_rows(part)
            # Only these are sure to return no row that the outer row would reject.
            exact = not outer.columns or (outer.rows == 1 and isinstance(pattern, a.Bgp))
            solved = replace(self, outer=outer).solve(pattern, outer, 1 if exact else None)
            found[slice(None) if rows is None else rows] = joins.has_partner(part, solved)
        return found

    def _group_pattern(self, group: a.GroupPattern, hint: Table, limit: int | None) -> Table:
        start = _narrowed(self.outer, list(mentioned(group))) if self.outer.columns else UNIT
        if not hint.columns:
            hint = self._implied_by(group.filters)
        steps = in_join_order(group.steps, [*hint.columns, *start.columns])
        first = steps[0] if steps else None
        if limit is None or start.columns or not isinstance(first, a.Join) or _calls_service(group):
            return self._run(start, steps, 0, group.filters, hint, None)

        def finish(table: Table) -> Table:
            pieces = _pieces(table, max(limit, FIRST_TRY_ROWS))
            return _until((self._run(piece, steps, 1, group.filters, hint, limit) for piece in pieces), limit)

        return _grown(lambda size: self.solve(first.right, hint, size), finish, limit)

    def _implied_by(self, filters: Sequence[a.Expression]) -> Table:
        """A hint whose other rows the filters drop, as a join would."""
        for condition in filters:
            if allowed := allowed_terms(condition):
                ids = self.lexicon.number(list(dict.fromkeys(allowed[1])))
                return Table({allowed[0]: ids}, len(ids))
        return UNIT

    def _run(
        self,
        table: Table,
        steps: Sequence[a.Step],
        done: int,
        filters: Sequence[a.Expression],
        hint: Table,
        limit: int | None,
    ) -> Table:
        """Takes a table through the steps after the first `done`, applying each filter as soon as it can."""
        waiting = list(filters)
        nodes = {node for step in steps[:done] for node in _nodes(step)}
        for at in range(done, len(steps)):
            if at and waiting:
                ready = [condition for condition in waiting if _is_settled(condition, table)]
                waiting = [condition for condition in waiting if all(condition is not r for r in ready)]
                table = self._filter(table, ready)
            if not table.rows:
                return NOTHING
            is_last = at == len(steps) - 1
            table = self._step(table, steps[at], hint, nodes, limit if is_last and not waiting else None)
            if not is_last:
                nodes.update(_nodes(steps[at]))
        return self._filter(table, waiting)

    def _filter(self, table: Table, conditions: Sequence[a.Expression]) -> Table:
        for condition in conditions:
            checkpoint()
            if table.rows:
                table = tables.where(table, self._calculator().passes(condition, table))
        return table

    def _step(self, left: Table, step: a.Step, hint: Table, nodes: set[Variable], limit: int | None) -> Table:
        if isinstance(step, a.Extend):
            return self._extend(left, step)
        given = tables.bindings(left, in_scope(step.right)) if left.columns else UNIT
        match step:
            case a.Join(a.PathPattern() as path):
                known = nodes if given.columns else set()
                return joins.join(left, self._path(path, given if given.columns else hint, known))
            case a.Join(right):
                if limit is not None and not left.columns.keys().isdisjoint(in_scope(right)):
                    limit = None
                solved = self.solve(right, given if given.columns else hint, limit)
                if (
                    isinstance(right, a.Bgp)
                    and given.rows == left.rows
                    and given.columns.keys() == left.columns.keys()
                ):
                    return solved  # a match is exact, so it is the join already
                return joins.join(left, solved)
            case a.LeftJoin(right, conditions):
                condition = (lambda table: self._passing(table, conditions)) if conditions else None
                return joins.left_join(left, self.solve(right, given), condition)
            case a.Minus(right):
                if left.columns.keys().isdisjoint(in_scope(right)):
                    return left
                return joins.minus(left, self.solve(right, given), self.outer.columns)

    def _passing(self, table: Table, conditions: Sequence[a.Expression]) -> Ids:
        number = a.hidden("row")
        numbered = Table({**table.columns, number: np.arange(table.rows)}, table.rows)
        return self._filter(numbered, conditions).columns[number]

    def _extend(self, table: Table, step: a.Extend) -> Table:
        require_rows(f"Binding ?{step.variable.name}", table.rows, len(table.columns) + 1)
        ids = self._calculator().ids(step.expression, table)
        if step.variable in table.columns:  # fixed by an enclosing EXISTS
            return tables.where(table, (ids < 0) | (ids == table.columns[step.variable]))
        extended = Table({**table.columns, step.variable: ids}, table.rows)
        self.memory.same_solutions(table, extended)
        return extended


def _narrowed(hint: Table, variables: Sequence[Variable]) -> Table:
    if not hint.columns or hint.columns.keys() <= set(variables):
        return hint
    return tables.bindings(hint, variables)


def _nodes(step: a.Step) -> list[Variable]:
    """The variables that a step binds to subjects or objects of the active graph."""
    match step:
        case a.Join(a.Bgp(triples)):
            return [end for t in triples for end in (t.subject, t.object) if isinstance(end, Variable)]
        case _:
            return []


def _is_settled(condition: a.Expression, table: Table) -> bool:
    """Whether no later step can change what the condition says of these rows."""
    columns = table.columns
    bound = all(v in columns and tables.is_bound(columns[v]) for v in mentioned(condition))
    return bound and not is_volatile(condition)


def _is_sorted(pattern: a.Pattern) -> bool:
    return isinstance(pattern, a.Project) and isinstance(pattern.pattern, a.OrderBy)


def _calls_service(pattern: a.Pattern) -> bool:
    return any(isinstance(node, a.Service) for node in walk(pattern))


def _until(parts: Iterator[Table], limit: int | None) -> Table:
    """The parts put together, as many as it takes to reach the limit."""
    taken, rows = [], 0
    for part in parts:
        taken.append(part)
        rows += part.rows
        require_rows("A union", rows, len(part.columns))
        if limit is not None and rows >= limit:
            break
    return tables.concatenate(taken)


def _pieces(table: Table, size: int) -> Iterator[Table]:
    start = 0
    while start < table.rows:
        yield tables.window(table, start, start + size)
        start, size = start + size, size * _GROWTH


def _grown(produce: Callable[[int], Table], finish: Callable[[Table], Table], limit: int) -> Table:
    """Asks `produce` for ever more rows, until `finish` makes enough of them or there are no more."""
    size, before, result = max(limit, FIRST_TRY_ROWS), -1, NOTHING
    while (table := produce(size)).rows != before:
        result = finish(table)
        if result.rows >= limit or table.rows < size:
            break
        size, before = table.rows * _GROWTH, table.rows
    return result
