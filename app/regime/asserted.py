"""Simple entailment: a pattern matches the asserted triples and nothing else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from app.regime.bindings import ABSENT, triple_atom, visible
from app.sparql.source import Term, TriplePattern
from planner.executor import execute
from planner.interface import Planner
from planner.record import Record
from planner.registry import DEFAULT_PLANNER
from reasoning.asserted import AssertedIndex
from reasoning.atoms import Table
from reasoning.clusters import Clusters
from reasoning.dataset import Triples
from reasoning.implications import Implications
from reasoning.partition import Partition
from reasoning.premodel import Effort, Predicate, PreModel
from reasoning.relation import EMPTY
from reasoning.statistics import Statistics
from reasoning.terms import Ids, Mask, Terms

_NO_FACTS = PreModel({}, EMPTY, Partition(), same_as=ABSENT)
_NO_STATISTICS = Statistics(_NO_FACTS, check_seconds=0.0)
_NO_CLUSTERS = Clusters(_NO_FACTS)
_NO_IMPLICATIONS = Implications()


class AssertedGraph:
    def __init__(
        self,
        terms: Terms,
        triples: Triples | AssertedIndex,
        planner: Planner = DEFAULT_PLANNER,
        record: Record | None = None,
    ) -> None:
        """Give an index, not triples, to share its lazily built parts between requests."""
        index = triples if isinstance(triples, AssertedIndex) else AssertedIndex(triples)
        self._knowledge = _TriplesOnly(terms, index)
        self._planner = planner
        self.record = Record(planner.name) if record is None else record

    def match(
        self,
        patterns: Sequence[TriplePattern],
        given: Table,
        text_of: Callable[[int], Term],
        limit: int | None = None,
    ) -> Table:
        atoms = [triple_atom(pattern, self._knowledge.terms) for pattern in patterns]
        return visible(execute(atoms, self._knowledge, self._planner, self.record, given=given, limit=limit))


@dataclass(frozen=True, eq=False)
class _TriplesOnly:
    """Knowledge with an empty pre-model, in which no fact is entailed."""

    terms: Terms
    asserted: AssertedIndex
    premodel: PreModel = _NO_FACTS
    statistics: Statistics = _NO_STATISTICS
    clusters: Clusters = _NO_CLUSTERS
    implications: Implications = _NO_IMPLICATIONS

    def verdicts(self, predicate: Predicate, keys: Ids) -> tuple[Mask, Mask]:
        return np.zeros(len(keys), dtype=bool), np.ones(len(keys), dtype=bool)

    def settle(self, predicate: Predicate, keys: Ids, effort: Effort) -> Mask:
        return np.zeros(len(keys), dtype=bool)
