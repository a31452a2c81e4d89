"""Finds the entries of an atom that fit some rows, by the join method that is expected to be cheapest.

Where a `join` is given, it is used instead. An atom that shares no variable with the rows is only read off.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.costs import column_of
from planner.matches import Matches, Places, chained, in_graph, in_relation, in_table, row_keys
from planner.methods import FEW_ROWS, Join, cheapest_join
from planner.rows import Rows
from reasoning.asserted import AssertedIndex
from reasoning.atoms import Argument, DerivedAtom, FactAtom, Table, TripleAtom, Variable
from reasoning.partition import Partition
from reasoning.premodel import Effort, PreModel
from reasoning.relation import Relation
from reasoning.terms import Ids


class Lookup(NamedTuple):
    matches: Matches
    free: Sequence[Variable]
    """The variable in each free place."""
    join: Join


def find_facts(
    rows: Rows, atom: FactAtom, premodel: PreModel, join: Join | None
) -> tuple[Lookup, Places, int]:
    """Also gives the places as representatives, and the number of known facts, which come first."""
    bounds = premodel.bounds(atom.predicate)
    places = [_representatives(rows, argument, premodel.aliases) for argument in atom.arguments]
    known = _in_relation(bounds.known, atom.arguments, places, rows, join)
    if not len(bounds.possible):
        return known, places, known.matches.size
    possible = _in_relation(bounds.possible, atom.arguments, places, rows, join)
    larger = possible if len(bounds.possible) > len(bounds.known) else known
    return larger._replace(matches=chained(known.matches, possible.matches)), places, known.matches.size


def find_triples(rows: Rows, atom: TripleAtom, index: AssertedIndex, join: Join | None) -> Lookup:
    if not isinstance(atom.predicate, Variable):
        ends = (atom.subject, atom.object)
        places = [column_of(argument, rows.columns, rows.count) for argument in ends]
        return _in_relation(index.pairs(atom.predicate), ends, places, rows, join)
    arguments = (atom.subject, atom.predicate, atom.object)
    places = [column_of(argument, rows.columns, rows.count) for argument in arguments]
    if _has_choice(arguments, rows, join):
        entries = in_graph(index, _constants(arguments, places), 1)
        if found := _without_index(entries, arguments, places, rows, join):
            return found
    return Lookup(in_graph(index, places, rows.count), _free(arguments, rows), Join.INDEX)


def find_derived(rows: Rows, atom: DerivedAtom, effort: Effort, join: Join | None) -> Lookup:
    """The atom is always given the distinct bindings. The method pairs its solutions with the rows."""
    variables = sorted(atom.variables, key=lambda variable: variable.name)
    bound = {variable: rows.columns[variable] for variable in variables if variable in rows.columns}
    given = Table({}, 1)
    if bound:
        _, firsts = np.unique(row_keys(list(bound.values())), return_index=True)
        given = Table({variable: column[firsts] for variable, column in bound.items()}, len(firsts))
    solved, free = atom.solve(given, effort), _free(variables, rows)
    join = join or cheapest_join(rows.count, solved.rows, len(bound), bool(free)) if bound else Join.INDEX
    columns = [solved.columns[variable] for variable in variables]
    places = [bound.get(variable) for variable in variables]
    return Lookup(in_table(columns, solved.rows, places, rows.count, join), free, join)


def _in_relation(
    relation: Relation, arguments: Sequence[Argument], places: Places, rows: Rows, join: Join | None
) -> Lookup:
    if _has_choice(arguments, rows, join):
        if places[0] is None:  # read this way, the entries come sorted by the bound place
            relation, arguments, places = relation.inverse, arguments[::-1], places[::-1]
        entries = in_relation(relation, _constants(arguments, places), 1)
        if found := _without_index(entries, arguments, places, rows, join):
            return found
    return Lookup(in_relation(relation, places, rows.count), _free(arguments, rows), Join.INDEX)


def _has_choice(arguments: Sequence[Argument], rows: Rows, join: Join | None) -> bool:
    if join is Join.INDEX or (join is None and rows.count < FEW_ROWS):
        return False
    return any(argument in rows.columns for argument in arguments)


def _without_index(
    entries: Matches, arguments: Sequence[Argument], places: Places, rows: Rows, join: Join | None
) -> Lookup | None:
    """Joins with the `entries` that fit the atom's constants, unless the index is the cheaper way."""
    places = [place for each, place in zip(arguments, places, strict=True) if isinstance(each, Variable)]
    free = _free(arguments, rows)
    join = join or cheapest_join(rows.count, entries.size, len(places) - len(free), bool(free))
    if join is Join.INDEX:
        return None
    _, columns = entries.fetch(0, entries.size)
    return Lookup(in_table(columns, entries.size, places, rows.count, join), free, join)


def _constants(arguments: Sequence[Argument], places: Places) -> Places:
    return [
        None if place is None or isinstance(argument, Variable) else place[:1]
        for argument, place in zip(arguments, places, strict=True)
    ]


def _representatives(rows: Rows, argument: Argument, aliases: Partition) -> Ids | None:
    if not isinstance(argument, Variable):
        return aliases.representatives(np.array([argument], dtype=np.int64)).repeat(rows.count)
    column = rows.columns.get(argument)
    return column if column is None or argument in rows.grouped else aliases.representatives(column)


def _free(arguments: Sequence[Argument], rows: Rows) -> list[Variable]:
    return [each for each in arguments if isinstance(each, Variable) and each not in rows.columns]
