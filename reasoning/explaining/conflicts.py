"""Finds a minimal set of premises that contradicts a denial.

1. Assertions are ordered by nearness. The last one of the shortest run that clashes joins a core, with the
   path that leads to it. This repeats around the core until the core alone clashes.
2. The schema is cut to the locality module of the core.
3. Blocks of premises are dropped while the clash stays, as in Junker's QuickXplain.

The rules alone judge wherever they find the clash. The last pass is thorough, so the set is minimal.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from reasoning.explaining.bridges import separating
from reasoning.explaining.denials import Denial
from reasoning.explaining.judge import Judge
from reasoning.explaining.locality import Modules, names_in
from reasoning.explaining.neighbourhood import Incidence, Neighbourhood
from reasoning.explaining.premises import Premises, Selection
from reasoning.logic.clauses import GROUP, SAME
from reasoning.relation import NO_IDS, Relation
from reasoning.terms import Ids

_NEAR = 1_024
"""Reasoning by cases is tried on this many assertions before the rules are tried on all."""
_ROUNDS = 24
_GROWTH = 4
_WORTH_BRIDGES = 16


class ConflictSearch:
    def __init__(self, premises: Premises, modules: Modules, denial: Denial) -> None:
        self._premises, self._modules, self._denial = premises, modules, denial
        self._judge = Judge(premises, denial)
        self._names = list(names_in(denial.axioms))
        self._thorough = False
        self._likely: set[int] = set()
        """Assertions that ended a shortest run."""
        mentioned = np.array(self._names, dtype=np.int64)
        self._seeds = mentioned[premises.ontology.individuals.contains(mentioned)]

    def conflict(self) -> Selection | None:
        """None if all the premises together have a model with the denial."""
        if (core := self._core()) is None:
            return None
        rows = np.array(core, dtype=np.int64)
        about = (self._premises.individuals(rows), self._premises.names[rows])
        statements = self._modules.module([*self._names, *np.concatenate(about).tolist()])
        self._thorough = self._thorough and not self._judge.clashes(statements, rows, thorough=False)
        if not self._thorough:
            statements = shrink(statements, lambda some: self._judge.clashes(some, rows, thorough=False))
        return self.minimal(Selection(statements, core))

    def holds_in(self, selection: Selection) -> bool:
        return self._clashes(selection.statements, selection.facts)

    def minimal(self, conflict: Selection) -> Selection:
        statements = shrink(conflict.statements, lambda some: self._clashes(some, conflict.facts))
        needed = self._needed(statements, conflict.facts)
        rest = [row for row in conflict.facts if row not in needed]
        kept = needed.union(shrink(rest, lambda some: self._clashes(statements, (*needed, *some))))
        return Selection(statements, tuple(row for row in conflict.facts if row in kept))

    def _clashes(self, statements: tuple[int, ...], facts: Sequence[int]) -> bool:
        return self._judge.clashes(statements, np.array(facts, dtype=np.int64), thorough=True)

    def _core(self) -> tuple[int, ...] | None:
        """Some assertions that clash under the whole schema."""
        premises, judge = self._premises, self._judge
        if self._denial.axioms and not len(self._seeds):  # a claim about the schema seldom needs the data
            self._thorough = True
            if self._clashes(self._modules.module(self._names), ()):
                return ()
        statements = self._modules.module([*self._names, *premises.asserted_names])
        has_rules = judge.theory(statements).has_safe_rules
        used = [name for name in premises.asserted_names if has_rules or self._is_used(name)]
        rows = np.flatnonzero(np.isin(premises.names, used))
        if not self._denial.axioms:
            if (trouble := judge.trouble(statements, rows)) is None:
                return None
            self._seeds = trouble[:1]
        around = Neighbourhood(Incidence(premises, rows, has_rules), self._seeds)
        sizes = dict.fromkeys((min(_NEAR, len(rows)), len(rows)))
        for most, self._thorough in ((most, thorough) for most in sizes for thorough in (False, True)):
            test = partial(judge.clashes, statements, thorough=self._thorough)
            if (size := _shortest(around, NO_IDS, test, most)) is not None:
                return self._gathered(around, size, test, has_rules)
        return None

    def _is_used(self, name: int) -> bool:
        return name in (SAME, GROUP) or name in self._names or self._modules.mentions(name)

    def _gathered(
        self, around: Neighbourhood, size: int, test: Callable[[Ids], bool], has_rules: bool
    ) -> tuple[int, ...]:
        core = NO_IDS
        for _ in range(_ROUNDS):
            if not size:
                break
            rest, taken = around.nearest(size), around.with_paths(size - 1)
            self._likely.add(int(rest[-1]))
            core, rest = np.concatenate((core, taken)), rest[~Relation.of(taken).contains(rest)]
            seeds = np.concatenate((self._seeds, self._premises.individuals(core)))
            around = Neighbourhood(Incidence(self._premises, rest, has_rules), seeds)
            size = _shortest(around, core, test, len(rest)) or 0
        return tuple(np.concatenate((core, around.nearest(size))).tolist())

    def _needed(self, statements: tuple[int, ...], facts: tuple[int, ...]) -> set[int]:
        """Some assertions that the clash cannot do without, found with few tests.

        Where parts of the data cannot affect each other, a link between two needed assertions is needed if
        it is the only way between them: without it each side lacks one of the two, and so has a model.
        """
        if len(facts) < _WORTH_BRIDGES or not self._judge.theory(statements).is_local:
            return set()
        incidence = Incidence(self._premises, np.array(facts), through_values=False)
        nodes = zip(incidence.firsts.tolist(), incidence.seconds.tolist(), strict=True)
        links = dict(zip(facts, nodes, strict=True))
        seeds = set(self._seeds.tolist())
        outer = {row for row in facts if not seeds.isdisjoint(links[row])} | self._likely.intersection(facts)
        needed = {row for row in outer if not self._clashes(statements, [one for one in facts if one != row])}
        return needed | separating(links, {node for row in needed for node in links[row]})


def shrink(items: Sequence[int], suffices: Callable[[tuple[int, ...]], bool]) -> tuple[int, ...]:
    """A minimal part that suffices, given that all the items do. It prefers those that come first."""
    kept: tuple[int, ...] = ()
    rest = tuple(items)
    blocks = [len(rest)] if rest else []
    while blocks:
        size = blocks.pop()
        if suffices(rest[:-size] + kept):
            rest = rest[:-size]
        elif size == 1:
            rest, kept = rest[:-1], rest[-1:] + kept
        else:
            blocks += (size // 2, size - size // 2)
    return kept


def _shortest(around: Neighbourhood, core: Ids, test: Callable[[Ids], bool], most: int) -> int | None:
    """How many of the nearest assertions it takes to clash with the core, if `most` are enough."""

    def clashes(size: int) -> bool:
        return test(np.concatenate((core, around.nearest(size))))

    too_few, enough = -1, 0
    while not clashes(enough):
        if enough >= most:
            return None
        too_few, enough = enough, min(most, max(enough, 1) * _GROWTH)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if clashes(middle) else (middle, enough)
    return enough
