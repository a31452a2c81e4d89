"""Counts checks as a reasoner without a memory would make them: one for each fact that a run asks about.

The verdicts still come from the real reasoner, by whatever means and from whatever it remembers.
"""

from dataclasses import dataclass

from planner.knowledge import Knowledge
from planner.statistics import FactStatistics
from reasoning.atoms import DerivedAtom, Estimate, Table, Variable
from reasoning.premodel import Effort, Predicate
from reasoning.relation import EMPTY, Relation
from reasoning.terms import Ids, Mask

CHECK_ROWS = 1000
"""What a check counts for, in rows. It stands in for the measured times, which differ from run to run."""


class CountingKnowledge:
    """For one run. It knows only the verdicts that this run has asked for."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.terms, self.premodel, self.asserted = knowledge.terms, knowledge.premodel, knowledge.asserted
        self.clusters, self.implications = knowledge.clusters, knowledge.implications
        self.statistics = _FixedTimes(knowledge.statistics)
        self._knowledge = knowledge
        self._verdicts: dict[Predicate, tuple[Relation, Relation]] = {}

    def verdicts(self, predicate: Predicate, keys: Ids) -> tuple[Mask, Mask]:
        entailed, refuted = self._verdicts.get(predicate, (EMPTY, EMPTY))
        return entailed.contains(keys), refuted.contains(keys)

    def settle(self, predicate: Predicate, keys: Ids, effort: Effort) -> Mask:
        effort.facts_checked += len(keys)
        holds = self._knowledge.settle(predicate, keys, Effort())
        entailed, refuted = self._verdicts.get(predicate, (EMPTY, EMPTY))
        self._verdicts[predicate] = entailed | Relation(keys[holds]), refuted | Relation(keys[~holds])
        return holds


@dataclass(frozen=True, eq=False)
class CountingAtom:
    """A derived atom keeps its own memory, so each binding is charged the checks that the atom states."""

    atom: DerivedAtom

    @property
    def variables(self) -> frozenset[Variable]:
        return self.atom.variables

    @property
    def text(self) -> str:
        return self.atom.text

    def estimate(self, bound: frozenset[Variable]) -> Estimate:
        return self.atom.estimate(bound)

    def solve(self, given: Table, effort: Effort) -> Table:
        effort.facts_checked += round(given.rows * self.estimate(frozenset(given.columns)).checks)
        return self.atom.solve(given, Effort())


class _FixedTimes:
    lookup_seconds = 1.0
    check_seconds = float(CHECK_ROWS)

    def __init__(self, statistics: FactStatistics) -> None:
        self.individuals = statistics.individuals
        self.sizes, self.matches = statistics.sizes, statistics.matches
