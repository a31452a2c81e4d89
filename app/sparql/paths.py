"""Property paths, walked in columns over the edges that `Graph.match` gives."""

import numpy as np

from app.sparql import algebra as a
from app.sparql import joins, tables
from app.sparql.lexicon import Lexicon
from app.sparql.limits import require_rows
from app.sparql.source import Graph, Term, TriplePattern
from reasoning.atoms import Table, Variable
from reasoning.relation import NO_IDS, Relation, distinct, pack, spread, unpack
from reasoning.terms import Ids

_START, _VIA, _END = Variable("start"), Variable("via"), Variable("end")
_ROUNDS = 32
"""After this many steps from a bound end, fetching all edges at once beats asking step by step."""

Pairs = tuple[Ids, Ids]


def _table(pairs: Pairs, first: Variable = _START, second: Variable = _END) -> Table:
    return Table({first: pairs[0], second: pairs[1]}, len(pairs[0]))


def _pairs(table: Table) -> Pairs:
    return tables.column(table, _START), tables.column(table, _END)


def _together(parts: list[Pairs]) -> Pairs:
    return _pairs(tables.concatenate(map(_table, parts)))


def _once(pairs: Pairs) -> Pairs:
    return _pairs(tables.distinct_rows(_table(pairs)))


class PathWalker:
    def __init__(self, graph: Graph, lexicon: Lexicon) -> None:
        self._graph = graph
        self._lexicon = lexicon

    def solve(self, pattern: a.PathPattern, hint: Table, terms: set[Variable], nodes: set[Variable]) -> Table:
        """The solutions that fit `hint`, and perhaps others.

        A path of length zero matches any constant, but between two variables only the graph's nodes.
        `terms` are the variables that count as constants, and `nodes` those known to be bound to nodes.
        """
        near, far, forward = pattern.subject, pattern.object, True
        ours, theirs = self._candidates(near, hint), self._candidates(far, hint)
        costs = [
            (ids is None, isinstance(end, Variable) and end not in terms, 0 if ids is None else len(ids))
            for end, ids in ((near, ours), (far, theirs))
        ]
        if costs[1] < costs[0]:
            near, far, ours, theirs, forward = far, near, theirs, ours, False
        starts, ends = self._walk(pattern.path, ours, forward)
        keep = np.ones(len(starts), dtype=bool) if near != far else starts == ends
        if theirs is not None:
            keep &= Relation(theirs).contains(ends)
        if ours is not None and isinstance(near, Variable) and near not in terms and near not in nodes:
            moved = starts != ends
            doubtful = Relation.of(starts[keep & ~moved]) - Relation.of(starts[moved])
            keep &= ~self._strangers(doubtful).contains(starts)
        columns = {end: ids for end, ids in ((near, starts), (far, ends)) if isinstance(end, Variable)}
        return tables.where(Table(columns, len(starts)), keep)

    def _candidates(self, end: Term | Variable, hint: Table) -> Ids | None:
        if isinstance(end, str):
            return np.array([self._lexicon.id_of(end)])
        return distinct(hint.columns[end]) if end in hint.columns else None

    def _strangers(self, terms: Relation) -> Relation:
        """Those of the terms that are neither a subject nor an object."""
        for forward in (True, False):
            if len(terms):
                terms -= Relation.of(tables.column(self._edges(_VIA, terms.keys, forward), _START))
        return terms

    def _edges(self, predicate: Term | Variable, starts: Ids | None, forward: bool) -> Table:
        triple = TriplePattern(_START, predicate, _END) if forward else TriplePattern(_END, predicate, _START)
        given = tables.UNIT if starts is None else Table({_START: starts}, len(starts))
        return self._graph.match([triple], given, self._lexicon.text_of)

    def _walk(self, path: a.Path, starts: Ids | None, forward: bool) -> Pairs:
        """The multiset of pairs that the path connects, from sorted distinct `starts` or from anywhere."""
        if starts is not None and not len(starts):
            return NO_IDS, NO_IDS
        match path:
            case str():
                return _pairs(self._edges(path, starts, forward))
            case a.InversePath(inner):
                return self._walk(inner, starts, not forward)
            case a.AlternativePath(choices):
                return _together([self._walk(choice, starts, forward) for choice in choices])
            case a.SequencePath(parts):
                first, *rest = parts if forward else parts[::-1]
                pairs = self._walk(first, starts, forward)
                for part in rest:
                    onward = self._walk(part, distinct(pairs[1]), forward)
                    pairs = _pairs(joins.join(_table(pairs, _START, _VIA), _table(onward, _VIA, _END)))
                return pairs
            case a.NegatedPropertySet(excluded):
                edges = self._edges(_VIA, starts, forward)
                banned = np.isin(tables.column(edges, _VIA), self._lexicon.number(list(excluded)))
                return _once(_pairs(tables.where(edges, ~banned)))
            case a.RepeatedPath(inner, modifier):
                if modifier == "?":
                    pairs = self._walk(inner, starts, forward)
                else:
                    pairs = _closure(self._edges_in_reach(inner, starts, forward), starts)
                if modifier == "+":
                    return pairs
                if starts is None:
                    starts = distinct(np.concatenate(_pairs(self._edges(_VIA, None, True))))
                return _once(_together([(starts, starts), pairs]))

    def _edges_in_reach(self, path: a.Path, starts: Ids | None, forward: bool) -> Pairs:
        """At least the single steps that can be taken on some walk from `starts`."""
        found = []
        if starts is not None:
            seen = frontier = Relation(starts)
            for _ in range(_ROUNDS):
                found.append(self._walk(path, frontier.keys, forward))
                frontier = Relation.of(found[-1][1]) - seen
                if not len(frontier):
                    return _together(found)
                seen = seen.plus(frontier)
        return _together([*found, self._walk(path, None, forward)])


def _closure(edges: Pairs, starts: Ids | None) -> Pairs:
    """The distinct pairs that one or more edges connect, breadth first from all starts at once."""
    if not len(edges[0]):
        return edges
    nodes, codes = tables.encode(np.concatenate(edges))
    steps = distinct(pack(codes[: len(edges[0])], codes[len(edges[0]) :]))
    sources, targets = unpack(steps)
    degrees = np.bincount(sources, minlength=len(nodes))
    offsets = degrees.cumsum() - degrees
    frontier = steps if starts is None else steps[Relation(starts).contains(nodes[sources])]
    # Runs of falling size: a long chain adds little in each round, and must not copy all that was seen.
    seen: list[Relation] = []
    while len(frontier):
        run = Relation(frontier)
        while seen and len(seen[-1]) <= 4 * len(run):
            run = seen.pop().plus(run)
        seen.append(run)
        origins, reached = unpack(frontier)
        require_rows("A path", sum(map(len, seen)) + int(degrees[reached].sum()), 2)
        rows, positions = spread(offsets[reached], degrees[reached])
        frontier = distinct(pack(origins[rows], targets[positions]))
        for run in seen:
            frontier = frontier[~run.contains(frontier)]
    origins, reached = unpack(np.concatenate([NO_IDS, *(run.keys for run in seen)]))
    return nodes[origins], nodes[reached]
