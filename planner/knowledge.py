"""What the executor needs from a reasoner."""

from typing import Protocol

from planner.statistics import Clustering, FactStatistics
from reasoning.asserted import AssertedIndex
from reasoning.implications import Implications
from reasoning.premodel import Effort, Predicate, PreModel
from reasoning.terms import Ids, Mask, Terms


class Knowledge(Protocol):
    """A fact's key is its individual's id, or its packed pair. Facts are about representatives."""

    @property
    def terms(self) -> Terms: ...

    @property
    def premodel(self) -> PreModel: ...

    @property
    def asserted(self) -> AssertedIndex: ...

    @property
    def statistics(self) -> FactStatistics: ...

    @property
    def clusters(self) -> Clustering: ...

    @property
    def implications(self) -> Implications: ...

    def verdicts(self, predicate: Predicate, keys: Ids) -> tuple[Mask, Mask]:
        """Which possible facts are remembered as entailed, and which as refuted. Keys may repeat."""

    def settle(self, predicate: Predicate, keys: Ids, effort: Effort) -> Mask:
        """Which of a batch of possible facts are entailed. Keys are sorted and distinct."""
