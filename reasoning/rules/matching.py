"""Finds the rows on which a clause's body holds."""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from reasoning.datatypes.literals import Literals
from reasoning.deadline import checkpoint
from reasoning.logic.clauses import Clause, Edge, Fact, arguments_of
from reasoning.relation import Relation, distinct, pack, unpack
from reasoning.rules.structure import Structure
from reasoning.terms import Ids, Mask

Rows = dict[int, Ids]
"""A column for each variable."""

_ROWS_AT_ONCE = 1 << 21


class OverBudget(Exception):
    """The work, or the facts, grew past a limit that the caller set."""


class _Step(NamedTuple):
    position: int
    keep: tuple[int, ...] | None
    """The variables that are still needed after this step, if some no longer are."""


_plans: WeakKeyDictionary[Clause, dict[int, tuple[_Step, ...]]] = WeakKeyDictionary()


def taken(rows: Rows, which: Ids | Mask) -> Rows:
    return {variable: column[which] for variable, column in rows.items()}


def count(rows: Rows) -> int:
    return len(next(iter(rows.values())))


def match(
    clause: Clause, relations: Sequence[Relation], literals: Literals, most: int | None = None
) -> Rows | None:
    """`relations` has one for each atom of the body. Rows hold the head's variables, and may repeat.

    Far past `most` rows, it raises `OverBudget` rather than fill the memory.
    """
    sizes = [len(relation.keys) for relation in relations]
    start = sizes.index(min(sizes))
    if not sizes[start]:
        return None
    plans = _plans.setdefault(clause, {})
    if start not in plans:
        plans[start] = _plan(clause, start)

    def run(steps: Sequence[_Step], rows: Rows) -> Rows | None:
        for done, (position, keep) in enumerate(steps):
            checkpoint()
            atom, relation = clause.body[position], relations[position]
            if keep is not None and rows and (halves := _too_many(atom, relation, rows)):
                return _united([part for half in halves if (part := run(steps[done:], half))], most)
            bound, rows = rows.keys(), _join(atom, relation, rows)
            for test in clause.tests:
                if test.argument in rows and test.argument not in bound:
                    rows = taken(rows, literals.within(test.range, rows[test.argument]))
            if not count(rows):
                return None
            if keep is not None:
                rows = _projected(rows, keep)
        return rows

    return run(plans[start], {})


def match_all(
    clause: Clause, structure: Structure, literals: Literals, most: int | None = None
) -> Rows | None:
    return match(clause, [structure[atom.predicate] for atom in clause.body], literals, most)


def _united(parts: list[Rows], most: int | None) -> Rows | None:
    if not parts:
        return None
    rows = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    rows = _projected(rows, tuple(rows))
    if most is not None and count(rows) > most:
        raise OverBudget
    return rows


def _too_many(atom: Fact, relation: Relation, rows: Rows) -> list[Rows]:
    """Two halves of the rows, if joining all of them would make far more rows than projecting then keeps."""
    size = count(rows)
    if size < 2 or size * len(relation) <= _ROWS_AT_ONCE or not isinstance(atom, Edge):
        return []
    if (atom.source in rows) == (atom.target in rows):
        return []
    index, known = (relation, atom.source) if atom.source in rows else (relation.inverse, atom.target)
    if index.ranges(rows[known])[1].sum() <= _ROWS_AT_ONCE:
        return []
    return [taken(rows, half) for half in np.array_split(np.arange(size), 2)]


def _join(atom: Fact, relation: Relation, rows: Rows) -> Rows:
    if isinstance(atom, Edge):
        source, target = atom.arguments
        if source in rows and target in rows:
            return taken(rows, relation.contains(pack(rows[source], rows[target])))
        if source in rows or target in rows:
            index, known, new = (
                (relation, source, target) if source in rows else (relation.inverse, target, source)
            )
            which, found = index.successors(rows[known])
            return taken(rows, which) | {new: found}
        sources, targets = unpack(relation.keys)
        scanned = (
            {source: sources[sources == targets]} if source == target else {source: sources, target: targets}
        )
    elif atom.argument in rows:
        return taken(rows, relation.contains(rows[atom.argument]))
    else:
        scanned = {atom.argument: relation.keys}
    if not rows:
        return scanned
    left, right = np.divmod(np.arange(count(rows) * count(scanned)), max(count(scanned), 1))
    return taken(rows, left) | taken(scanned, right)


def _projected(rows: Rows, keep: tuple[int, ...]) -> Rows:
    if len(keep) == 1:
        return {keep[0]: distinct(rows[keep[0]])}
    if len(keep) == 2:
        return dict(zip(keep, unpack(distinct(pack(rows[keep[0]], rows[keep[1]]))), strict=True))
    return {variable: rows[variable] for variable in keep}


def _plan(clause: Clause, start: int) -> tuple[_Step, ...]:
    """Tests first, then joins, and products last."""
    wanted = {argument for atom in clause.head for argument in arguments_of(atom)}
    waiting, bound, steps, position = list(range(len(clause.body))), set[int](), [], start

    def rank(place: int) -> tuple[bool, bool, int]:
        arguments = clause.body[place].arguments
        return not bound.issuperset(arguments), bound.isdisjoint(arguments), -len(arguments)

    while waiting:
        waiting.remove(position)
        bound.update(clause.body[position].arguments)
        needed = bound & wanted.union(*(clause.body[place].arguments for place in waiting))
        drops = bool(clause.head and needed and needed != bound)  # a clash is blamed on all its nodes
        steps.append(_Step(position, tuple(sorted(needed)) if drops else None))
        bound = needed if drops else bound
        position = min(waiting, key=rank, default=start)
    return tuple(steps)
