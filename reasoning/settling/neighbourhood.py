"""Proves a fact from the known facts around its individuals. What a part entails, the whole entails."""

import numpy as np

from reasoning.hermit.abox import Abox
from reasoning.logic.clauses import EVERYTHING, IN_GROUP
from reasoning.relation import Relation
from reasoning.scope import among, links
from reasoning.settling.batch import Batch
from reasoning.settling.colours import both_ways

_RADIUS = 3
_LARGEST = 150
_FAILURES = 8
WORTHWHILE = 0.25
"""The largest share of the individuals that a neighbourhood may hold."""


def neighbourhood(batch: Batch) -> None:
    theory, facts = batch.denial.theory, batch.facts
    edges = both_ways({one: pairs for one, pairs in links(theory, facts).items() if one != IN_GROUP})
    anchors = batch.models.known.structure.aliases.representatives(
        np.array(sorted(theory.anchors), dtype=np.int64)
    )
    failures = 0
    for key in batch.open.keys[:, None]:
        nodes = frontier = Relation.of(batch.individuals(key))
        for _ in range(_RADIUS):
            reached = [relation.successors(frontier.keys)[1] for relation in edges]
            # A hub with more neighbours than there is room for is passed by, not cut at random.
            frontier = (
                Relation.of_all(found for found in reached if len(found) + len(nodes) <= _LARGEST) - nodes
            )
            nodes |= frontier
        nodes |= Relation.of(anchors)
        too_large = len(nodes) > WORTHWHILE * len(facts[EVERYTHING])
        if too_large or batch.denial.is_possible(Abox(among(theory, facts, nodes)), key, batch.effort):
            failures += 1
        else:
            batch.decide(key, entailed=True)
            failures = max(0, failures - 1)
        if failures >= _FAILURES:
            return
