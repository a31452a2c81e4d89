"""Subsumption between named classes, as pairs of term ids. An empty class is below every class.

A few classes are placed by one model each. Anything more classifies the ontology, once.
"""

import threading
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from functools import cached_property

import numpy as np

from reasoning.deadline import holding
from reasoning.owl.expressions import NOTHING
from reasoning.premodel import Effort
from reasoning.relation import Relation, distinct, flip, pack, unpack
from reasoning.schema.inquiry import Inquiry
from reasoning.schema.names import Names, Sort
from reasoning.schema.prover import Prover
from reasoning.schema.surroundings import Data
from reasoning.schema.trials import Trials
from reasoning.terms import Ids

FEW_CLASSES = 24

_Supers = Mapping[int, Iterable[int] | None]
"""By class: those above it, or None if it is empty."""


class Taxonomy:
    def __init__(self, names: Names, data: Data, prover: Prover) -> None:
        self._names, self._data, self._prover = names, data, prover
        self._placed: dict[int, frozenset[int] | None] = {}
        self._whole: Relation | None = None
        self._lock = threading.Lock()

    def inclusions(self, subs: Ids | None, inquiry: Inquiry) -> Relation:
        """Pairs of a class and one that holds it: at least those that start at one of `subs`."""
        if self._prover.told.is_taxonomy:
            return self._told
        if not inquiry.checks:
            inquiry.incomplete = True
            return self._told
        if self._whole is None:
            asked = self._names.of(Sort.CLASS)
            asked = asked if subs is None else asked & Relation.of(subs)
            if subs is not None and len(asked) <= FEW_CLASSES:
                classes = set(map(self._names.symbol, asked.keys.tolist()))
                is_placed = all(name in self._placed for name in classes - {NOTHING})
                with nullcontext() if is_placed else holding(self._lock):
                    return self._pairs(self._place(sorted(classes), inquiry.effort))
            with holding(self._lock):
                if self._whole is None:
                    self._whole = self._pairs(self._classify(inquiry.effort))
        return self._whole

    def equivalences(self, classes: Ids | None, inquiry: Inquiry) -> Relation:
        """At least those of `classes`, both ways round."""
        upwards = self.inclusions(classes, inquiry)
        pairs = upwards.keys if classes is None else _starting_at(upwards, classes)
        found = pairs[self.inclusions(unpack(pairs)[1], inquiry).contains(flip(pairs))]
        return Relation.of_all((found, flip(found)))

    def direct_inclusions(self, subs: Ids | None, inquiry: Inquiry) -> Relation:
        """Strict ones with no class in between, and without the empty classes."""
        upwards = self.inclusions(subs, inquiry)
        pairs = upwards.keys if subs is None else _starting_at(upwards, subs)
        pairs = pairs[~upwards.contains(pairs >> 32 << 32 | self._names.nothing)]
        above = self.inclusions(unpack(pairs)[1], inquiry)
        return self.lowest(Relation(pairs[~above.contains(flip(pairs))]), inquiry)

    def lowest(self, pairs: Relation, inquiry: Inquiry) -> Relation:
        """Pairs of anything and a class, without those whose first has a strictly lower class too."""
        firsts, classes = unpack(pairs.keys)
        steps = _starting_at(self.inclusions(classes, inquiry), classes)
        strict = Relation(steps[~self.inclusions(unpack(steps)[1], inquiry).contains(flip(steps))])
        rows, higher = strict.successors(classes)
        return pairs - Relation.of(pack(firsts[rows], higher))

    @cached_property
    def _symbols(self) -> frozenset[int]:
        return frozenset(map(self._names.symbol, self._names.of(Sort.CLASS).keys.tolist()))

    @cached_property
    def _told(self) -> Relation:
        supers = ((name, self._prover.told.supers(name)) for name in self._symbols)
        return self._pairs(
            {name: None if NOTHING in above else self._symbols & above for name, above in supers}
        )

    def _place(self, classes: Iterable[int], effort: Effort) -> _Supers:
        classes = list(classes)
        new = {name: self._symbols for name in classes if name not in self._placed and name != NOTHING}
        if new:
            self._placed |= Trials(self._data, self._prover.theory, effort).supers(new)
        return {name: self._placed.get(name) for name in classes}

    def _classify(self, effort: Effort) -> _Supers:
        if not self._data.around(self._prover.theory).is_small:
            return self._place(self._symbols, effort)
        return Trials(self._data, self._prover.theory, effort).classify(self._symbols)

    def _pairs(self, supers: _Supers) -> Relation:
        keys = (
            name << 32 | other
            for name, above in supers.items()
            for other in (self._symbols if above is None else above)
        )
        return Relation.of(pack(*map(self._names.class_terms, unpack(np.fromiter(keys, np.int64)))))


def _starting_at(pairs: Relation, firsts: Ids) -> Ids:
    firsts = distinct(firsts)
    rows, seconds = pairs.successors(firsts)
    return pack(firsts[rows], seconds)
