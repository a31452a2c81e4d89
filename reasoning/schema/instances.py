"""The members of class expressions.

Each expression gets a class in an extension of the theory. That class has known and possible members like
any other, read off a whole model with its witnesses, and they are settled like any others.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reasoning.builders import extend_known
from reasoning.knowledge import Knowledge
from reasoning.logic.clauses import fresh_symbol
from reasoning.logic.clausify import extend
from reasoning.logic.negation_normal_form import concludes, negated, normal
from reasoning.owl.axioms import SubClassOf
from reasoning.owl.expressions import NOTHING, THING, Expression
from reasoning.partition import Partition
from reasoning.premodel import NO_FACTS, Bounds, Predicate
from reasoning.relation import NO_IDS, spread
from reasoning.schema.inquiry import Inquiry, within_dl
from reasoning.schema.names import Names, Sort
from reasoning.schema.prover import Prover
from reasoning.schema.recent import Recent
from reasoning.schema.templates import Assignment, Filling, occurrences
from reasoning.schema.walk import Walk, slots_of
from reasoning.session import Session
from reasoning.terms import Ids, Mask

_TOGETHER = 256
_TOGETHER_WITH_CHOICES = 4
_EXTENSIONS_KEPT = 16
_MOST_TESTS = 20_000


class _Defined(NamedTuple):
    aliases: Partition
    bounds: Bounds
    predicate: Predicate
    knowledge: Knowledge | None
    """None where only the known members were derived."""


class Instances:
    def __init__(self, session: Session, names: Names, prover: Prover) -> None:
        self._session, self._names, self._prover = session, names, prover
        self._recent: Recent[tuple[bool, frozenset[Expression]], dict[Expression, _Defined]]
        self._recent = Recent(_EXTENSIONS_KEPT)

    def members(self, expression: Expression, among: Ids | None, inquiry: Inquiry) -> Ids:
        """`among` are distinct terms; None stands for all individuals."""
        candidates = self._candidates(among)
        ((_, defined),) = self._define([normal(expression)], inquiry)
        return candidates[_are_members(defined, candidates, inquiry)]

    def solutions(
        self, template: Expression, among: Ids | None, given: Mapping[int, Ids], inquiry: Inquiry
    ) -> tuple[Ids, dict[int, Ids]]:
        """A column of members, and one for each placeholder."""
        candidates = self._candidates(among)
        slots = slots_of(occurrences(SubClassOf(THING, template)), given, self._names, self._prover)
        members: dict[tuple[int, ...], Ids] = {}

        def holds(assignments: list[Assignment]) -> list[bool]:
            expressions = [normal(Filling(self._names, one).expression(template)) for one in assignments]
            whole = len(assignments[0]) == len(slots)
            found = {
                expression: candidates[_are_members(defined, candidates, inquiry, surely=whole)]
                for expression, defined in self._define(expressions, inquiry)
            }
            for values, expression in zip(assignments, expressions, strict=True):
                members[tuple(values.values())] = found[expression] if whole else NO_IDS
            return [len(found[expression]) > 0 for expression in expressions]

        columns = Walk(self._names, self._prover, holds, _MOST_TESTS).fillings(slots, given)
        parts = [members[row] for row in zip(*(ids.tolist() for ids in columns.values()), strict=True)]
        sizes = np.array(list(map(len, parts)), dtype=np.int64)
        rows, _ = spread(sizes, sizes)
        return np.concatenate([NO_IDS, *parts]), {name: ids[rows] for name, ids in columns.items()}

    def _candidates(self, among: Ids | None) -> Ids:
        individuals = self._names.of(Sort.INDIVIDUAL)
        return individuals.keys if among is None else among[individuals.contains(among)]

    def _define(
        self, expressions: Sequence[Expression], inquiry: Inquiry
    ) -> Iterator[tuple[Expression, _Defined]]:
        waiting, knowledge = dict.fromkeys(expressions), self._session.knowledge
        for name in [one for one in waiting if isinstance(one, int)]:
            del waiting[name]
            bounds = NO_FACTS if name == NOTHING else knowledge.bounds.get(Predicate(name, 1), NO_FACTS)
            yield (
                name,
                _Defined(knowledge.models.known.structure.aliases, bounds, Predicate(name, 1), knowledge),
            )
        for key, defined in self._recent.items():
            if key[0] == inquiry.checks and (shared := key[1].intersection(waiting)):
                self._recent.get(key)
                yield from ((expression, defined[expression]) for expression in shared)
                waiting = {expression: None for expression in waiting if expression not in shared}
        for choices, size in ((False, _TOGETHER), (True, _TOGETHER_WITH_CHOICES)):
            alike = [expression for expression in waiting if concludes(negated(expression)) == choices]
            for start in range(0, len(alike), size):
                batch = alike[start : start + size]
                defined = dict(zip(batch, self._extend(batch, inquiry), strict=True))
                yield from self._recent.put((inquiry.checks, frozenset(batch)), defined).items()

    def _extend(self, expressions: list[Expression], inquiry: Inquiry) -> list[_Defined]:
        predicates = [Predicate(fresh_symbol(), 1) for _ in expressions]
        axioms = map(SubClassOf, expressions, (predicate.term for predicate in predicates))
        theory = within_dl(extend(self._session.theory, axioms))
        if not inquiry.checks:
            known = extend_known(theory, self._session.knowledge.models).structure
            return [_Defined(known.aliases, Bounds(known[one]), one, None) for one in predicates]
        knowledge, predicates = self._session.define(expressions, inquiry.effort)
        aliases = knowledge.models.known.structure.aliases
        return [_Defined(aliases, knowledge.bounds[one], one, knowledge) for one in predicates]


def _are_members(defined: _Defined, candidates: Ids, inquiry: Inquiry, surely: bool = True) -> Mask:
    """Unless `surely`, possible members count too."""
    nodes = defined.aliases.representatives(candidates)
    found, possible = defined.bounds.known.contains(nodes), defined.bounds.possible.contains(nodes)
    if defined.knowledge is None:
        inquiry.incomplete |= not found.all()
    elif not surely:
        found |= possible
    elif not inquiry.checks:
        inquiry.incomplete |= bool(possible.any())
    elif possible.any():
        found[possible] = defined.knowledge.settle(defined.predicate, nodes[possible], inquiry.effort)
    return found
