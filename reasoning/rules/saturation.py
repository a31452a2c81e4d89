"""Draws the consequences of open clauses that need no choice.

Where all atoms of a head but one are refuted, the last one follows. Existential restrictions get fresh
witnesses down to a given depth. Neither step assumes anything, so from entailed facts come entailed facts.
"""

import numpy as np

from reasoning.logic.clauses import Clause, Edge, Equal, Exists, Head, Limit, Member, X
from reasoning.relation import run_starts
from reasoning.rules.closure import Closure
from reasoning.rules.heads import refuted, successors, violations
from reasoning.rules.matching import Rows, count, taken
from reasoning.rules.structure import Clash
from reasoning.rules.witnesses import add_fresh, add_shared

_LARGEST_COUNT = 1000
"""More witnesses than this for one restriction are left to the tableau."""


def saturate(closure: Closure, fresh_depth: int, *, share: bool = False, shift: bool = False) -> None:
    """`share` lets deeper nodes share witnesses, which is a choice. `shift` tries disjunctions too."""
    closure.run()
    stuck: set[Clause] = set()
    # Counts and disjunctions come before witnesses, which they may make needless.
    while True:
        waiting = [clause for clause in closure.suspect if shift or len(clause.head) == 1]
        plain = [
            clause for clause in waiting if not isinstance(clause.head[0], Exists) or len(clause.head) > 1
        ]
        progress = False
        for clause in sorted(plain or waiting, key=closure.program.open.__getitem__):
            closure.suspect.discard(clause)
            if (rows := violations(closure, clause)) is not None:
                progress |= _force(closure, clause, rows, fresh_depth, share)
                stuck.add(clause)
        closure.run()
        if progress:
            closure.suspect |= stuck
            stuck.clear()
        elif not waiting:
            closure.suspect |= stuck
            return


def can_witness(atom: Exists) -> bool:
    return isinstance(atom.filler, int) and atom.count <= _LARGEST_COUNT


def witness(closure: Closure, atom: Exists, rows: Rows, fresh_depth: int, share: bool) -> bool:
    shallow = closure.structure.depth_of(rows[X]) < fresh_depth
    if shallow.any():
        add_fresh(closure, atom, rows[X][shallow])
    if share and not shallow.all():
        add_shared(closure, atom, rows[X][~shallow])
    return share or bool(shallow.any())


def _force(closure: Closure, clause: Clause, rows: Rows, fresh_depth: int, share: bool) -> bool:
    remaining = np.array([~refuted(closure, atom, rows) for atom in clause.head])
    options = remaining.sum(axis=0)
    if not options.all():
        raise Clash(np.concatenate([column[options == 0] for column in rows.values()]))
    progress = False
    for atom, is_open in zip(clause.head, remaining, strict=True):
        if count(forced := taken(rows, is_open & (options == 1))):
            progress |= _enforce(closure, atom, forced, fresh_depth, share)
    return progress


def _enforce(closure: Closure, atom: Head, rows: Rows, fresh_depth: int, share: bool) -> bool:
    match atom:
        case Member() | Edge() | Equal():
            closure.conclude(atom, rows)
        case Exists() if can_witness(atom):
            return witness(closure, atom, rows, fresh_depth, share)
        case Limit(1, _, int()):
            which, nodes = successors(closure, atom, rows[X])
            follows = ~run_starts(which)[1:]
            closure.equate(nodes[:-1][follows], nodes[1:][follows])
        case _:
            return False
    return True
