"""The long-lived reasoner for one graph. All that queries read is computed when it opens."""

import copy
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

import numpy as np

from reasoning.asserted import AssertedIndex
from reasoning.builders import Builder, Models, build, build_known, grow, rebuild
from reasoning.clusters import Clusters
from reasoning.dataset import Triples
from reasoning.fine_times import blurs_times
from reasoning.hermit.tableau import Tableau
from reasoning.implications import Implications
from reasoning.knowledge import Knowledge
from reasoning.logic.clauses import EVERYTHING, HUB, IS_NAMED, IS_SAME, fresh_symbol
from reasoning.logic.clausify import clausify, extend
from reasoning.losses import Losses, omissions_of
from reasoning.owl.additions import Additions, read_additions
from reasoning.owl.axioms import SubClassOf
from reasoning.owl.expressions import Expression
from reasoning.owl.ontology import read_ontology
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import OWL
from reasoning.partition import Partition
from reasoning.premodel import NO_FACTS, Bounds, Effort, Predicate, PreModel
from reasoning.progress import Progress, silent
from reasoning.relation import Relation, pack, unpack
from reasoning.settling.batch import Batch
from reasoning.snapshot import Snapshot
from reasoning.statistics import Statistics
from reasoning.terms import Ids, Kind, Mask, Terms
from reasoning.unstored import UnstoredProperty

Spread = Callable[["Session", Sequence[Expression], Sequence[Predicate], Batch], None]
"""Is given a query's class expressions, if the batch is about one, with the classes that stand for them."""


class Session:
    """Raises `InconsistentError` if the graph has no model. Safe to use from several threads."""

    def __init__(
        self,
        terms: Terms,
        triples: Triples,
        builder: Builder = Builder.AUTO,
        progress: Progress = silent,
        saved: Snapshot | None = None,
        *,
        known_only: bool = False,
    ) -> None:
        """`saved` must come from `snapshot` on the same terms and triples. It spares all reasoning.

        With `known_only` no model is sought: see `has_model`.
        """
        self.terms = terms
        self.asserted = AssertedIndex(triples)
        self.builder = builder
        self._spread: Spread | None = None
        self.seconds: dict[str, float] = {}
        thing, self._same_as = terms.intern([OWL.Thing, OWL.sameAs])
        self._inner = {Predicate(thing, 1): EVERYTHING, Predicate(self._same_as, 2): IS_SAME}
        progress("Reading the axioms")
        with self._timed("axioms"):
            self.ontology = ontology = read_ontology(terms, triples)
            kinds = ontology.signature.properties
            data = frozenset(name for name, kind in kinds.items() if kind is PropertyKind.DATA)
            self.theory = theory = clausify(ontology.axioms, ontology.literals, data)
        self.omissions = tuple(omissions_of(ontology, theory))
        self.losses = Losses(self.omissions, theory)
        self.complete = not self.losses
        """False if something was left out of reasoning that could have given more answers."""
        tableau = Tableau(theory, ontology.individuals)
        if saved is not None and saved.fits(theory):
            self._adopt(
                Knowledge(theory, saved.models(theory), tableau, saved.bounds, saved.bounds), saved.premodel
            )
            self.statistics, self.clusters = saved.statistics, saved.clusters
            return
        with self._timed("premodel"):
            facts = {**ontology.assertions, **self._memberships(ontology.individuals)}
            if known_only:
                models = build_known(theory, facts, ontology.same, ontology.different, progress)
            else:
                models = build(theory, facts, ontology.same, ontology.different, builder, tableau, progress)
            self._adopt(Knowledge(theory, models, tableau, self._predicates(models)))
        progress("Counting and clustering")
        with self._timed("statistics"):
            self.statistics = Statistics(self.premodel, check_seconds=models.seconds)
        with self._timed("clusters"):
            self.clusters = Clusters(self.premodel)

    def updated(self, triples: Triples, added: Triples, removed: Triples) -> "Session":
        """A session for `triples`, which these changes lead to. This one stays as it is.

        Plain assertions extend the known facts and the model. Any other change starts from the beginning.
        """
        more = None if len(removed) else read_additions(self.terms, self.ontology, added)
        if more is None or not self._suits(more):
            return Session(self.terms, triples, self.builder)
        new = copy.copy(self)
        new.asserted, new.ontology, new.seconds = AssertedIndex(triples), more.ontology, {}
        for cached in ("clusters", "blurs_times"):
            vars(new).pop(cached, None)
        with new._timed("premodel"):
            theory, tableau = self.theory, self.knowledge.tableau
            if theory.closed_in_rules:  # its clauses name each individual
                tableau = Tableau(theory, more.ontology.individuals)
            facts = {**more.facts, **self._memberships(more.individuals)}
            models = grow(
                theory, self.knowledge.models, facts, more.same, more.different, self.builder, tableau
            )
            new._adopt(Knowledge(theory, models, tableau, self._predicates(models), self.knowledge))
        with new._timed("statistics"):
            new.statistics = Statistics(new.premodel, self.statistics.check_seconds, self.statistics)
        return new

    @property
    def has_model(self) -> bool:
        """Without one it has no possible facts, so any answer may lack rows, and it can make no check."""
        return bool(self.knowledge.models.parts)

    @cached_property
    def blurs_times(self) -> bool:
        return blurs_times(self.theory, self.knowledge, self.builder)

    def snapshot(self) -> Snapshot:
        return Snapshot.of(self.knowledge, self.premodel, self.statistics, self.clusters)

    @cached_property
    def clusters(self) -> Clusters:
        """After an update they wait until a planner asks, since more updates may follow."""
        return Clusters(self.premodel)

    @cached_property
    def implications(self) -> Implications:
        if self.theory.faults:  # the stated axioms then imply facts that no atom matches
            return Implications()
        return Implications(self.ontology.axioms, self.theory.roles, self.ontology.unreasoned)

    def verdicts(self, predicate: Predicate, keys: Ids) -> tuple[Mask, Mask]:
        return self.knowledge.verdicts(self._inner.get(predicate, predicate), keys)

    def settle(self, predicate: Predicate, keys: Ids, effort: Effort) -> Mask:
        return self.knowledge.settle(self._inner.get(predicate, predicate), keys, effort)

    def define(self, expressions: Sequence[Expression], effort: Effort) -> tuple[Knowledge, list[Predicate]]:
        """A class for each expression, with the same entailed members, and the knowledge that bounds them."""
        names = [fresh_symbol() for _ in expressions]
        theory = extend(self.theory, map(SubClassOf, expressions, names))
        models = rebuild(theory, self.knowledge.models, self.knowledge.tableau, effort)
        predicates = [Predicate(name, 1) for name in names]
        knowledge = Knowledge(theory, models, self.knowledge.tableau, predicates)
        if self._spread:
            knowledge.elsewhere = partial(self._spread, self, expressions, predicates)
        return knowledge, predicates

    def spread_checks(self, spread: Spread) -> None:
        """From now on `spread` is offered the checks that need all connected data."""
        self._spread = spread
        self.knowledge.elsewhere = partial(spread, self, (), ())

    def summary(self) -> Mapping[str, Any]:
        return {
            "builder": "+".join(self.knowledge.models.used) or "known",
            "axioms": len(self.ontology.axioms),
            "classes": len(self.ontology.classes),
            "properties": len(self.ontology.signature.properties),
            "individuals": len(self.ontology.individuals),
            "unstored_properties": [one.text for one in self.unstored.values()],
            "statistics": self.statistics.summary(),
            "clusters": self.clusters.summary(),
            "settled": dict(self.knowledge.decided),
            "seconds": dict(self.seconds),
        }

    def _suits(self, more: Additions) -> bool:
        """Whether the clauses, and the sample values in the model, stay right for these additions."""
        kinds = more.ontology.signature.properties
        if any(
            kind is PropertyKind.DATA and name not in self.theory.data_properties
            for name, kind in kinds.items()
        ):
            return False
        values = self.terms.texts.gather(more.values.keys)
        return not self.theory.invented_values or self.theory.samples.unused.isdisjoint(values)

    def _memberships(self, individuals: Relation) -> dict[Predicate, Relation]:
        named = Relation(individuals.keys[self.terms.kinds[individuals.keys] == Kind.IRI])
        return {EVERYTHING: individuals} | ({IS_NAMED: named} if self.theory.has_safe_rules else {})

    def _predicates(self, models: Models) -> list[Predicate]:
        found = {one for structure in (models.known.structure, *models.parts) for one in structure.facts}
        found.update(Predicate(name, 2) for name in self.theory.chains.closures)
        return [*self._inner.values(), *sorted(one for one in found if one.term < HUB)]

    def _adopt(self, knowledge: Knowledge, premodel: PreModel | None = None) -> None:
        self.knowledge = knowledge
        self.premodel = premodel or self._premodel()
        self.unstored = {
            name: UnstoredProperty(name, knowledge, self.premodel.individuals, self.premodel.aliases)
            for name, _ in knowledge.unstored
        }
        """The properties whose pairs `premodel` lacks, since they are too many."""

    def _premodel(self) -> PreModel:
        equal, values = self.knowledge.models.known.structure.aliases, self.ontology.literals.aliases
        named = equal.merged < HUB
        merged, into = (
            np.append(equal.merged[named], values.merged),
            np.append(equal.into[named], values.into),
        )
        order = np.argsort(merged)
        aliases = Partition(merged[order], into[order])
        outer = {inner: predicate for predicate, inner in self._inner.items()}
        facts = {
            outer.get(predicate, predicate): bounds for predicate, bounds in self.knowledge.bounds.items()
        }
        individuals = self.knowledge.bounds[EVERYTHING].known
        # Only the rules hold a generic value's twin back. The tableau may need both, as for two booleans.
        by_samples = self.theory.invented_values and self.knowledge.models.by_rules
        generic = self.theory.samples.generic if by_samples else Relation()
        for predicate in (Predicate(name, 2) for name in self.theory.invented_values):
            bounds = facts.get(predicate, NO_FACTS)
            possible = bounds.possible.keys
            facts[predicate] = Bounds(
                bounds.known, Relation(possible[~generic.contains(unpack(possible)[1])])
            )
        for name, pairs in self.ontology.unreasoned.items():
            bounds = facts.get(Predicate(name, 2), NO_FACTS)
            extra = Relation.of(pack(*map(aliases.representatives, unpack(pairs.keys))))
            facts[Predicate(name, 2)] = Bounds(bounds.known | extra, bounds.possible - extra)
        return PreModel(facts, individuals, aliases, self._same_as)

    @contextmanager
    def _timed(self, step: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds[step] = time.perf_counter() - started
