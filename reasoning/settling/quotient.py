"""Refutes a batch on the quotient of the data, in which each cluster is one individual.

Merging only adds equalities, so a model of the quotient is a model of the data, however the clusters were
drawn. A clash proves nothing; the clusters are then split by their neighbours, and tried again.
"""

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.hermit.abox import Abox
from reasoning.hermit.tableau import TooSlowError
from reasoning.logic.clauses import IN_GROUP, Limit
from reasoning.logic.theory import Theory
from reasoning.premodel import Predicate
from reasoning.relation import Relation, distinct, pack, unpack
from reasoning.scope import FactSet, links
from reasoning.settling.batch import Batch, Denial
from reasoning.settling.colours import Colours, both_ways
from reasoning.terms import Ids

_SPLITS = 2
_COUNTED_SPLITS = 4
WORTHWHILE = 0.6
"""The largest share of the individuals that a quotient may keep."""


def quotient(batch: Batch) -> None:
    if batch.tried.get("quotient") == len(batch.open):
        return
    batch.tried["quotient"] = len(batch.open)
    theory, keys = batch.denial.theory, batch.open.keys
    colours = clusters(theory, batch.facts)
    if batch.predicate.arity == 1:
        colours.set_apart(keys)
    else:
        colours.single_out(distinct(batch.individuals(keys)))
    edges = {one: pairs for one, pairs in links(theory, batch.facts).items() if one != IN_GROUP}
    before = 0
    for _ in range(_SPLITS + 1):
        split_counted(theory, batch.facts, colours)
        if colours.count() in (before, len(colours.nodes)) or colours.count() > WORTHWHILE * len(
            colours.nodes
        ):
            return
        before = colours.count()
        denied = _merged(theory, colours, batch.predicate, keys)
        denial = Denial(batch.theory, batch.tableau, batch.predicate, denied)
        abox = Abox(merged_facts(theory, batch.facts, colours))
        try:  # merging can make counting far harder than it was
            if denial.is_possible(abox, denied, batch.effort, seconds=1 + batch.size / 20_000):
                batch.decide(keys, entailed=False)
                return
        except TooSlowError:
            return
        colours.split_by_neighbours(both_ways(edges))


def clusters(theory: Theory, facts: FactSet) -> Colours:
    """By classes and values. Individuals that are said to differ from others stay themselves."""
    colours = Colours(facts)
    colours.split_by_values(
        {one: facts[one] for one in facts if one.arity == 2 and one.term in theory.data_properties}
    )
    if IN_GROUP in facts:
        colours.single_out(facts[IN_GROUP].firsts())
    return colours


def split_counted(theory: Theory, facts: FactSet, colours: Colours) -> None:
    """Merged individuals pool their successors, so those that are counted must be alike too."""
    limits = (atom for clause in theory.clauses for atom in clause.head if isinstance(atom, Limit))
    roles = sorted({atom.role for atom in limits if atom.role.property not in theory.data_properties})
    counted = [
        edges.inverse if role.inverted else edges
        for role in roles
        if (edges := facts.get(Predicate(role.property, 2)))
    ]
    for _ in range(_COUNTED_SPLITS):
        checkpoint()
        before = colours.count()
        colours.split_by_neighbours(counted)
        if colours.count() == before:
            return


def merged_facts(theory: Theory, facts: FactSet, colours: Colours) -> FactSet:
    return {one: Relation(_merged(theory, colours, one, relation.keys)) for one, relation in facts.items()}


def _merged(theory: Theory, colours: Colours, predicate: Predicate, keys: Ids) -> Ids:
    if predicate.arity == 1:
        return distinct(colours.representatives(keys))
    firsts, seconds = unpack(keys)
    if predicate == IN_GROUP or predicate.term in theory.data_properties:
        return distinct(pack(colours.representatives(firsts), seconds))
    return distinct(pack(*np.split(colours.representatives(np.concatenate((firsts, seconds))), 2)))
