"""Kollia and Glimm's clusters: individuals, and pairs of them, that look alike in the pre-model.

A label is the set of classes of an individual, or of properties of a pair, with known and possible facts
told apart. Only edges between individuals count: data values and `owl:sameAs` are in no label.

A label is held as the sum of one random 64-bit number for each of its members. Should two sums collide,
two clusters merge. That can cost a good plan but never an answer, since nothing is decided by likeness.
"""

import numpy as np
from numpy.typing import NDArray

from reasoning.premodel import PreModel
from reasoning.relation import NO_IDS, Relation, distinct, pack, run_starts, unpack
from reasoning.terms import Ids

_Numbers = NDArray[np.int32]
_MIXER = 0x2545F4914F6CDD1D


class Clusters:
    """Numbers each kind of cluster from 1. Terms that are no individuals share the number 0."""

    def __init__(self, premodel: PreModel) -> None:
        self._aliases = premodel.aliases
        individuals = premodel.individuals.keys
        # One slot past the last individual stands for every higher id.
        slots = int(individuals[-1]) + 2 if len(individuals) else 1
        is_individual = np.zeros(slots, dtype=bool)
        is_individual[individuals] = True

        classes, outgoing, incoming = np.zeros((3, slots), dtype=np.int64)
        edges, edge_marks = [NO_IDS], [NO_IDS]
        filled = [
            (predicate, relation.keys)
            for predicate, bounds in premodel.facts.items()
            for relation in (bounds.known, bounds.possible)
            if len(relation) and predicate != (premodel.same_as, 2)
        ]
        marks = np.random.default_rng(0).integers(-(2**63), 2**63, len(filled))
        for (predicate, keys), mark in zip(filled, marks, strict=True):
            if predicate.arity == 1:
                classes[np.minimum(keys, slots - 1)] += mark
                continue
            firsts, seconds = unpack(keys)
            inside = is_individual.take(firsts, mode="clip") & is_individual.take(seconds, mode="clip")
            # An index that repeats is added to once, which is what a set of properties needs.
            outgoing[firsts[inside]] += mark
            incoming[seconds[inside]] += mark
            edges.append(keys[inside])
            edge_marks.append(np.full(len(edges[-1]), mark))

        self._classes = _by_id(classes, individuals)
        self._successors = _by_id(classes + outgoing, individuals)
        self._predecessors = _by_id(classes + incoming, individuals)
        self._class_count = int(self._classes.max())
        self._edges, labels = _sum_by_key(np.concatenate(edges), np.concatenate(edge_marks))
        self._edge_clusters = _numbered(labels + self._class_pairs(*unpack(self._edges.keys)) * _MIXER)
        self._edge_count = int(self._edge_clusters.max(initial=0))

    def by_classes(self, ids: Ids) -> Ids:
        """Equal for individuals with the same classes."""
        return self._look_up(self._classes, ids)

    def by_successors(self, ids: Ids) -> Ids:
        """Equal for individuals with the same classes, and successors by the same properties."""
        return self._look_up(self._successors, ids)

    def by_predecessors(self, ids: Ids) -> Ids:
        """Equal for individuals with the same classes, and predecessors by the same properties."""
        return self._look_up(self._predecessors, ids)

    def by_pairs(self, firsts: Ids, seconds: Ids) -> Ids:
        """Equal for pairs with the same classes at each end and the same properties between them.

        Pairs that no property relates are numbered after all others.
        """
        firsts, seconds = self._aliases.representatives(firsts), self._aliases.representatives(seconds)
        unrelated = self._edge_count + 1 + self._class_pairs(firsts, seconds)
        if not len(self._edges):
            return unrelated
        keys = pack(firsts, seconds)
        at = self._edges.keys.searchsorted(keys)
        related = self._edges.keys.take(at, mode="clip") == keys
        return np.where(related, self._edge_clusters.take(at, mode="clip"), unrelated)

    def summary(self) -> dict[str, int]:
        """How many clusters there are of each kind. Of pairs, only the related ones count."""
        return {
            "class": self._class_count,
            "successor": int(self._successors.max()),
            "predecessor": int(self._predecessors.max()),
            "pair": self._edge_count,
        }

    def _look_up(self, numbers: _Numbers, ids: Ids) -> Ids:
        return numbers.take(self._aliases.representatives(ids), mode="clip").astype(np.int64)

    def _class_pairs(self, firsts: Ids, seconds: Ids) -> Ids:
        of_firsts = self._classes.take(firsts, mode="clip").astype(np.int64)
        return of_firsts * (self._class_count + 1) + self._classes.take(seconds, mode="clip")


def _numbered(labels: Ids) -> _Numbers:
    return (distinct(labels).searchsorted(labels) + 1).astype(np.int32)


def _by_id(labels: Ids, individuals: Ids) -> _Numbers:
    numbers = np.zeros(len(labels), dtype=np.int32)
    numbers[individuals] = _numbered(labels[individuals])
    return numbers


def _sum_by_key(keys: Ids, values: Ids) -> tuple[Relation, Ids]:
    order = keys.argsort(kind="stable")  # the keys are a few sorted runs, which this merges
    ordered = keys[order]
    starts = np.flatnonzero(run_starts(ordered))
    return Relation(ordered[starts]), np.add.reduceat(values[order], starts)
