"""The ways to meet a violated clause, in the order in which they are tried."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations, islice

import numpy as np

from reasoning.logic.clauses import Clause, Edge, Equal, Exists, Head, Limit, Member, X
from reasoning.logic.theory import Theory
from reasoning.premodel import Predicate
from reasoning.relation import pack
from reasoning.rules.closure import Closure
from reasoning.rules.heads import differ, refuted, successors
from reasoning.rules.matching import Rows
from reasoning.rules.saturation import can_witness, witness
from reasoning.terms import Ids, Mask

_MERGES_TRIED = 12


@dataclass(frozen=True)
class Choice:
    refuted: Callable[[Closure, Rows], Mask]
    apply: Callable[[Closure, Rows], object]


def choices(theory: Theory, clause: Clause, fresh_depth: int) -> list[Choice]:
    """A witness says least about the input's individuals, and an equality says most."""
    order = (Exists, Member, Edge, Equal, Limit)
    atoms = sorted(clause.head, key=lambda atom: order.index(type(atom)))
    return [choice for atom in atoms for choice in _for_atom(theory, atom, fresh_depth)]


def _for_atom(theory: Theory, atom: Head, fresh_depth: int) -> Iterator[Choice]:
    def is_refuted(closure: Closure, rows: Rows) -> Mask:
        return refuted(closure, atom, rows)

    match atom:
        case Member() | Edge() | Equal():
            yield Choice(is_refuted, lambda closure, rows: closure.conclude(atom, rows))
        case Exists(_, _, int()):
            if can_witness(atom):
                yield Choice(
                    is_refuted, lambda closure, rows: witness(closure, atom, rows, fresh_depth, True)
                )
        case Exists(count, role, values) if not isinstance(values, int):
            for chosen in theory.samples.choices(values, count):
                yield Choice(is_refuted, partial(_give, Predicate(role.property, 2), np.array(chosen)))
        case Limit(count, _, int()):
            # Of any count + 1 successors two are equal. The last is tried first: it is the likeliest witness.
            pairs = ((count - high, count - low) for high, low in combinations(range(count + 1), 2))
            for pair in islice(pairs, _MERGES_TRIED):
                yield Choice(partial(_cannot_merge, atom, pair), partial(_merge, atom, pair))


def _give(predicate: Predicate, values: Ids, closure: Closure, rows: Rows) -> None:
    closure.add(predicate, pack(rows[X][:, None], values[None, :]).ravel())


def _pair(atom: Limit, places: tuple[int, int], closure: Closure, rows: Rows) -> list[Ids]:
    which, nodes = successors(closure, atom, rows[X])
    index = np.arange(len(rows[X]))
    first, last = which.searchsorted(index), which.searchsorted(index, side="right") - 1
    return [nodes[last if place == atom.count else first + place] for place in places]


def _cannot_merge(atom: Limit, places: tuple[int, int], closure: Closure, rows: Rows) -> Mask:
    return differ(closure, *_pair(atom, places, closure, rows))


def _merge(atom: Limit, places: tuple[int, int], closure: Closure, rows: Rows) -> None:
    closure.equate(*_pair(atom, places, closure, rows))
