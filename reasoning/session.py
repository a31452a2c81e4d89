"""The long-lived reasoner for one graph. All that queries read is computed when it opens."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from reasoning.asserted import AssertedIndex
from reasoning.builders import Builder, build, rebuild
from reasoning.clusters import Clusters
from reasoning.dataset import Triples
from reasoning.hermit.tableau import Tableau
from reasoning.implications import Implications
from reasoning.knowledge import Knowledge
from reasoning.logic.clauses import EVERYTHING, HUB, IS_NAMED, IS_SAME, Edge, fresh_symbol
from reasoning.logic.clausify import clausify, extend
from reasoning.owl.axioms import SubClassOf
from reasoning.owl.expressions import Expression
from reasoning.owl.ontology import read_ontology
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import OWL
from reasoning.partition import Partition
from reasoning.premodel import NO_FACTS, Bounds, Effort, Predicate, PreModel
from reasoning.progress import Progress, silent
from reasoning.relation import Relation, pack, unpack
from reasoning.statistics import Statistics
from reasoning.terms import Ids, Kind, Mask, Terms
from reasoning.unstored import UnstoredProperty


class Session:
    """Raises `InconsistentError` if the graph has no model. Safe to use from several threads."""

    def __init__(
        self, terms: Terms, triples: Triples, builder: Builder = Builder.AUTO, progress: Progress = silent
    ) -> None:
        self.terms = terms
        self.asserted = AssertedIndex(triples)
        self.seconds: dict[str, float] = {}
        thing, same_as = terms.intern([OWL.Thing, OWL.sameAs])
        self._inner = {Predicate(thing, 1): EVERYTHING, Predicate(same_as, 2): IS_SAME}
        progress("Reading the axioms")
        with self._timed("axioms"):
            self.ontology = ontology = read_ontology(terms, triples)
            kinds = ontology.signature.properties
            data = frozenset(name for name, kind in kinds.items() if kind is PropertyKind.DATA)
            self.theory = theory = clausify(ontology.axioms, ontology.literals, data)
        with self._timed("premodel"):
            individuals = ontology.individuals
            facts = {**ontology.assertions, EVERYTHING: individuals}
            if theory.has_safe_rules:
                facts[IS_NAMED] = Relation(individuals.keys[terms.kinds[individuals.keys] == Kind.IRI])
            tableau = Tableau(theory, individuals)
            models = build(theory, facts, ontology.same, ontology.different, builder, tableau, progress)
            found = {one for structure in (models.known.structure, *models.parts) for one in structure.facts}
            found.update(Predicate(name, 2) for name in theory.chains.closures)
            predicates = [*self._inner.values(), *sorted(one for one in found if one.term < HUB)]
            self.knowledge = Knowledge(theory, models, tableau, predicates)
            self.premodel = self._premodel(same_as)
            self.unstored = {
                name: UnstoredProperty(name, self.knowledge, self.premodel.individuals, self.premodel.aliases)
                for name, _ in self.knowledge.unstored
            }
            """The properties whose pairs `premodel` lacks, since they are too many."""
        progress("Counting and clustering")
        with self._timed("statistics"):
            self.statistics = Statistics(self.premodel, check_seconds=models.seconds)
        with self._timed("clusters"):
            self.clusters = Clusters(self.premodel)
        self.warnings = (*ontology.left_out, *theory.left_out, *ontology.misfits.values())
        read = {atom.property for clause in theory.clauses for atom in clause.body if isinstance(atom, Edge)}
        self.complete = not (ontology.left_out or theory.left_out or read.intersection(ontology.misfits))
        """False if something was left out of reasoning that could have given more answers."""

    @cached_property
    def implications(self) -> Implications:
        if self.theory.left_out:  # the stated axioms then imply facts that no atom matches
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
        return Knowledge(theory, models, self.knowledge.tableau, predicates), predicates

    def summary(self) -> Mapping[str, Any]:
        return {
            "builder": "+".join(self.knowledge.models.used),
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

    def _premodel(self, same_as: int) -> PreModel:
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
        generic = self.theory.samples.generic if self.theory.invented_values else Relation()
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
        return PreModel(facts, individuals, aliases, same_as)

    @contextmanager
    def _timed(self, step: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds[step] = time.perf_counter() - started
