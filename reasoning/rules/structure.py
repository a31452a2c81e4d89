"""A set of facts under construction: the known facts, or a model on its way."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from reasoning.logic.clauses import IN_GROUP, IS_SAME
from reasoning.partition import Partition
from reasoning.premodel import Predicate
from reasoning.relation import EMPTY, NO_IDS, Relation, pack, run_starts, unpack
from reasoning.terms import FIRST_WITNESS, Ids, Mask


class Clash(Exception):
    """The facts contradict a clause. `nodes` took part."""

    def __init__(self, nodes: Ids) -> None:
        self.nodes = nodes


@dataclass(eq=False)
class Structure:
    """Facts are about representatives. Its parts are immutable, so a copy is cheap."""

    facts: dict[Predicate, Relation] = field(default_factory=dict)
    aliases: Partition = field(default_factory=Partition)
    parents: Ids = field(default_factory=lambda: NO_IDS)
    """For each invented node, in order: the node that it was first invented for."""
    depths: Ids = field(default_factory=lambda: NO_IDS)
    shared: Mapping[object, Ids] = field(default_factory=dict)
    """Witnesses that serve many nodes, by what those nodes have in common."""

    def __getitem__(self, predicate: Predicate) -> Relation:
        return self.facts.get(predicate, EMPTY)

    def copy(self) -> Structure:
        return replace(self, facts=dict(self.facts))

    def size(self) -> int:
        return sum(map(len, self.facts.values()))

    def classes(self) -> Iterator[tuple[Predicate, Relation]]:
        return ((predicate, members) for predicate, members in self.facts.items() if predicate.arity == 1)

    def invent(self, parents: Ids) -> Ids:
        """One new node for each parent."""
        nodes = FIRST_WITNESS + len(self.parents) + np.arange(len(parents))
        self.depths = np.concatenate((self.depths, self.depth_of(parents) + 1))
        self.parents = np.concatenate((self.parents, parents))
        return nodes

    def depth_of(self, nodes: Ids) -> Ids:
        depths = np.zeros(len(nodes), dtype=np.int64)
        invented = nodes >= FIRST_WITNESS
        depths[invented] = self.depths[nodes[invented] - FIRST_WITNESS]
        return depths

    def with_ancestors(self, nodes: Ids) -> Ids:
        found = [nodes]
        while len(nodes := self.parents[nodes[nodes >= FIRST_WITNESS] - FIRST_WITNESS]):
            found.append(nodes)
        return np.concatenate(found)

    def roots(self, nodes: Ids) -> Ids:
        """For each node, the individual that it was invented for, however indirectly, or itself."""
        nodes = nodes.copy()
        while (invented := nodes >= FIRST_WITNESS).any():
            nodes[invented] = self.parents[nodes[invented] - FIRST_WITNESS]
        return nodes

    def represented(self, predicate: Predicate, keys: Ids) -> Ids:
        """Facts with each node replaced by its representative."""
        if not len(self.aliases):
            return keys
        if predicate.arity == 1:
            return self.aliases.representatives(keys)
        return pack(*map(self.aliases.representatives, unpack(keys)))

    def holds(self, predicate: Predicate, keys: Ids) -> Mask:
        """Which facts hold, whatever names they use for their nodes."""
        keys = self.represented(predicate, keys)
        same: Mask = np.equal(*unpack(keys))
        return same if predicate == IS_SAME else self[predicate].contains(keys)

    def merge(self, lefts: Ids, rights: Ids) -> dict[Predicate, Ids]:
        """Unite nodes. The facts that name a node that is gone are removed, and returned."""
        before = Relation(self.aliases.merged)
        self.aliases = self.aliases.joined(lefts, rights)
        gone = Relation(self.aliases.merged) - before
        self._set_groups(self[IN_GROUP].keys)
        removed = {}
        for predicate, relation in self.facts.items():
            if predicate.arity == 1:
                stale = gone.contains(relation.keys)
            else:
                firsts, seconds = unpack(relation.keys)
                stale = gone.contains(firsts) | gone.contains(seconds)
            if stale.any():
                removed[predicate] = relation.keys[stale]
                self.facts[predicate] = Relation(relation.keys[~stale])
        return removed

    def separate(self, members: Ids, sizes: Ids) -> None:
        """Make the first `sizes[0]` members pairwise different, then the next `sizes[1]`, and so on."""
        if not len(sizes):
            return
        groups = self.invent(members[sizes.cumsum() - sizes]).repeat(sizes)
        self._set_groups(np.concatenate((self[IN_GROUP].keys, pack(members, groups))))

    def _set_groups(self, keys: Ids) -> None:
        keys = np.sort(self.represented(IN_GROUP, keys))
        if not (first := run_starts(keys)).all():
            raise Clash(unpack(keys[~first])[0])
        self.facts[IN_GROUP] = Relation(keys)

    def named_facts(self) -> dict[Predicate, Relation]:
        """The facts that name no witness."""
        found = {}
        for predicate, relation in self.facts.items():
            keys = relation.keys[: relation.keys.searchsorted(FIRST_WITNESS << 32 * (predicate.arity - 1))]
            if predicate.arity == 2 and predicate != IN_GROUP and len(self.parents):
                keys = keys[unpack(keys)[1] < FIRST_WITNESS]
            if len(keys):
                found[predicate] = relation if len(keys) == len(relation) else Relation(keys)
        return found

    def restricted(self, nodes: Relation) -> Structure:
        """The facts whose first node is one of these."""
        kept = {
            predicate: relation.keys[
                nodes.contains(relation.keys if predicate.arity == 1 else relation.keys >> 32)
            ]
            for predicate, relation in self.facts.items()
        }
        return replace(
            self, facts={predicate: Relation(keys) for predicate, keys in kept.items() if len(keys)}
        )
