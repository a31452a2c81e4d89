"""Reads the known and the possible facts of a predicate off what a builder found."""

from collections.abc import Sequence

import numpy as np

from reasoning.closures import Closures
from reasoning.logic.clauses import EVERYTHING, HUB, IS_SAME
from reasoning.logic.role_box import reachable
from reasoning.logic.theory import Theory
from reasoning.owl.expressions import Role
from reasoning.partition import Partition
from reasoning.premodel import Bounds, Effort, Predicate
from reasoning.relation import EMPTY, Relation, distinct, pack, unpack
from reasoning.rules.structure import Structure
from reasoning.terms import Ids


class View:
    """A structure's facts about the input's individuals, by their known representatives."""

    def __init__(self, theory: Theory, structure: Structure, known: Structure) -> None:
        self._theory = theory
        self._structure = structure
        self._known = known
        self._closures = Closures(theory, structure)
        aliases = structure.aliases
        chosen = (aliases.merged < HUB) & (known.aliases.representatives(aliases.merged) == aliases.merged)
        self._merged = Partition(aliases.merged[chosen], aliases.into[chosen])

    def facts(self, predicate: Predicate) -> Relation | None:
        """None for a closure that is too large to store."""
        if predicate == IS_SAME:
            everyone = _visible(self._structure[EVERYTHING], 1).keys
            alike = everyone if self._structure is self._known else distinct(self._merged.into)
            return self._spread(Relation(pack(alike, alike)), 2)
        relation = (
            self._closures.stored(predicate.term)
            if self._is_closure(predicate)
            else self._structure[predicate]
        )
        return (
            None if relation is None else self._spread(_visible(relation, predicate.arity), predicate.arity)
        )

    def holding(self, predicate: Predicate, candidates: Relation, effort: Effort) -> Relation:
        if self._is_closure(predicate):
            return candidates & self.paths(Role(predicate.term), candidates.firsts(), effort)
        return candidates & (self.facts(predicate) or EMPTY)

    def paths(self, role: Role, sources: Ids, effort: Effort, most: int | None = None) -> Relation:
        """The pairs of a non-simple role that start at these sorted, distinct individuals."""
        starts = self._merged.representatives(sources)
        which, targets = _visible(self._closures.derived(role, distinct(starts), effort, most), 2).successors(
            starts
        )
        if not len(self._merged):
            return Relation(pack(sources[which], targets))
        again, targets = self._merged.members(targets)
        return Relation.of(pack(sources[which][again], targets))

    def starts(self, role: Role) -> Relation:
        """Individuals with an edge that a pair of the role can begin with."""

        def first_steps(one: Role) -> list[Role]:
            found = self._theory.roles.composition(one)
            return [chain[0] for chain in (*found.wholes, *found.prefixes)]

        steps = (
            (self._structure[Predicate(name, 2)], inverted) for name, inverted in reachable(role, first_steps)
        )
        nodes = Relation.of_all((edges.inverse if inverted else edges).firsts() for edges, inverted in steps)
        return self._spread(_visible(nodes, 1), 1)

    def agrees(self, predicate: Predicate) -> bool:
        """Whether the structure is sure to add nothing to the known facts of a predicate."""
        return not len(self._merged) and self._reads_alike(predicate, self._known)

    def repeats(self, predicate: Predicate, earlier: "View") -> bool:
        """Whether a predicate is sure to have the facts that it had in an earlier structure."""
        read = EVERYTHING if predicate == IS_SAME else predicate
        unmerged = (
            self._structure.aliases is earlier._structure.aliases
            and self._known.aliases is earlier._known.aliases
        )
        return unmerged and self._reads_alike(read, earlier._structure)

    def _reads_alike(self, predicate: Predicate, other: Structure) -> bool:
        read = [predicate]
        if self._is_closure(predicate):
            read = [
                atom.predicate
                for rule in self._theory.chains.deriving([predicate.term])
                for atom in rule.body
            ]
        return all(self._structure[one] is other[one] for one in read)

    def _is_closure(self, predicate: Predicate) -> bool:
        return predicate.arity == 2 and predicate.term in self._theory.chains.closures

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


def bounds_of(predicate: Predicate, known: View, models: Sequence[View]) -> Bounds | None:
    """None for a closure that is too large to store."""
    if (certain := known.facts(predicate)) is None:
        return None
    possible = EMPTY
    for model in (model for model in models if not model.agrees(predicate)):
        if (facts := model.facts(predicate)) is None:
            return None
        possible |= facts - certain
    return Bounds(certain, possible)


def _visible(relation: Relation, arity: int) -> Relation:
    keys: Ids = relation.keys[: relation.keys.searchsorted(HUB << 32 * (arity - 1))]
    if arity == 2 and len(keys) and not (named := unpack(keys)[1] < HUB).all():
        keys = keys[np.flatnonzero(named)]
    return relation if len(keys) == len(relation) else Relation(keys)
