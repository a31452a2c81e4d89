"""Kollia and Glimm's static and dynamic cost functions (section 4.1), and their likes for plain triples.

Every estimate is for one incoming row, so that static, dynamic and sampled ones can be compared.
"""

from collections.abc import Container, Mapping
from dataclasses import dataclass

import numpy as np

from planner.statistics import FactStatistics, TripleStatistics
from reasoning.atoms import Argument, Atom, Estimate, FactAtom, Table, TripleAtom, Variable
from reasoning.terms import Ids

POSSIBLE_SUCCESS = 0.5
"""The share of possible facts that are expected to be entailed: the paper's P_IS."""

DEFERRED_CHECK = 2.0
"""What a possible fact costs, in lookups, in a step that only marks it: the fact and its verdict."""


@dataclass(frozen=True, eq=False)
class Costs:
    facts: FactStatistics
    triples: TripleStatistics
    deferred: bool = False
    """Whether possible facts are checked after the joins, so that no order can spare a check."""

    @property
    def check(self) -> float:
        """What a check costs, in lookups."""
        return max(self.facts.check_seconds / self.facts.lookup_seconds, 1.0)

    def total(self, atom: Atom, estimate: Estimate) -> float:
        """The cost of reasoning plus the size of the result, counted in lookups."""
        check = DEFERRED_CHECK if self.deferred and isinstance(atom, FactAtom) else self.check
        return estimate.lookups + estimate.checks * check + estimate.rows

    def static(self, atom: Atom, bound: Container[Variable]) -> Estimate:
        """From the statistics alone, knowing which variables are bound but not to what."""
        match atom:
            case FactAtom():
                return self._static_fact(atom, bound)
            case TripleAtom():
                return self._static_triple(atom, bound)
        return atom.estimate(frozenset(variable for variable in atom.variables if variable in bound))

    def dynamic(self, atom: Atom, bindings: Table, weights: Ids | None = None) -> Estimate:
        """The mean over the rows, each put into the atom. A sample's `weights` say what each stands for."""
        columns = bindings.columns
        if bindings.rows and any(variable in columns for variable in atom.variables):
            match atom:
                case FactAtom(predicate, arguments):
                    places = [column_of(argument, columns, bindings.rows) for argument in arguments]
                    known, possible = self.facts.matches(predicate, places)
                    ground = all(place is not None for place in places)
                    return _estimate(_mean(known, weights), _mean(possible, weights), ground)
                case TripleAtom():
                    rows = _mean(self._count_triples(atom, columns, bindings.rows), weights)
                    return _estimate(rows, 0.0, all(variable in columns for variable in atom.variables))
        return self.static(atom, columns)

    def _static_fact(self, atom: FactAtom, bound: Container[Variable]) -> Estimate:
        individuals = max(self.facts.individuals, 1)
        is_bound = [isinstance(argument, Variable) and argument in bound for argument in atom.arguments]
        constants = [column_of(argument, {}, 1) for argument in atom.arguments]
        if any(constant is not None for constant in constants):
            known, possible = (int(counts[0]) for counts in self.facts.matches(atom.predicate, constants))
            if any(is_bound):
                return _estimate(known / individuals, possible / individuals)
            return _estimate(known, possible, all(constant is not None for constant in constants))

        sizes = self.facts.sizes(atom.predicate)
        sure, unsure = sizes.known, sizes.possible
        match is_bound:
            case [True]:
                return _estimate(sure.facts / individuals, unsure.facts / individuals)
            case [True, False]:
                return _estimate(sure.facts / max(sure.subjects, 1), unsure.facts / max(unsure.subjects, 1))
            case [False, True]:
                return _estimate(sure.facts / max(sure.objects, 1), unsure.facts / max(unsure.objects, 1))
            case [True, True]:
                each = _estimate(sure.facts / individuals, unsure.facts / individuals)
                return Estimate(each.lookups, each.checks, each.rows / individuals)
        return _estimate(sure.facts, unsure.facts)

    def _static_triple(self, atom: TripleAtom, bound: Container[Variable]) -> Estimate:
        """The triples that fit the constants, spread evenly over the values of each bound place."""
        predicate = None if isinstance(atom.predicate, Variable) else atom.predicate
        if isinstance(atom.subject, Variable) and isinstance(atom.object, Variable):
            rows = float(self.triples.count(predicate))
        else:
            rows = float(self._count_triples(atom, {}, 1)[0])
        if atom.subject in bound:
            rows /= max(self.triples.size(predicate).subjects, 1)
        if atom.predicate in bound:
            rows /= max(self.triples.predicates, 1)
        if atom.object in bound:
            rows /= max(self.triples.size(predicate).objects, 1)
        return _estimate(rows, 0.0)

    def _count_triples(self, atom: TripleAtom, columns: Mapping[Variable, Ids], rows: int) -> Ids:
        predicates = columns.get(atom.predicate) if isinstance(atom.predicate, Variable) else atom.predicate
        return self.triples.matches(
            column_of(atom.subject, columns, rows), predicates, column_of(atom.object, columns, rows)
        )


def column_of(argument: Argument, columns: Mapping[Variable, Ids], rows: int) -> Ids | None:
    """An argument's value in each row, or `None` for a free variable."""
    if isinstance(argument, Variable):
        return columns.get(argument)
    return np.full(rows, argument, dtype=np.int64)


def _estimate(known: float, possible: float, ground: bool = False) -> Estimate:
    # A ground atom takes a lookup even where that finds nothing.
    return Estimate(1.0 - possible if ground else known, possible, known + POSSIBLE_SUCCESS * possible)


def _mean(counts: Ids, weights: Ids | None) -> float:
    if weights is None:
        return int(counts.sum()) / len(counts)
    return int(counts @ weights) / int(weights.sum())
