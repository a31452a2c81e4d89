"""The ways to fill the placeholders of some claims so that all of them are entailed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reasoning.logic.negation_normal_form import normal
from reasoning.owl.axioms import SubClassOf
from reasoning.owl.expressions import NOTHING, THING, TOP_OBJECT
from reasoning.relation import Relation
from reasoning.schema.claims import Claim
from reasoning.schema.inquiry import Inquiry
from reasoning.schema.names import Names, Sort
from reasoning.schema.prover import Prover
from reasoning.schema.templates import Assignment, Filling, Occurrence, occurrences
from reasoning.schema.walk import Slot, Walk, slots_of
from reasoning.terms import Ids, Mask

_MOST_TESTS = 2_000_000


@dataclass(frozen=True)
class Question:
    names: Names
    prover: Prover
    claims: Sequence[Claim]
    inquiry: Inquiry

    def is_entailed(self) -> bool:
        """For claims with no placeholder."""
        return all(self.prover.decide(self.claims, self.inquiry))

    def solutions(self, given: Mapping[int, Ids], sorts: Mapping[int, Sort]) -> dict[int, Ids]:
        """A column for each placeholder. `sorts` has them all, as some may occur in no claim."""
        found = [one for claim in self.claims for one in occurrences(claim)]
        found = [one._replace(sort=sorts[one.name]) if _is_retyped(one, sorts) else one for one in found]
        unused = sorts.keys() - {one.name for one in found}
        found += (Occurrence(name, sorts[name], True) for name in sorted(unused))
        slots = [self._marked(slot, found) for slot in slots_of(found, given, self.names, self.prover)]
        bounded = self.inquiry.checks and all(one.name != TOP_OBJECT for one in found)
        walk = Walk(self.names, self.prover, self._holds, _MOST_TESTS)
        return (replace(walk, admits=self._admits) if bounded else walk).fillings(slots, given)

    def _holds(self, assignments: list[Assignment]) -> list[bool]:
        fillings = [Filling(self.names, values) for values in assignments]
        rows = list(range(len(fillings)))
        for claim in self.claims:
            verdicts = self.prover.decide([fillings[row].claim(claim) for row in rows], self.inquiry)
            rows = [row for row, verdict in zip(rows, verdicts, strict=True) if verdict]
        passed = set(rows)
        return [row in passed for row in range(len(fillings))]

    def _marked(self, slot: Slot, found: list[Occurrence]) -> Slot:
        if slot.sort is not Sort.INDIVIDUAL:
            return replace(slot, alike=all(map(self.prover.is_never_met, self.claims)))
        # A counter-example that nothing links to the data meets no individual, whichever is named.
        linked = any(
            one.name == TOP_OBJECT or (one.sort is Sort.INDIVIDUAL and not one.positive) for one in found
        )
        apart = not linked and not self.prover.theory.anchors
        return replace(slot, alike=apart and slot.positive is True and self.inquiry.checks)

    def _admits(self, values: Assignment, slot: Slot) -> Mask | None:
        """A class that the superclass cannot do without has members in every model of the subclass."""
        match self.claims:
            case [SubClassOf(sub, sup), *_] if slot.sort is Sort.CLASS and slot.positive:
                filling = Filling(self.names, {**values, slot.placeholder: self.names.nothing})
                sub = normal(Filling(self.names, values).expression(sub, larger=False))
                if sub != NOTHING and normal(filling.expression(sup)) == NOTHING:
                    sketch = self.prover.sketch(sub, self.inquiry.effort)
                    if sketch is not None:
                        classes = Relation.of(self.names.class_terms(np.array([THING, *sketch.classes])))
                        return classes.contains(slot.names)
        return None


def _is_retyped(occurrence: Occurrence, sorts: Mapping[int, Sort]) -> bool:
    """A key does not say which of its properties are data properties."""
    return occurrence.sort is Sort.OBJECT_PROPERTY and sorts.get(occurrence.name) is Sort.DATA_PROPERTY
