"""The edges of one shortest walk along a property path, between two nodes that it is known to connect."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from app.sparql import algebra as a
from app.sparql import tables
from app.sparql.evaluator import Evaluator
from app.sparql.source import TriplePattern
from reasoning.atoms import Table, Variable
from reasoning.deadline import checkpoint
from reasoning.relation import Relation, distinct, pack
from reasoning.terms import Ids

_START, _VIA, _END = (a.hidden(name) for name in ("start", "via", "end"))
EDGE = TriplePattern(_START, _VIA, _END)

Step = dict[Variable, int]
"""A solution of `EDGE`."""


def steps_of(evaluator: Evaluator, path: a.Path, start: int, end: int) -> list[Step]:
    checkpoint()
    match path:
        case str():
            return [{_START: start, _VIA: evaluator.lexicon.id_of(path), _END: end}]
        case a.InversePath(inner):
            return steps_of(evaluator, inner, end, start)[::-1]
        case a.AlternativePath(choices):
            fitting = (one for one in choices if end in _pairs(evaluator, one, np.array([start]))[1])
            return steps_of(evaluator, next(fitting), start, end)
        case a.SequencePath((first, *rest)) if rest:
            tail = a.SequencePath(tuple(rest))
            middles, ends = _pairs(evaluator, tail, _pairs(evaluator, first, np.array([start]))[1])
            middle = int(middles[ends == end][0])
            return steps_of(evaluator, first, start, middle) + steps_of(evaluator, tail, middle, end)
        case a.SequencePath(parts):
            return steps_of(evaluator, parts[0], start, end)
        case a.NegatedPropertySet(excluded):
            given = Table({_START: np.array([start]), _END: np.array([end])}, 1)
            names = evaluator.solve(a.Bgp((EDGE,)), given).columns[_VIA]
            allowed = names[~np.isin(names, evaluator.lexicon.number(list(excluded)))]
            return [{_START: start, _VIA: int(allowed[0]), _END: end}]
        case a.RepeatedPath(inner, modifier):
            if start == end and modifier != "+":
                return []
            nodes = [start, end] if modifier == "?" else _shortest(evaluator, inner, start, end)
            return [step for pair in pairwise(nodes) for step in steps_of(evaluator, inner, *pair)]


def _pairs(evaluator: Evaluator, path: a.Path, starts: Ids) -> tuple[Ids, Ids]:
    """The starts count as constants, so that a path of length zero matches them."""
    given = Table({_START: distinct(starts)}, len(distinct(starts)))
    table = replace(evaluator, outer=given).solve(a.PathPattern(_START, path, _END), given)
    return tables.column(table, _START), tables.column(table, _END)


def _shortest(evaluator: Evaluator, path: a.Path, start: int, end: int) -> list[int]:
    """The nodes of a walk of one or more steps."""
    nodes = distinct(_pairs(evaluator, a.RepeatedPath(path, "*"), np.array([start]))[1])
    edges = Relation.of(pack(*map(nodes.searchsorted, _pairs(evaluator, path, nodes))))
    first, last = nodes.searchsorted([start, end]).tolist()
    before, front = np.full(len(nodes), -1), np.array([first])
    while before[last] < 0 and len(front):
        which, reached = edges.successors(front)
        is_new = before[reached] < 0
        before[reached[is_new]] = front[which[is_new]]
        front = distinct(reached[is_new])
    walk = [last, int(before[last])]
    while walk[-1] not in (first, -1):
        walk.append(int(before[walk[-1]]))
    found: list[int] = nodes[walk[::-1]].tolist()
    return found
