"""The part of the known facts that a tableau run needs.

Known facts are closed under every clause that reads one edge alone. So an edge of a property that no other
clause reads can be added to any model of the rest, and is left out. Where no clause names an individual and
there is no key or rule, models of unconnected parts can be put side by side, so each part stands alone.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from reasoning.logic.clauses import EVERYTHING, IN_GROUP
from reasoning.logic.theory import Theory
from reasoning.partition import Partition
from reasoning.premodel import Predicate
from reasoning.relation import EMPTY, NO_IDS, Relation, unpack
from reasoning.terms import Ids

FactSet = Mapping[Predicate, Relation]


def relevant(theory: Theory, facts: FactSet, also: Iterable[Predicate] = ()) -> FactSet:
    wanted = {IN_GROUP, *also}
    return {
        predicate: relation
        for predicate, relation in facts.items()
        if predicate.arity == 1 or predicate in wanted or predicate.term in theory.constrained
    }


def links(theory: Theory, facts: FactSet) -> FactSet:
    """The edges between individuals, and to their groups."""
    return {
        one: pairs
        for one, pairs in facts.items()
        if one.arity == 2 and one.term not in theory.data_properties
    }


def among(theory: Theory, facts: FactSet, nodes: Relation) -> FactSet:
    """The facts about these individuals alone, with their values and groups."""
    found = {}
    for predicate, relation in facts.items():
        if predicate.arity == 1:
            keys = (relation & nodes).keys
        else:
            which, targets = relation.successors(nodes.keys)
            keys = nodes.keys[which] << 32 | targets
            if predicate != IN_GROUP and predicate.term not in theory.data_properties:
                keys = keys[nodes.contains(targets)]
        if len(keys):
            found[predicate] = Relation(keys)
    return found


class Parts:
    """The connected parts of some facts."""

    def __init__(self, theory: Theory, facts: FactSet) -> None:
        self.everything = facts.get(EVERYTHING, EMPTY)
        self._partition = None
        if theory.is_local:
            pairs = np.concatenate([NO_IDS, *(relation.keys for relation in links(theory, facts).values())])
            self._partition = Partition().joined(*unpack(pairs))

    def around(self, nodes: Ids) -> Relation:
        """The individuals of the parts that hold these nodes."""
        if self._partition is None:
            return self.everything
        parts = Relation.of(self._partition.representatives(nodes))
        return Relation.of(self._partition.members(parts.keys)[1]) & self.everything
