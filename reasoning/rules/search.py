"""Extends the known facts to a model, by choice.

All rows that violate a clause take the same choice at once. On a clash, the rows near it move on to the
next choice. A witness that proves impossible later makes the next pass regret the choice that invented it.
The search ends only when no clause is violated, so what it returns is a real model; where it
finds none within its budget it gives up, which proves nothing.
"""

from collections.abc import Mapping

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.logic.clauses import IS_SAME, Clause, X
from reasoning.logic.theory import Theory
from reasoning.premodel import Predicate
from reasoning.relation import EMPTY, NO_IDS, Relation, unpack
from reasoning.rules.choices import Choice, choices
from reasoning.rules.closure import Closure
from reasoning.rules.heads import unmet, violations
from reasoning.rules.matching import OverBudget, Rows, count, taken
from reasoning.rules.program import Regrets
from reasoning.rules.saturation import saturate
from reasoning.rules.structure import Clash, Structure
from reasoning.terms import FIRST_WITNESS, Ids, Mask

_DEEPEST = 4
"""Where shared witnesses fail, nodes get their own down to this depth."""
_LOTS = 4093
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
    search = _Search(
        theory, start.program.regrets, avoid or {}, steps + start.structure.size() // _FACTS_PER_STEP
    )
    depth = 1
    while True:
        try:
            return search.run(start.copy(), depth)
        except GaveUp:
            depth += not search.has_learned
            if search.steps <= 0 or depth > _DEEPEST:
                raise


class _Search:
    def __init__(
        self, theory: Theory, regrets: Regrets, avoid: Mapping[Predicate, Relation], steps: int
    ) -> None:
        self.steps = steps
        self.has_learned = False
        self._theory = theory
        self._regrets = regrets
        self._avoid = avoid
        self._seed = sum(map(len, avoid.values()))
        self._urgent: list[Clause] = []
        """Clauses that ran into a dead end that no choice is blamed for. Next time they choose first."""

    def run(self, closure: Closure, depth: int) -> Structure:
        """One pass. It goes on past dead ends, so as to learn from all of them before the next."""
        self._depth, self.has_learned = depth, False
        self._nodes = 4 * closure.structure.size() + 5_000
        self._inventions: list[tuple[range, Clause, int]] = []
        try:
            self._settle(closure)
        except Clash as clash:
            raise GaveUp("shared witnesses clash", closure.structure.with_ancestors(clash.nodes)) from None
        self._closure = closure
        order = closure.program.open | {clause: -place - 1 for place, clause in enumerate(self._urgent)}
        dead: dict[Clause, Ids] = {}
        while waiting := self._closure.suspect - dead.keys():
            for clause in sorted(waiting, key=order.__getitem__):
                self._closure.suspect.discard(clause)
                if (rows := violations(self._closure, clause)) is not None:
                    if len(stuck := self._decide(clause, rows)):
                        dead[clause] = self._closure.structure.with_ancestors(stuck)
                    self._closure.suspect.add(clause)
        for clause, nodes in dead.items():
            self._blame(clause, Relation.of(nodes).keys)
        if dead:
            raise GaveUp("no choice avoids a clash", np.concatenate(list(dead.values())))
        return self._closure.structure

    def _blame(self, clause: Clause, nodes: Ids) -> None:
        """A witness that cannot be completed is the fault of the choice that invented it."""
        structure, blamed = self._closure.structure, False
        for invented, chooser, option in self._inventions:
            if len(culprits := nodes[slice(*nodes.searchsorted((invented.start, invented.stop)))]):
                before = self._regrets.get((chooser, option), EMPTY)
                self._regrets[chooser, option] = before | Relation.of(structure.roots(culprits))
                blamed |= len(self._regrets[chooser, option]) > len(before)
        self.has_learned |= blamed
        if not blamed:
            self._urgent.append(clause)

    def _decide(self, clause: Clause, rows: Rows) -> Ids:
        """Meet the clause on these rows. Returns the nodes of those on which nothing works."""
        options = list(enumerate(choices(self._theory, clause, self._depth)))
        if clause in self._urgent and options:
            turn = (self._depth - 1 + bool(self._avoid)) % len(options)
            options = options[turn:] + options[:turn]
        batches, stuck = [rows], [NO_IDS]
        while batches:
            if (left := self._try_all(clause, options, batches.pop())) is None:
                continue
            # The rows may only have been in each other's way. If one alone fails too, that is not it.
            if count(left) == 1 or self._try_all(clause, options, taken(left, np.arange(1))) is not None:
                stuck += left.values()
            else:
                batches += _halves(left)
        return np.concatenate(stuck)

    def _try_all(self, clause: Clause, options: list[tuple[int, Choice]], rows: Rows) -> Rows | None:
        """The rows that are left. Each round puts fewer conditions on the rows that may take a choice."""

        def unregretted(option: int, rows: Rows) -> Mask:
            if (regretted := self._regrets.get((clause, option))) is None:
                return np.ones(count(rows), dtype=bool)
            return ~regretted.contains(self._closure.structure.roots(rows[X]))

        def by_lot(option: int, rows: Rows) -> Mask:
            """Where each choice brings some avoided fact, rows that choose differently share fewer."""
            lots = np.random.default_rng(self._seed).integers(len(options), size=_LOTS)
            drawn: Mask = lots[next(iter(rows.values())) % _LOTS] == option
            return drawn & unregretted(option, rows)

        rounds = [(unregretted, True), (by_lot, False)] if self._avoid else []
        left: Rows | None = rows
        for may_take, avoiding in (*rounds, (unregretted, False)):
            for option, choice in options:
                if left is not None:
                    chosen = may_take(option, left)
                    rejected = self._choose(clause, option, choice, taken(left, chosen), avoiding)
                    left = _together([taken(left, ~chosen), *filter(None, [rejected])])
        for option, choice in options:
            if left is not None and (clause, option) in self._regrets:
                left = self._choose(clause, option, choice, left, False)
        return left and self._current(clause, left)

    def _choose(self, clause: Clause, option: int, choice: Choice, rows: Rows, avoiding: bool) -> Rows | None:
        """Take a choice on as many rows as it suits, and return the others."""
        batches, rejected = [rows], []
        while batches:
            if (batch := self._current(clause, batches.pop())) is None:
                continue
            unfit = choice.refuted(self._closure, batch)
            if not unfit.any():
                first = FIRST_WITNESS + len(self._closure.structure.parents)
                if (nodes := self._try(choice, batch, avoiding)) is None:
                    if len(clause.head) > 1 and X in batch:
                        invented = range(first, FIRST_WITNESS + len(self._closure.structure.parents))
                        self._inventions += [(invented, clause, option)] * bool(invented)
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
        return _together(rejected)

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
        before = self._closure.structure
        for predicate, avoided in self._avoid.items():
            if structure[predicate] is not before[predicate] or structure.aliases is not before.aliases:
                found = avoided.keys[
                    structure.holds(predicate, avoided.keys) & ~before.holds(predicate, avoided.keys)
                ]
                if len(found) and predicate == IS_SAME:
                    raise Clash(np.maximum(*unpack(found)))  # one of the two may keep its choice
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


def _together(parts: list[Rows]) -> Rows | None:
    parts = [part for part in parts if count(part)]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]} if parts else None
