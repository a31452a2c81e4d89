"""Extends the known facts to a model, by choice.

All rows that violate a clause take the same choice at once. On a clash, the rows near it move on to the
next choice. The search ends only when no clause is violated, so what it returns is a real model; where it
finds none within its budget it gives up, which proves nothing.
"""

from collections.abc import Mapping

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.logic.clauses import Clause
from reasoning.logic.theory import Theory
from reasoning.premodel import Predicate
from reasoning.relation import NO_IDS, Relation, unpack
from reasoning.rules.choices import Choice, choices
from reasoning.rules.closure import Closure
from reasoning.rules.heads import unmet, violations
from reasoning.rules.matching import OverBudget, Rows, count, taken
from reasoning.rules.saturation import saturate
from reasoning.rules.structure import Clash, Structure
from reasoning.terms import Ids, Mask

_ATTEMPTS = 4
_STEPS = 60_000
"""The budget, in operations on columns: it does not depend on the machine, so runs repeat."""
_FACTS_PER_STEP = 200
"""Large data gets more."""


class GaveUp(Exception):
    def __init__(self, reason: str, nodes: Ids = NO_IDS) -> None:
        super().__init__(reason)
        self.nodes = nodes
        """Where the trouble lay, if anywhere in particular."""


def find_model(
    theory: Theory, start: Closure, avoid: Mapping[Predicate, Relation] | None = None, steps: int = _STEPS
) -> Structure:
    """A model that extends `start`, without those facts in `avoid` that single choices keep out."""
    search = _Search(theory, avoid or {}, steps + start.structure.size() // _FACTS_PER_STEP)
    for attempt in range(1, _ATTEMPTS):
        try:
            return search.run(start.copy(), attempt)
        except GaveUp:
            if search.steps <= 0:
                raise
    return search.run(start.copy(), _ATTEMPTS)


class _Search:
    def __init__(self, theory: Theory, avoid: Mapping[Predicate, Relation], steps: int) -> None:
        self.steps = steps
        self._theory = theory
        self._avoid = avoid
        self._urgent: list[Clause] = []
        """Clauses that ran into a dead end. In the next attempt they choose first."""

    def run(self, closure: Closure, attempt: int) -> Structure:
        self._depth = attempt
        self._turn = attempt - 1 + bool(self._avoid)
        self._nodes = 4 * closure.structure.size() + 5_000
        try:
            self._settle(closure)
        except Clash as clash:
            raise GaveUp("shared witnesses clash", closure.structure.with_ancestors(clash.nodes)) from None
        self._closure = closure
        order = closure.program.open | {clause: -place - 1 for place, clause in enumerate(self._urgent)}
        while self._closure.suspect:
            for clause in sorted(self._closure.suspect, key=order.__getitem__):
                self._closure.suspect.discard(clause)
                if (rows := violations(self._closure, clause)) is not None:
                    self._decide(clause, rows)
                    self._closure.suspect.add(clause)
        return self._closure.structure

    def _decide(self, clause: Clause, rows: Rows) -> None:
        options = choices(self._theory, clause, self._depth)
        if clause in self._urgent and options:
            options = options[self._turn % len(options) :] + options[: self._turn % len(options)]
        batches = [rows]
        while batches:
            left: Rows | None = batches.pop()
            for avoiding in (True, False) if self._avoid else (False,):
                for choice in options:
                    left = left and self._choose(clause, choice, left, avoiding)
            if left is None or (left := self._current(clause, left)) is None:
                continue
            if count(left) == 1 or not options:
                self._urgent.append(clause)
                nodes = self._closure.structure.with_ancestors(np.concatenate(list(left.values())))
                raise GaveUp("no choice avoids a clash", nodes)
            batches += _halves(left)  # the rows may only have been in each other's way

    def _choose(self, clause: Clause, choice: Choice, rows: Rows, avoiding: bool) -> Rows | None:
        """Take a choice on as many rows as it suits, and return the others."""
        batches, rejected = [rows], []
        while batches:
            if (batch := self._current(clause, batches.pop())) is None:
                continue
            unfit = choice.refuted(self._closure, batch)
            if not unfit.any():
                if (nodes := self._try(choice, batch, avoiding)) is None:
                    continue
                unfit = _touching(batch, nodes)
                if not unfit.any() and count(batch) > 1:
                    unfit = _touching(batch, self._around(nodes))
                if not unfit.any() and count(batch) > 1:
                    batches += _halves(batch)
                    continue
                unfit |= count(batch) == 1
            rejected.append(taken(batch, unfit))
            batches.append(taken(batch, ~unfit))
        return (
            {name: np.concatenate([part[name] for part in rejected]) for name in rows} if rejected else None
        )

    def _try(self, choice: Choice, rows: Rows, avoiding: bool) -> Relation | None:
        """Keep the choice and its consequences, or return the nodes at which it went wrong."""
        trial = self._closure.copy()
        try:
            choice.apply(trial, rows)
            self._settle(trial)
            if avoiding:
                self._check_avoided(trial.structure)
        except Clash as clash:
            nodes = trial.structure.with_ancestors(trial.structure.aliases.members(clash.nodes)[1])
            return Relation.of(nodes)
        self._closure = trial
        return None

    def _settle(self, closure: Closure) -> None:
        closure.limits = (self.steps, self._nodes)
        try:
            saturate(closure, self._depth, share=True)
        except OverBudget:
            self.steps = 0
            raise GaveUp("the search ran past its budget") from None
        finally:
            self.steps -= closure.steps + 10
            closure.steps = 0

    def _check_avoided(self, structure: Structure) -> None:
        for predicate, avoided in self._avoid.items():
            if structure[predicate] is not self._closure.structure[predicate]:
                found = ((structure[predicate] & avoided) - self._closure.structure[predicate]).keys
                if len(found):
                    raise Clash(found if predicate.arity == 1 else np.concatenate(unpack(found)))

    def _current(self, clause: Clause, rows: Rows) -> Rows | None:
        """The rows that are still violated, after the choices since they were found."""
        checkpoint()
        represent = self._closure.structure.aliases.representatives
        return unmet(self._closure, clause, {name: represent(column) for name, column in rows.items()})

    def _around(self, nodes: Relation) -> Relation:
        near = []
        for name in self._theory.constrained - self._theory.data_properties:
            edges = self._closure.structure[Predicate(name, 2)]
            near += [index.successors(nodes.keys)[1] for index in (edges, edges.inverse) if len(edges)]
        return Relation.of_all(near)


def _touching(rows: Rows, nodes: Relation) -> Mask:
    touching: Mask = np.logical_or.reduce([nodes.contains(column) for column in rows.values()])
    return touching


def _halves(rows: Rows) -> list[Rows]:
    return [taken(rows, half) for half in np.array_split(np.arange(count(rows)), 2)]
