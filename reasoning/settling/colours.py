"""Hashes that group individuals by their classes and neighbours. They steer work, and decide nothing."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from reasoning.logic.clauses import EVERYTHING
from reasoning.premodel import Predicate
from reasoning.relation import Relation, distinct, pack, unpack
from reasoning.scope import FactSet
from reasoning.terms import Ids

Hashes = NDArray[np.uint64]


class Colours:
    def __init__(self, facts: FactSet) -> None:
        self.nodes = facts[EVERYTHING].keys
        self.hashes: Hashes = np.zeros(len(self.nodes), dtype=np.uint64)
        for place, (predicate, members) in enumerate(facts.items()):
            if predicate.arity == 1:
                self.hashes[self.nodes.searchsorted(members.keys)] += _mixed(np.array([place]), 0)

    def count(self) -> int:
        return len(distinct(self.hashes.view(np.int64)))

    def of(self, nodes: Ids) -> Hashes:
        return self.hashes[self.nodes.searchsorted(nodes)]

    def single_out(self, nodes: Ids) -> None:
        self.hashes[self.nodes.searchsorted(nodes)] += _mixed(nodes, 1)

    def set_apart(self, nodes: Ids) -> None:
        self.hashes[self.nodes.searchsorted(nodes)] += np.uint64(1)

    def split_by_neighbours(self, edges: Iterable[Relation]) -> None:
        numbers = np.unique(self.hashes, return_inverse=True)[1]
        self.hashes = _mixed(numbers, 2)
        for place, relation in enumerate(edges):
            sources, targets = unpack(relation.keys)
            self._add(pack(sources, numbers[self.nodes.searchsorted(targets)]), 3 + place)

    def split_by_values(self, values: FactSet) -> None:
        for predicate, relation in values.items():
            self._add(relation.keys, predicate.term)

    def representatives(self, nodes: Ids) -> Ids:
        """The first individual with each one's colour."""
        _, firsts, numbers = np.unique(self.hashes, return_index=True, return_inverse=True)
        found: Ids = self.nodes[firsts][numbers][self.nodes.searchsorted(nodes)]
        return found

    def _add(self, pairs: Ids, salt: int) -> None:
        nodes, features = unpack(distinct(pairs))
        np.add.at(self.hashes, self.nodes.searchsorted(nodes), _mixed(features, salt))


def both_ways(edges: dict[Predicate, Relation]) -> list[Relation]:
    return [one for relation in edges.values() for one in (relation, relation.inverse)]


def _mixed(numbers: Ids, salt: int) -> Hashes:
    mixed = (numbers.astype(np.uint64) + np.uint64(salt << 32 | 1)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(0xD1342543DE82EF95)
    result: Hashes = mixed ^ (mixed >> np.uint64(29))
    return result
