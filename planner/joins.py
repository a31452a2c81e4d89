"""Joins rows with one atom of each kind, by index nested loop over whole columns.

Facts hold for all members of a group or for none, so a variable that a fact binds stays one representative
for as long as only facts read it. Triples and derived atoms tell the members apart, and need `ungroup` first.
"""

from collections.abc import Sequence

import numpy as np

from planner.costs import column_of
from planner.knowledge import Knowledge
from planner.matches import Matches, chained, fact_keys, in_graph, in_relation, in_table, row_keys
from planner.record import StepRecord
from planner.rows import SETTLED, Output, Pending, Rows
from planner.settling import recall
from reasoning.asserted import AssertedIndex
from reasoning.atoms import Argument, DerivedAtom, FactAtom, Table, TripleAtom, Variable
from reasoning.partition import Partition
from reasoning.premodel import Effort
from reasoning.relation import Relation, distinct, pack
from reasoning.terms import Ids, Mask


def join_facts(rows: Rows, atom: FactAtom, knowledge: Knowledge, step: StepRecord, trusting: bool) -> Output:
    """Known facts first, then possible ones as pending. `trusting` accepts those remembered as entailed."""
    aliases, bounds = knowledge.premodel.aliases, knowledge.premodel.bounds(atom.predicate)
    places = [_representatives(rows, argument, aliases) for argument in atom.arguments]
    free = _free(atom.arguments, rows)
    known = in_relation(bounds.known, places, rows.count)
    matches = known
    if len(bounds.possible):
        matches = chained(known, in_relation(bounds.possible, places, rows.count))

    def build(start: int, stop: int) -> Rows:
        sources, values = matches.fetch(start, stop)
        if not free and len(sources) == rows.count and stop <= known.size:
            return rows
        joined = _extended(rows.take(sources), free, values, grouped=len(aliases) > 0)
        if stop <= known.size:
            return _agreeing(joined, free, values)
        fetched = iter(values)
        keys = fact_keys([next(fetched) if place is None else place[sources] for place in places]).copy()
        keys[: max(known.size - start, 0)] = SETTLED
        joined = joined.with_pending((*joined.pending, Pending(atom.predicate, keys, step)))
        return recall(_agreeing(joined, free, values), len(rows.pending), knowledge, trusting)

    return Output(matches.size, build)


def join_triples(rows: Rows, atom: TripleAtom, index: AssertedIndex) -> Output:
    arguments = (atom.subject, atom.predicate, atom.object)
    if isinstance(atom.predicate, Variable):
        places = [column_of(argument, rows.columns, rows.count) for argument in arguments]
        matches = in_graph(index, places, rows.count)
    else:
        places = [column_of(argument, rows.columns, rows.count) for argument in (atom.subject, atom.object)]
        matches = in_relation(index.pairs(atom.predicate), places, rows.count)
    return _output(rows, _free(arguments, rows), matches)


def join_derived(rows: Rows, atom: DerivedAtom, effort: Effort) -> Output:
    variables = sorted(atom.variables, key=lambda variable: variable.name)
    bound = {variable: rows.columns[variable] for variable in variables if variable in rows.columns}
    given = Table({}, 1)
    if bound:
        _, firsts = np.unique(row_keys(list(bound.values())), return_index=True)
        given = Table({variable: column[firsts] for variable, column in bound.items()}, len(firsts))
    solved = atom.solve(given, effort)
    columns = [solved.columns[variable] for variable in variables]
    matches = in_table(columns, solved.rows, [bound.get(variable) for variable in variables], rows.count)
    return _output(rows, _free(variables, rows), matches)


def ungroup(rows: Rows, variable: Variable, aliases: Partition) -> Output:
    """Replaces a column of representatives by the members of their groups. No row drops out."""
    representatives, grouped = rows.columns[variable], rows.grouped - {variable}
    groups = distinct(representatives)
    which, names = aliases.members(groups)
    if len(names) == len(groups):
        return Output(rows.count, Rows(rows.columns, rows.count, grouped, rows.pending).between)
    matches = in_relation(Relation.of(pack(groups[which], names)), (representatives, None), rows.count)

    def build(start: int, stop: int) -> Rows:
        sources, (members,) = matches.fetch(start, stop)
        taken = rows.take(sources)
        return Rows({**taken.columns, variable: members}, taken.count, grouped, taken.pending)

    return Output(matches.size, build)


def _representatives(rows: Rows, argument: Argument, aliases: Partition) -> Ids | None:
    column = column_of(argument, rows.columns, rows.count)
    return column if column is None or argument in rows.grouped else aliases.representatives(column)


def _free(arguments: Sequence[Argument], rows: Rows) -> list[Variable]:
    return [each for each in arguments if isinstance(each, Variable) and each not in rows.columns]


def _output(rows: Rows, free: Sequence[Variable], matches: Matches) -> Output:
    def build(start: int, stop: int) -> Rows:
        sources, values = matches.fetch(start, stop)
        return _agreeing(_extended(rows.take(sources), free, values, grouped=False), free, values)

    return Output(matches.size, build)


def _extended(rows: Rows, free: Sequence[Variable], values: Sequence[Ids], grouped: bool) -> Rows:
    if not free:
        return rows
    columns = {**rows.columns, **dict(zip(free, values, strict=True))}
    return Rows(columns, rows.count, rows.grouped.union(free) if grouped else rows.grouped, rows.pending)


def _agreeing(rows: Rows, free: Sequence[Variable], values: Sequence[Ids]) -> Rows:
    """The rows in which a variable that fills several free places has the same value in each."""
    agree: Mask | None = None
    for variable, column in zip(free, values, strict=True):
        if rows.columns[variable] is not column:
            same = rows.columns[variable] == column
            agree = same if agree is None else agree & same
    return rows if agree is None else rows.where(agree)
