"""What one theory entails: bounds on its predicates, and verdicts on the facts between them."""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from reasoning.bounds import View, bounds_of
from reasoning.builders import Models
from reasoning.deadline import checkpoint, holding
from reasoning.hermit.tableau import Tableau
from reasoning.logic.clauses import IS_SAME
from reasoning.logic.theory import Theory
from reasoning.owl.expressions import Role
from reasoning.premodel import Bounds, Effort, Predicate
from reasoning.relation import EMPTY, Relation, flip
from reasoning.rules.structure import Structure
from reasoning.settling.batch import Batch
from reasoning.settling.neighbourhood import neighbourhood
from reasoning.settling.other_model import other_model
from reasoning.settling.premises import premises
from reasoning.settling.quotient import quotient
from reasoning.settling.whole import whole
from reasoning.tallies import tally_lookup
from reasoning.terms import Ids, Mask

STEPS: tuple[Callable[[Batch], None], ...] = (other_model, quotient, premises, neighbourhood, quotient, whole)
"""Cheapest first. The quotient comes again once entailed facts, which make it clash, are out of the batch."""


class Knowledge:
    def __init__(
        self,
        theory: Theory,
        models: Models,
        tableau: Tableau,
        predicates: Iterable[Predicate],
        ready: "Mapping[Predicate, Bounds | None] | Knowledge | None" = None,
    ) -> None:
        """`ready` spares work: bounds that were saved, or the knowledge from before some facts were added."""
        self.theory = theory
        self.models = models
        self.tableau = tableau
        known = models.known.structure
        self._known = View(theory, known, known)
        self._parts = [View(theory, part, known) for part in models.parts]
        kept = self._unchanged(ready) if isinstance(ready, Knowledge) else ready or {}
        found = {
            one: kept[one] if one in kept else bounds_of(one, self._known, self._parts) for one in predicates
        }
        self.bounds = {predicate: bounds for predicate, bounds in found.items() if bounds is not None}
        self.unstored = [predicate for predicate, bounds in found.items() if bounds is None]
        """Non-simple properties with too many pairs to store. `derive` gives their bounds."""
        self.elsewhere: Callable[[Batch], None] | None = None
        """Takes over what it can of the last step, on other machines."""
        self.decided: Counter[str] = Counter()
        """How many facts each step has decided."""
        self._verdicts: dict[tuple[Predicate, bool], Relation] = {}
        if isinstance(ready, Knowledge):  # more facts keep what was entailed, and may entail what was not
            self._verdicts = {key: facts for key, facts in ready.remembered().items() if key[1]}
        self._lock = threading.Lock()

    def remembered(self) -> dict[tuple[Predicate, bool], Relation]:
        """The facts that have been settled, by their predicate and verdict."""
        return self._verdicts.copy()

    def recall(self, verdicts: Mapping[tuple[Predicate, bool], Relation]) -> None:
        """Take over verdicts from another process, before the first query."""
        self._verdicts = dict(verdicts)

    def derive(self, role: Role, sources: Ids, effort: Effort, most: int | None = None) -> Bounds:
        """The bounds of a non-simple role, for the pairs that start at these sorted, distinct individuals."""
        known, possible = self._known.paths(role, sources, effort, most), EMPTY
        for part in self._parts:
            if not part.agrees(Predicate(role.property, 2)):
                possible |= part.paths(role, sources, effort, most) - known
        return Bounds(known, possible)

    def starts(self, role: Role) -> Relation:
        """Holds every individual at which a pair of a non-simple role starts."""
        return Relation.of_all(view.starts(role).keys for view in (self._known, *self._parts))

    def verdicts(self, predicate: Predicate, keys: Ids) -> tuple[Mask, Mask]:
        """Which of these possible facts are by now known to be entailed, and which not to be."""
        entailed, refuted = (self._verdicts.get((predicate, verdict), EMPTY) for verdict in (True, False))
        return entailed.contains(keys), refuted.contains(keys)

    def settle(self, predicate: Predicate, keys: Ids, effort: Effort) -> Mask:
        """Which of these possible facts are entailed."""
        is_remembered = not len(self._undecided(predicate, Relation.of(keys)))
        if len(keys):
            tally_lookup("verdicts", is_remembered)
        if not is_remembered:
            with holding(self._lock):
                self._settle(predicate, self._undecided(predicate, Relation.of(keys)), effort)
        return self.verdicts(predicate, keys)[0]

    def by_definition(self, predicate: Predicate, keys: Ids, effort: Effort) -> Mask:
        """Which of any facts are entailed, by the last step alone. Nothing is remembered."""
        entailed = []

        def note(_: Predicate, decided: Relation, verdict: bool) -> None:
            entailed.extend([decided.keys] * verdict)

        whole(
            Batch(
                self.theory,
                self.models,
                self.tableau,
                predicate,
                Relation.of(keys),
                effort,
                note,
                lambda _: None,
            )
        )
        return Relation.of_all(entailed).contains(keys)

    def _settle(self, predicate: Predicate, facts: Relation, effort: Effort) -> None:
        def remember(about: Predicate, decided: Relation, entailed: bool) -> None:
            if about == IS_SAME:
                decided |= Relation.of(flip(decided.keys))
            self._verdicts[about, entailed] = self._verdicts.get((about, entailed), EMPTY) | decided
            if about == predicate:
                batch.open -= decided

        def refute_missing(model: Structure) -> None:
            view = View(self.theory, model, self.models.known.structure)
            candidates = {predicate: facts} | {
                about: bounds.possible for about, bounds in self.bounds.items()
            }
            for about, possible in candidates.items():
                if len(possible := self._undecided(about, possible)):
                    remember(about, possible - view.holding(about, possible, effort), False)

        effort.facts_checked += len(facts)
        batch = Batch(
            self.theory, self.models, self.tableau, predicate, facts, effort, remember, refute_missing
        )
        for step in STEPS:
            if before := len(batch.open):
                checkpoint()
                if step is whole and self.elsewhere:
                    self.elsewhere(batch)
                if len(batch.open):
                    step(batch)
                self.decided[step.__name__] += before - len(batch.open)

    def _unchanged(self, earlier: "Knowledge") -> dict[Predicate, Bounds | None]:
        if len(self._parts) != len(earlier._parts):
            return {}
        views = list(zip((self._known, *self._parts), (earlier._known, *earlier._parts), strict=True))
        found = {**earlier.bounds, **dict.fromkeys(earlier.unstored)}
        return {one: found[one] for one in found if all(now.repeats(one, then) for now, then in views)}

    def _undecided(self, predicate: Predicate, facts: Relation) -> Relation:
        return (
            facts
            - self._verdicts.get((predicate, True), EMPTY)
            - self._verdicts.get((predicate, False), EMPTY)
        )
