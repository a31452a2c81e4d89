"""Sorts individuals by what is known of them: classes, values, and the kinds of their functional successors.

A kind is a tree of facts that maps onto each of its individuals. So if two trees cannot share a root, no
individual of the one kind can be an individual of the other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import numpy as np
import polars as pl

from reasoning.hermit.tableau import Facts
from reasoning.logic.clauses import EVERYTHING, Limit
from reasoning.logic.theory import Theory
from reasoning.premodel import Predicate
from reasoning.relation import pack, unpack
from reasoning.schema.trials import FIRST_TESTED
from reasoning.scope import FactSet
from reasoning.terms import Ids

_DEEPEST = 3
_LARGEST_TREE = 100


class Kinds:
    def __init__(self, theory: Theory, facts: FactSet) -> None:
        self._nodes = facts[EVERYTHING].keys
        self._own = [one for one in facts if one.arity == 1 or one.term in theory.data_properties]
        heads = (clause.head[0] for clause in theory.clauses if len(clause.head) == 1)
        limits = (atom for atom in heads if isinstance(atom, Limit) and atom.count == 1)
        roles = sorted({atom.role for atom in limits if atom.role.property not in theory.data_properties})
        self._roles = [role for role in roles if Predicate(role.property, 2) in facts]
        self._kinds: list[Ids] = []
        self._features: list[pl.Series] = []
        own = []
        for place, predicate in enumerate(self._own):
            keys = facts[predicate].keys
            nodes, values = unpack(keys if predicate.arity == 2 else keys << 32)
            own.append((nodes, place << 32 | values))
        self._add_level(own)
        while self._roles and self.depth < _DEEPEST:
            edges = []
            for place, role in enumerate(self._roles, len(self._own)):
                pairs = facts[Predicate(role.property, 2)]
                nodes, targets = unpack((pairs.inverse if role.inverted else pairs).keys)
                edges.append((nodes, place << 32 | self.of(targets, self.depth)))
            self._add_level(own + edges)
            if len(self._features[-1]) == len(self._features[-2]):
                break

    @property
    def depth(self) -> int:
        """Kinds of each depth up to this one split those of the depth before."""
        return len(self._kinds) - 1

    def of(self, nodes: Ids, depth: int) -> Ids:
        return self._kinds[depth][self._nodes.searchsorted(nodes)]

    def merged(self, groups: Iterable[Sequence[int]], depth: int) -> Facts:
        """For each group of kinds, a test individual that is of all of them."""
        keys: dict[Predicate, list[int]] = defaultdict(list)
        numbers = count(FIRST_TESTED)
        for kinds in groups:
            root = next(numbers)
            for kind in kinds:
                self._write(root, kind, depth, keys, iter(range(_LARGEST_TREE)), numbers)
        return {predicate: np.unique(found) for predicate, found in keys.items()}

    def _write(
        self,
        node: int,
        kind: int,
        depth: int,
        keys: dict[Predicate, list[int]],
        room: Iterator[int],
        numbers: Iterator[int],
    ) -> None:
        for feature in self._features[depth][kind].to_list():
            place, target = divmod(feature, 1 << 32)
            if place < len(self._own):
                keys[self._own[place]].append(node if self._own[place].arity == 1 else node << 32 | target)
            elif next(room, None) is not None:
                role, child = self._roles[place - len(self._own)], next(numbers)
                keys[Predicate(role.property, 2)].append(
                    child << 32 | node if role.inverted else node << 32 | child
                )
                self._write(child, target, depth - 1, keys, room, numbers)

    def _add_level(self, parts: list[tuple[Ids, Ids]]) -> None:
        nodes, features = (np.concatenate(columns) for columns in zip(*parts, strict=True))
        frame = pl.DataFrame({"node": nodes, "feature": features}).unique().sort("node", "feature")
        frame = frame.group_by("node", maintain_order=True).agg("feature")
        frame = frame.group_by("feature", maintain_order=True).agg("node")
        numbers = np.arange(len(frame)).repeat(frame["node"].list.len().to_numpy())
        self._kinds.append(unpack(np.sort(pack(frame["node"].explode().to_numpy(), numbers)))[1])
        self._features.append(frame["feature"])
