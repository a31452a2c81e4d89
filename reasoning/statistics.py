"""What planners may know of a pre-model: its sizes, and what a lookup and a check cost."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reasoning.premodel import Predicate, PreModel
from reasoning.relation import EMPTY, Relation, pack, run_starts
from reasoning.terms import Ids

_PROBES = 4096
_HARDLY = 0.02
_FASTEST_LOOKUP = 1e-9


@dataclass(frozen=True, slots=True)
class Size:
    facts: int = 0
    subjects: int = 0
    """How many terms have a successor. For a class, its members."""
    objects: int = 0
    """How many terms have a predecessor."""
    counted: int = field(default=0, compare=False)
    """How many facts there were when those two were counted."""

    @staticmethod
    def of_pairs(pairs: Relation) -> "Size":
        return Size(len(pairs), _count_firsts(pairs), _count_firsts(pairs.inverse), len(pairs))


@dataclass(frozen=True, slots=True)
class Sizes:
    known: Size = Size()
    possible: Size = Size()


_NO_SIZES = Sizes()


class Statistics:
    """Computed once. Counting predecessors builds each property's inverse index, so no query has to."""

    def __init__(self, premodel: PreModel, check_seconds: float, earlier: "Statistics | None" = None) -> None:
        """After an update, `earlier` spares counting the subjects and objects of what has hardly changed."""
        self._premodel = premodel
        self._sizes: dict[Predicate, Sizes] = {}
        for predicate, bounds in premodel.facts.items():
            if len(bounds.known) or len(bounds.possible):
                before = earlier.sizes(predicate) if earlier else _NO_SIZES
                self._sizes[predicate] = Sizes(
                    _size(bounds.known, predicate.arity, before.known),
                    _size(bounds.possible, predicate.arity, before.possible),
                )
        self.individuals = len(premodel.individuals)
        self.check_seconds = check_seconds
        largest = max((bounds.known for bounds in premodel.facts.values()), key=len, default=EMPTY)
        self.lookup_seconds: float = earlier.lookup_seconds if earlier else _time_lookup(largest)

    def sizes(self, predicate: Predicate) -> Sizes:
        return self._sizes.get(predicate, _NO_SIZES)

    def matches(self, predicate: Predicate, arguments: Sequence[Ids | None]) -> tuple[Ids, Ids]:
        """How many known and how many possible facts fit each row. `None` is a free place; one is bound."""
        aliases, bounds = self._premodel.aliases, self._premodel.bounds(predicate)
        places = [None if column is None else aliases.representatives(column) for column in arguments]
        known = count_matches(bounds.known, places)
        return known, count_matches(bounds.possible, places) if len(bounds.possible) else np.zeros_like(known)

    def summary(self) -> dict[str, int | float]:
        """Totals as plain data. The known facts of `owl:sameAs` are the identity, and are not counted."""
        same_as = Predicate(self._premodel.same_as, 2)
        classes = [sizes for predicate, sizes in self._sizes.items() if predicate.arity == 1]
        properties = [
            sizes for predicate, sizes in self._sizes.items() if predicate.arity == 2 and predicate != same_as
        ]
        return {
            "individuals": self.individuals,
            "known_class_facts": sum(sizes.known.facts for sizes in classes),
            "possible_class_facts": sum(sizes.possible.facts for sizes in classes),
            "known_property_facts": sum(sizes.known.facts for sizes in properties),
            "possible_property_facts": sum(sizes.possible.facts for sizes in properties),
            "possible_equalities": self.sizes(same_as).possible.facts,
            "lookup_seconds": self.lookup_seconds,
            "check_seconds": self.check_seconds,
        }


def count_matches(relation: Relation, places: Sequence[Ids | None]) -> Ids:
    """How many of a relation's facts fit each row. `None` is a free place; at least one is bound."""
    match places:
        case [np.ndarray() as members]:
            return relation.contains(members).astype(np.int64)
        case [np.ndarray() as firsts, np.ndarray() as seconds]:
            return relation.contains(pack(firsts, seconds)).astype(np.int64)
        case [np.ndarray() as firsts, None]:
            return relation.ranges(firsts)[1]
        case [None, np.ndarray() as seconds]:
            return relation.inverse.ranges(seconds)[1]
    raise ValueError("counting matches takes one or two places, at least one of them bound")


def _size(relation: Relation, arity: int, before: Size) -> Size:
    if arity == 1 or not len(relation):
        return Size(len(relation), len(relation))
    if abs(len(relation) - before.counted) <= _HARDLY * before.counted:
        return replace(before, facts=len(relation))
    return Size.of_pairs(relation)


def _count_firsts(pairs: Relation) -> int:
    return int(np.count_nonzero(run_starts(pairs.keys >> 32)))


def _time_lookup(relation: Relation) -> float:
    """Seconds for one lookup among many, as joins make them. The best of three discounts a busy machine."""
    if not len(relation):
        relation = Relation(np.arange(_PROBES))
    scattered = np.arange(_PROBES) * 2_654_435_761 % len(relation)
    probes = relation.keys[scattered]
    timings = []
    for _ in range(3):
        started = time.perf_counter()
        relation.contains(probes)
        timings.append(time.perf_counter() - started)
    return max(min(timings) / _PROBES, _FASTEST_LOOKUP)
