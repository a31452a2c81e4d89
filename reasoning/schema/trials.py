"""Tableau runs on test individuals, many to a run.

A model with all of them is a model with each. A clash is blamed on one only if it was alone. What a run
derives with no choice is entailed of a test individual, if no nominal lets the others reach it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from reasoning.hermit.abox import Abox
from reasoning.hermit.reading import Reading
from reasoning.hermit.tableau import Facts, TooSlowError
from reasoning.logic.clauses import HUB
from reasoning.logic.role_box import reachable
from reasoning.logic.theory import Theory
from reasoning.owl.expressions import NOTHING, THING
from reasoning.premodel import Effort, Predicate
from reasoning.relation import NO_IDS, Relation, pack, unpack
from reasoning.schema.groups import in_groups
from reasoning.schema.sketch import Sketch
from reasoning.schema.surroundings import Data
from reasoning.terms import Ids

FIRST_STRANGER = HUB - (1 << 20)
"""From here on, a question numbers the names that the ontology lacks."""
FIRST_TESTED = FIRST_STRANGER - (1 << 24)
"""Test individuals are numbered above every term, and below the witnesses so that a model shows them."""

WORTH_CLASSIFYING = 200
_TOGETHER = 128
_TOGETHER_IF_HORN = 1024


class Probe(NamedTuple):
    """An individual that is in one class, and outside some others."""

    inside: int
    outside: tuple[int, ...] = ()


class Labels(NamedTuple):
    certain: frozenset[int]
    possible: frozenset[int]
    """The certain ones too. No other class is a superclass."""


class Trials:
    def __init__(self, data: Data, theory: Theory, effort: Effort, *, with_data: bool = False) -> None:
        self._theory, self._effort = theory, effort
        self._tableau = data.knowledge.tableau
        self._around = data.around(theory, always=with_data)
        own = theory.facts if theory.base is not None else {}
        self._stated = {one: data.aliases.representatives(members.keys) for one, members in own.items()}
        self._is_horn = all(len(clause.head) < 2 for clause in theory.clauses)
        self._together = _TOGETHER_IF_HORN if self._is_horn else _TOGETHER

    def is_possible(self, assumed: Facts, denied: Facts) -> bool:
        """Whether some model of the ontology has these facts, and not those."""
        if not self._run(self._around.fragment, assumed, denied):
            return False
        return self._around.is_small or self._fits_the_data(assumed, denied)

    def impossible(self, probes: Sequence[Probe]) -> list[bool]:
        """For each probe, whether no model has such an individual."""
        found: set[Probe] = set()
        fragment = self._around.fragment
        for group, fits in in_groups(probes, lambda some: self._run(fragment, *_facts(some)), self._together):
            found.update(() if fits else group)
        rest = [] if self._around.is_small else [probe for probe in probes if probe not in found]
        for group, fits in in_groups(rest, lambda some: self._fits_the_data(*_facts(some)), self._together):
            found.update(() if fits else group)
        return [probe in found for probe in probes]

    def supers(self, wanted: Mapping[int, frozenset[int]]) -> dict[int, frozenset[int] | None]:
        """For each class, those of the wanted ones that hold it; or None if it is empty."""
        if len(wanted) >= WORTH_CLASSIFYING and self._is_horn and not self._theory.anchors:
            # With no choices, a classification is one run for each class, and each reuses those before it.
            above = self.classify(frozenset(wanted).union(*wanted.values()))
            return {name: (held := above[name]) and held & asked for name, asked in wanted.items()}
        labels = self._labels(list(wanted))
        found = {name: label and label.certain & wanted[name] for name, label in labels.items()}
        doubts = [
            Probe(name, tuple(sorted(doubtful)))
            for name, label in labels.items()
            if label and (doubtful := label.possible & wanted[name] - label.certain)
        ]
        while doubts:
            failed = [probe for probe, fails in zip(doubts, self.impossible(doubts), strict=True) if fails]
            doubts = []
            for name, outside in failed:
                if half := len(outside) // 2:
                    doubts += (Probe(name, outside[:half]), Probe(name, outside[half:]))
                else:
                    found[name] = frozenset(outside).union(found[name] or ())
        return found

    def classify(self, classes: frozenset[int]) -> dict[int, frozenset[int] | None]:
        """As `supers`, with all the classes wanted of each. Every run takes the whole data that matters."""
        parents = self._tableau.classify(
            self._theory, self._around.whole, classes - {THING, NOTHING}, self._effort
        )
        empty = set(reachable(NOTHING, lambda name: parents[name][:1]))
        return {
            name: None if name in empty else frozenset(reachable(name, parents.__getitem__))
            for name in parents
        }

    def sketch(self, name: int) -> Sketch | None:
        """None if the class is empty."""
        reading = self._model_of_the_data([name])
        root = None if self._theory.anchors else FIRST_TESTED
        return Sketch(self._theory.roles, reading.facts, root) if reading else None

    def _labels(self, classes: list[int]) -> dict[int, Labels | None]:
        found: dict[int, Labels | None] = dict.fromkeys(classes)
        fragment, together = self._around.fragment, 1 if self._theory.anchors else self._together
        for group, reading in in_groups(classes, lambda some: self._model(fragment, some), together):
            found.update(zip(group, _read(reading, len(group)) if reading else (), strict=False))
        rest = {} if self._around.is_small else {name: label for name, label in found.items() if label}
        for group, reading in in_groups(list(rest), self._model_of_the_data, self._together):
            found.update(dict.fromkeys(group))
            for name, label in zip(group, _read(reading, len(group)) if reading else (), strict=False):
                found[name] = Labels(rest[name].certain, label.possible)
        return found

    def _fits_the_data(self, assumed: Facts, denied: Facts) -> bool:
        if (quotient := self._around.quotient(self._effort)) is not None:
            with suppress(TooSlowError):
                if self._run(quotient, assumed, denied, self._around.patience):
                    return True
        return self._run(self._around.whole, assumed, denied)

    def _model_of_the_data(self, classes: Sequence[int]) -> Reading | None:
        quotient = self._around.quotient(self._effort)
        reading = None if quotient is None else self._model(quotient, classes)
        return reading or self._model(self._around.whole, classes)

    def _run(self, abox: Abox, assumed: Facts, denied: Facts, seconds: float | None = None) -> bool:
        return self._tableau.satisfiable(
            self._theory, abox, self._effort, assumed=self._with(assumed), denied=denied, seconds=seconds
        )

    def _model(self, abox: Abox, classes: Sequence[int]) -> Reading | None:
        assumed, _ = _facts([Probe(name) for name in classes])
        return self._tableau.model(self._theory, abox, self._effort, self._with(assumed))

    def _with(self, assumed: Facts) -> Facts:
        stated = self._stated
        return {**stated, **{one: np.append(ids, stated.get(one, NO_IDS)) for one, ids in assumed.items()}}


def _facts(probes: Sequence[Probe]) -> tuple[Facts, Facts]:
    assumed, denied = defaultdict(list), defaultdict(list)
    for node, probe in enumerate(probes, FIRST_TESTED):
        assumed[probe.inside].append(node)
        for name in probe.outside:
            denied[name].append(node)
    return (
        {Predicate(name, 1): np.array(nodes) for name, nodes in assumed.items()},
        {Predicate(name, 1): np.array(nodes) for name, nodes in denied.items()},
    )


def _read(reading: Reading, count: int) -> list[Labels]:
    nodes = np.arange(FIRST_TESTED, FIRST_TESTED + count)
    certain = _classes(reading.certain, _merged(nodes, reading.certainly_same))
    return list(map(Labels, certain, _classes(reading.facts, _merged(nodes, reading.same))))


def _merged(nodes: Ids, pairs: Ids) -> Ids:
    rows, into = Relation.of(pairs).successors(nodes)
    nodes = nodes.copy()
    nodes[rows] = into
    return nodes


def _classes(facts: Mapping[Predicate, Relation], nodes: Ids) -> list[frozenset[int]]:
    classes = [one for one in facts if one.arity == 1]
    members = np.concatenate([NO_IDS, *(facts[one].keys for one in classes)])
    names = np.repeat([THING, *(one.term for one in classes)], [0, *(len(facts[one]) for one in classes)])
    labels = Relation.of(pack(members, names)[Relation.of(nodes).contains(members)])
    held = unpack(labels.keys)[1].tolist()
    starts, counts = (ids.tolist() for ids in labels.ranges(nodes))
    return [frozenset((THING, *held[at : at + many])) for at, many in zip(starts, counts, strict=True)]
