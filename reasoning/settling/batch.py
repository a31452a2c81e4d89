"""A batch of possible facts on its way through the steps."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from reasoning.builders import Models
from reasoning.hermit.abox import Abox
from reasoning.hermit.tableau import Tableau
from reasoning.logic.clauses import fresh_symbol
from reasoning.logic.clausify import extend
from reasoning.logic.theory import Theory
from reasoning.owl.axioms import SubClassOf
from reasoning.owl.expressions import Role, only
from reasoning.premodel import Effort, Predicate
from reasoning.relation import Relation, distinct, unpack
from reasoning.rules.structure import Structure
from reasoning.scope import FactSet, relevant
from reasoning.terms import Ids


class Denial:
    """Says that some facts of one predicate do not hold."""

    def __init__(self, theory: Theory, tableau: Tableau, predicate: Predicate, keys: Ids) -> None:
        self._tableau = tableau
        self._predicate = predicate
        self._paths: dict[int, tuple[int, int]] = {}
        self.theory = theory
        if predicate.arity == 2 and predicate.term in theory.roles.non_simple:
            # The tableau holds no derived edge: each subject sends a class along the property instead.
            self._paths = {one: (fresh_symbol(), fresh_symbol()) for one in distinct(keys >> 32).tolist()}
            role = Role(predicate.term)
            self.theory = extend(
                theory, [SubClassOf(sent, only(role, got)) for sent, got in self._paths.values()]
            )

    def is_possible(self, abox: Abox, keys: Ids, effort: Effort, seconds: float | None = None) -> bool:
        """Whether some model of the facts in `abox` has none of these."""
        assumed, denied = self.facts(keys)
        return self._tableau.satisfiable(
            self.theory, abox, effort, assumed=assumed, denied=denied, seconds=seconds
        )

    def facts(self, keys: Ids) -> tuple[dict[Predicate, Ids], dict[Predicate, Ids]]:
        """What to assume and what to deny."""
        if not self._paths:
            return {}, {self._predicate: keys}
        subjects, objects = unpack(keys)
        paths = {one: self._paths[one] for one in distinct(subjects).tolist()}
        assumed = {Predicate(sent, 1): np.array([one]) for one, (sent, _) in paths.items()}
        return assumed, {Predicate(got, 1): objects[subjects == one] for one, (_, got) in paths.items()}


@dataclass(eq=False)
class Batch:
    theory: Theory
    models: Models
    tableau: Tableau
    predicate: Predicate
    open: Relation
    effort: Effort
    remember: Callable[[Predicate, Relation, bool], None]
    refute_missing: Callable[[Structure], None]
    """Takes a model, and refutes every possible fact that it lacks, of any predicate."""
    tried: dict[str, int] = field(default_factory=dict)

    def decide(self, keys: Ids, entailed: bool) -> None:
        self.remember(self.predicate, Relation.of(keys), entailed)

    def individuals(self, keys: Ids) -> Ids:
        if self.predicate.arity == 1:
            return keys
        subjects, objects = unpack(keys)
        return (
            subjects
            if self.predicate.term in self.theory.data_properties
            else np.concatenate((subjects, objects))
        )

    @cached_property
    def denial(self) -> Denial:
        return Denial(self.theory, self.tableau, self.predicate, self.open.keys)

    @cached_property
    def facts(self) -> FactSet:
        """The known facts that can bear on the batch."""
        return relevant(self.denial.theory, self.models.known.structure.named_facts(), also=[self.predicate])

    @cached_property
    def size(self) -> int:
        return sum(map(len, self.facts.values()))
