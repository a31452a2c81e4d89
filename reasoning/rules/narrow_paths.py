"""Follows a long, narrow path in one go.

A clause that moves a fact along an edge takes one round for each edge of a path. Where a round holds a few
rows, its fixed cost is all there is, and a plain loop is much faster. The loop derives only what the clause
would, and hands back to the columns as soon as the front widens.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from reasoning.logic.clauses import Clause, Edge, Member
from reasoning.premodel import Predicate
from reasoning.relation import Relation

NARROW = 16
_LOW = (1 << 32) - 1


@dataclass(frozen=True)
class Walk:
    """The last argument of a predicate moves along an edge."""

    edge: Predicate
    inverted: bool


def walk_of(clause: Clause) -> Walk | None:
    if len(clause.body) != 2 or len(clause.head) != 1 or clause.tests:
        return None
    (head,) = clause.head
    for moved, step in (clause.body, clause.body[::-1]):
        if isinstance(head, Member | Edge) and isinstance(step, Edge) and moved.predicate == head.predicate:
            *fixed, old = moved.arguments
            *kept, new = head.arguments
            distinct = len({*fixed, old, new}) == len(fixed) + 2
            if fixed == kept and distinct and {old, new} == set(step.arguments):
                return Walk(step.predicate, step.source == new)
    return None


def follow(new: Relation, old: Relation, edges: Relation) -> Relation:
    """`new`, with the facts that follow from it along the edges and are not `old`."""
    found = set(new.keys.tolist())
    front = deque(sorted(found))
    while 0 < len(front) <= NARROW:
        key = front.popleft()
        start = (key & _LOW) << 32
        first, last = edges.keys.searchsorted((start, start + _LOW)).tolist()
        for pair in edges.keys[first : min(last, first + NARROW + 1)].tolist():
            reached = key & ~_LOW | pair & _LOW
            at = old.keys.searchsorted(reached)
            if reached not in found and (at == len(old.keys) or old.keys[at] != reached):
                found.add(reached)
                front.append(reached)
    return Relation.of(np.fromiter(found, np.int64))
