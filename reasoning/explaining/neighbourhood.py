"""Orders assertions by how near they lie to some individuals.

A step costs more the more steps like it leave the same node, so the members of a department come long
after the department's own classes. The order only steers the search: every assertion has a place in it.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.explaining.premises import NO_SECOND, Premises
from reasoning.relation import NO_IDS, Relation, pack, run_starts
from reasoning.terms import Ids, Kind


class Incidence:
    """Some assertions, by the nodes that they touch."""

    def __init__(self, premises: Premises, rows: Ids, through_values: bool) -> None:
        """With `through_values`, individuals that share a value are neighbours, as under a key."""
        self.rows = rows
        self.firsts = premises.triples.subjects[rows].astype(np.int64)
        seconds = premises.seconds[rows].astype(np.int64)
        is_link = seconds != NO_SECOND
        if not through_values:
            is_link &= premises.terms.kinds[seconds] != Kind.LITERAL
        self.seconds = np.where(is_link, seconds, self.firsts)
        self.names = np.where(is_link, premises.names[rows], 0).astype(np.int64)
        places = np.arange(len(rows))
        self.by_node = Relation.of_all((pack(self.firsts, places), pack(seconds[is_link], places[is_link])))
        """Pairs of a node and a place in `rows`."""


class Neighbourhood:
    def __init__(self, incidence: Incidence, seeds: Ids) -> None:
        self._incidence = incidence
        self._seeds = Relation.of(seeds)
        self._levels = self._grow()
        self._found: list[Ids] = [NO_IDS]
        self._size = 0
        ends = (self._seeds.keys, incidence.firsts, incidence.seconds)
        self._reached_by = np.full(max(int(ids.max(initial=0)) for ids in ends) + 1, -1, dtype=np.int32)

    def nearest(self, count: int) -> Ids:
        """The rows of that many assertions, the nearest first."""
        while self._size < count and (level := next(self._levels, None)) is not None:
            self._found.append(level)
            self._size += len(level)
        self._found = [np.concatenate(self._found)]
        return self._incidence.rows[self._found[0][:count]]

    def with_paths(self, position: int) -> Ids:
        """The assertion at a position of the order, and those that lead from the seeds to it."""
        incidence, last = self._incidence, int(self._found[0][position])
        places = {last: None}
        for node in (int(incidence.firsts[last]), int(incidence.seconds[last])):
            while (place := int(self._reached_by[node])) >= 0 and place not in places:
                places[place] = None
                node = int(incidence.firsts[place] + incidence.seconds[place]) - node
        return incidence.rows[list(places)]

    def _grow(self) -> Iterator[Ids]:
        incidence = self._incidence
        taken = np.zeros(len(incidence.rows), dtype=bool)
        seen = np.zeros(len(self._reached_by), dtype=bool)
        due: dict[int, list[Ids]] = defaultdict(list)
        times: list[int] = []
        now, front = 0, self._seeds.keys
        while True:
            checkpoint()
            seen[front] = True
            for cost, places in self._steps(front):
                if now + cost not in due:
                    heapq.heappush(times, now + cost)
                due[now + cost].append(places)
            if not times:
                break
            now = heapq.heappop(times)
            places = np.unique(np.concatenate(due.pop(now)))
            places = places[~taken[places]]
            taken[places] = True
            ends = np.concatenate((incidence.firsts[places], incidence.seconds[places]))
            is_new = ~seen[ends]
            self._reached_by[ends[is_new]] = np.concatenate((places, places))[is_new]
            front = np.unique(ends[is_new])
            yield places
        yield np.flatnonzero(~taken)

    def _steps(self, nodes: Ids) -> Iterator[tuple[int, Ids]]:
        """The assertions at these nodes, by their cost."""
        incidence = self._incidence
        which, places = incidence.by_node.successors(nodes)
        if len(places) <= 2:
            yield from [(1, places)] if len(places) else ()
            return
        names = incidence.names[places]
        kinds = pack(which, names * 2 + (incidence.firsts[places] == nodes[which]))
        order = kinds.argsort()
        group = run_starts(kinds[order]).cumsum() - 1
        costs = np.where(names[order] == 0, 0, np.frexp(np.bincount(group)[group])[1])
        for cost in np.unique(costs).tolist():
            yield cost, places[order[costs == cost]]
