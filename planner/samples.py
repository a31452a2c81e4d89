"""Estimates the size of a join by running it on a sample of its rows.

Each step counts the matches of the sampled rows exactly, and keeps an even spread of them for the next. So
the estimate sees correlations, skew and cycles, and it is exact while no result outgrows the sample.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.costs import POSSIBLE_SUCCESS, Costs
from planner.knowledge import Knowledge
from planner.lookups import Lookup, find_derived, find_facts, find_triples
from planner.matches import row_keys
from planner.methods import Join
from planner.rows import Rows
from reasoning.atoms import Atom, DerivedAtom, FactAtom, Table, TripleAtom, Variable
from reasoning.premodel import Effort
from reasoning.terms import Ids

SAMPLE_ROWS = 512

_DERIVED_ROWS = 1 << 16
"""The most that a derived atom is asked to give for a sample."""
_UNSEEN = 0.5
"""Where no sampled row has a match, the matches that they are taken to have."""
_OFFSETS = np.random.default_rng(0).random(SAMPLE_ROWS)


@dataclass(frozen=True, eq=False)
class Sample:
    """The expected result of some atoms."""

    size: float
    """The rows expected in the whole result."""
    bound: frozenset[Variable]
    draw: Callable[[], Rows] | None = None
    """Without it, this size and all that follow from it rest on the statistics alone."""

    @cached_property
    def rows(self) -> Rows | None:
        rows = self.draw() if self.draw and self.size else None
        return rows if rows is not None and rows.count else None

    def distinct(self, variables: Iterable[Variable]) -> float:
        """How many different bindings of these variables the whole result is expected to hold."""
        shared = sorted(self.bound.intersection(variables), key=lambda variable: variable.name)
        if not shared or self.rows is None:
            return self.size if shared else min(self.size, 1.0)
        return distinct_among(
            row_keys([self.rows.columns[each] for each in shared]), self.size / self.rows.count
        )


class Sampler:
    """It checks no fact and reads no verdict, so the same question always gets the same estimate."""

    def __init__(self, knowledge: Knowledge, costs: Costs, effort: Effort) -> None:
        self._knowledge, self._costs, self._effort = knowledge, costs, effort

    def start(self, bindings: Table) -> Sample:
        rows = Rows(bindings.columns, bindings.rows)
        return Sample(rows.count, frozenset(rows.columns), lambda: thinned(rows, SAMPLE_ROWS))

    def join(self, sample: Sample, atom: Atom) -> Sample:
        rows, share = sample.rows, 1.0
        if rows is None:
            return self.guess(sample, atom)
        match atom:
            case FactAtom():
                lookup, _, known = find_facts(rows, atom, self._knowledge.premodel, Join.INDEX)
                if not self._costs.deferred and lookup.matches.size:
                    share = POSSIBLE_SUCCESS + (1 - POSSIBLE_SUCCESS) * known / lookup.matches.size
            case TripleAtom():
                lookup = find_triples(rows, atom, self._knowledge.asserted, Join.INDEX)
            case _:
                if not (count := self._affordable(sample, atom)):
                    return self.guess(sample, atom)
                rows = thinned(rows, count)
                lookup = find_derived(rows, atom, self._effort, Join.INDEX)

        bound, scale = sample.bound | atom.variables, sample.size / rows.count
        if not lookup.matches.size and scale > 1:
            return Sample(min(self.guess(sample, atom).size, _UNSEEN * scale), bound)
        size = lookup.matches.size * scale * share
        if lookup.matches.size and len(set(lookup.free)) < len(lookup.free):  # not every match agrees
            drawn = _drawn(rows, lookup)
            kept = drawn.count or _UNSEEN * (lookup.matches.size > SAMPLE_ROWS)
            return Sample(size * kept / min(lookup.matches.size, SAMPLE_ROWS), bound, lambda: drawn)
        return Sample(size, bound, lambda: _drawn(rows, lookup))

    def guess(self, sample: Sample, atom: Atom) -> Sample:
        """From the statistics alone."""
        each = self._costs.static(atom, sample.bound).rows if sample.size else 0.0
        return Sample(sample.size * each, sample.bound | atom.variables)

    def _affordable(self, sample: Sample, atom: DerivedAtom) -> int:
        """How many rows the atom may be solved for: 0 if it does more than look its solutions up."""
        each = self._costs.static(atom, sample.bound)
        if each.checks or each.lookups > 2 * (each.rows + 1):
            return 0
        return int(_DERIVED_ROWS / (each.rows + 1))


def thinned(rows: Rows, count: int) -> Rows:
    """At most `count` of the rows, and never more than a sample holds."""
    count = min(count, SAMPLE_ROWS)
    return rows if rows.count <= count else rows.take(_spread(rows.count, count))


def distinct_among(keys: Ids, scale: float) -> float:
    """The different keys in a whole that is `scale` times this sample: Haas and Stokes's jackknife."""
    if not len(keys):
        return 0.0
    _, counts = np.unique(keys, return_counts=True)
    return len(counts) / (1 - (1 - 1 / scale) * int(np.count_nonzero(counts == 1)) / len(keys))


def _spread(size: int, count: int) -> Ids:
    """One seeded position in each of `count` equal stretches."""
    positions = ((np.arange(count) + _OFFSETS[:count]) * (size / count)).astype(np.int64)
    return np.minimum(positions, size - 1)


def _drawn(rows: Rows, lookup: Lookup) -> Rows:
    matches = lookup.matches
    if matches.size <= SAMPLE_ROWS:
        sources, values = matches.fetch(0, matches.size)
    else:
        sources, values = matches.pick(_spread(matches.size, SAMPLE_ROWS))
    return rows.take(sources).extended(lookup.free, values, grouped=False).agreeing(lookup.free, values)
