"""Reads the known and the possible facts of a predicate off what a builder found."""

from collections.abc import Iterable, Sequence

import numpy as np

from reasoning.logic.clauses import EVERYTHING, HUB, IS_SAME
from reasoning.logic.theory import Theory
from reasoning.partition import Partition
from reasoning.premodel import Bounds, Predicate
from reasoning.relation import EMPTY, Relation, pack, unpack
from reasoning.rules.closure import Closure
from reasoning.rules.program import Program
from reasoning.rules.structure import Structure
from reasoning.terms import Ids


class View:
    """A structure's facts about the input's individuals, by their known representatives."""

    def __init__(self, theory: Theory, structure: Structure, known: Structure) -> None:
        self._theory = theory
        self._structure = structure
        self._known = known
        self._closed: Structure | None = None
        aliases = structure.aliases
        chosen = (aliases.merged < HUB) & (known.aliases.representatives(aliases.merged) == aliases.merged)
        self._merged = Partition(aliases.merged[chosen], aliases.into[chosen])

    def facts(self, predicate: Predicate) -> Relation:
        if predicate == IS_SAME:
            everything = self.facts(EVERYTHING).keys if self._structure is self._known else self._merged.into
            return self._spread(Relation.of(pack(everything, everything)), 2)
        if predicate.arity == 2 and predicate.term in self._theory.chains.closures:
            closure = self._theory.chains.closures[predicate.term]
            relation = self._with_closures()[Predicate(closure.property, 2)]
            relation = relation.inverse if closure.inverted else relation
        else:
            relation = self._structure[predicate]
        return self._spread(_visible(relation, predicate.arity), predicate.arity)

    def agrees(self, predicate: Predicate) -> bool:
        """Whether the structure is sure to add nothing to the known facts of a predicate."""
        if len(self._merged):
            return False
        read = [predicate]
        if predicate.arity == 2 and predicate.term in self._theory.chains.closures:
            read = [
                atom.predicate
                for rule in self._theory.chains.deriving([predicate.term])
                for atom in rule.body
            ]
        return all(self._structure[one] is self._known[one] for one in read)

    def _with_closures(self) -> Structure:
        if self._closed is None:
            rules = self._theory.chains.deriving(name for name in self._theory.chains.closures if name < HUB)
            closure = Closure(Program(rules, self._theory.literals), self._structure.copy())
            closure.adopt(rules)
            closure.run()
            self._closed = closure.structure
        return self._closed

    def _spread(self, relation: Relation, arity: int) -> Relation:
        """Where the structure merged individuals by choice, each of them has the facts of all."""
        if not len(self._merged):
            return relation
        if arity == 1:
            return Relation.of(self._merged.members(relation.keys)[1])
        firsts, seconds = unpack(relation.keys)
        rows, firsts = self._merged.members(firsts)
        rows, seconds = self._merged.members(seconds[rows])
        return Relation.of(pack(firsts[rows], seconds))


def bounds_of(
    predicates: Iterable[Predicate], known: View, models: Sequence[View]
) -> dict[Predicate, Bounds]:
    found = {}
    for predicate in predicates:
        certain, possible = known.facts(predicate), EMPTY
        for model in models:
            if not model.agrees(predicate):
                possible |= model.facts(predicate) - certain
        found[predicate] = Bounds(certain, possible)
    return found


def _visible(relation: Relation, arity: int) -> Relation:
    keys: Ids = relation.keys[: relation.keys.searchsorted(HUB << 32 * (arity - 1))]
    if arity == 2 and len(keys) and not (named := unpack(keys)[1] < HUB).all():
        keys = keys[np.flatnonzero(named)]
    return relation if len(keys) == len(relation) else Relation(keys)
