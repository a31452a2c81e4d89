"""Proves class facts from a tree of premises, once for all the individuals that have them.

The tree is unfolded from one individual's known facts. If HermiT finds that its root must be in the class,
then so must every individual onto which the tree maps: entailment is monotonic, and is kept by
homomorphisms. Which individuals those are is worked out by joins, never by likeness.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.hermit.abox import Abox
from reasoning.logic.clauses import EVERYTHING, IN_GROUP
from reasoning.premodel import Predicate
from reasoning.relation import EMPTY, Relation, distinct, pack
from reasoning.scope import among, links
from reasoning.settling.batch import Batch
from reasoning.settling.colours import Colours, both_ways
from reasoning.terms import FIRST_WITNESS, Ids, Mask

_DEEPEST = 2
_LARGEST = 200
_FAILURES = 8
_WORTH_PRUNING = 50
_FIRST_COPY = FIRST_WITNESS + (FIRST_WITNESS >> 1)  # groups are numbered among the witnesses below


@dataclass(frozen=True)
class _Fixed:
    """A value, or an individual that the axioms name."""

    node: int


@dataclass(frozen=True)
class _Link:
    predicate: Predicate
    inverted: bool
    target: _Tree | _Fixed


@dataclass(frozen=True)
class _Tree:
    premises: tuple[Predicate | _Link, ...]


def premises(batch: Batch) -> None:
    if batch.predicate.arity != 1:
        return
    prover = _Prover(batch)
    for depth in range(_DEEPEST + 1):
        failures = 0
        keys = batch.open.keys
        _, firsts, sizes = np.unique(prover.colours.of(keys), return_index=True, return_counts=True)
        for sample in keys[firsts[np.argsort(-sizes, kind="stable")]].tolist():
            checkpoint()
            if failures >= _FAILURES or not batch.open.contains(np.array([sample]))[0]:
                continue
            tree = prover.unfold(sample, depth, [_LARGEST])
            if not prover.proves(tree):
                failures += 1
                continue
            if len(batch.open) - prover.covered(tree, batch.open.keys).sum() >= _WORTH_PRUNING:
                tree = _pruned(tree, prover.proves)
            batch.decide(batch.open.keys[prover.covered(tree, batch.open.keys)], entailed=True)
            failures = max(0, failures - 1)
        if not len(batch.open) or not prover.edges:
            return
        prover.colours.split_by_neighbours(both_ways(prover.edges))


class _Prover:
    def __init__(self, batch: Batch) -> None:
        theory, facts = batch.theory, batch.facts
        self._batch = batch
        self._values = {
            one: facts[one] for one in facts if one.arity == 2 and one.term in theory.data_properties
        }
        self.edges = {one: pairs for one, pairs in links(theory, facts).items() if one != IN_GROUP}
        self.colours = Colours(facts)
        anchors = batch.models.known.structure.aliases.representatives(
            np.array(sorted(theory.anchors), dtype=np.int64)
        )
        self._anchors = set(anchors.tolist())
        self._fixed = among(theory, facts, Relation.of(anchors))

    def unfold(self, node: int, depth: int, room: list[int]) -> _Tree:
        """One child for each property and colour, while there is `room`."""
        ids = np.array([node])
        found: list[Predicate | _Link] = [
            one for one, members in self._batch.facts.items() if one.arity == 1 and members.contains(ids)[0]
        ]
        for predicate, values in self._values.items():
            found += (
                _Link(predicate, False, _Fixed(value))
                for value in values.successors(ids)[1][:_LARGEST].tolist()
            )
        for predicate, relation in self.edges.items() if depth else ():
            for inverted in (False, True):
                targets = (relation.inverse if inverted else relation).successors(ids)[1]
                for target in targets[np.unique(self.colours.of(targets), return_index=True)[1]].tolist():
                    if room[0] > 0:
                        room[0] -= 1
                        child = (
                            _Fixed(target)
                            if target in self._anchors
                            else self.unfold(target, depth - 1, room)
                        )
                        found.append(_Link(predicate, inverted, child))
        return _Tree(tuple(found))

    def proves(self, tree: _Tree) -> bool:
        keys: dict[Predicate, list[int]] = defaultdict(list)
        root = _write(tree, keys, count(_FIRST_COPY))
        facts = dict(self._fixed)
        for predicate, found in keys.items():
            facts[predicate] = facts.get(predicate, EMPTY) | Relation.of(np.array(found))
        return not self._batch.denial.is_possible(Abox(facts), np.array([root]), self._batch.effort)

    def covered(self, tree: _Tree, nodes: Ids) -> Mask:
        """Which of the nodes have all the premises."""
        rows, facts = np.arange(len(nodes)), self._batch.facts
        for premise in tree.premises:
            if isinstance(premise, Predicate):
                rows = rows[facts[premise].contains(nodes[rows])]
                continue
            edges = facts[premise.predicate].inverse if premise.inverted else facts[premise.predicate]
            if isinstance(premise.target, _Fixed):
                rows = rows[edges.contains(pack(nodes[rows], np.full(len(rows), premise.target.node)))]
            else:
                which, targets = edges.successors(nodes[rows])
                children = distinct(targets)
                fitting = Relation(children[self.covered(premise.target, children)])
                rows = rows[distinct(which[fitting.contains(targets)])]
        found = np.zeros(len(nodes), dtype=bool)
        found[rows] = True
        return found


def _write(tree: _Tree, keys: dict[Predicate, list[int]], numbers: Iterator[int]) -> int:
    node = next(numbers)
    keys[EVERYTHING].append(node)
    for premise in tree.premises:
        if isinstance(premise, Predicate):
            keys[premise].append(node)
        else:
            other = (
                premise.target.node
                if isinstance(premise.target, _Fixed)
                else _write(premise.target, keys, numbers)
            )
            keys[premise.predicate].append(other << 32 | node if premise.inverted else node << 32 | other)
    return node


def _pruned(tree: _Tree, proves: Callable[[_Tree], bool]) -> _Tree:
    """Without the premises that the proof can do without, so that it covers more individuals."""
    kept = list(tree.premises)
    size = len(kept)
    while size > 1:
        size = (size + 1) // 2
        for start in reversed(range(0, len(kept), size)):
            if proves(_Tree(tuple(fewer := kept[:start] + kept[start + size :]))):
                kept = fewer
    for place, premise in enumerate(kept):
        if isinstance(premise, _Link) and isinstance(premise.target, _Tree):

            def with_child(child: _Tree, place: int = place, link: _Link = premise) -> bool:
                return proves(_Tree((*kept[:place], replace(link, target=child), *kept[place + 1 :])))

            kept[place] = replace(premise, target=_pruned(premise.target, with_child))
    return _Tree(tuple(kept))
