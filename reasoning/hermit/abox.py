"""Facts as HermiT's atoms."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

import numpy as np

from reasoning.datatypes.literals import Literals
from reasoning.deadline import checkpoint
from reasoning.hermit.data_ranges import DataRanges
from reasoning.hermit.dl_clauses import symbol
from reasoning.hermit.jvm import Java, hermit, java
from reasoning.logic.clauses import IN_GROUP, IS_SAME
from reasoning.premodel import Predicate
from reasoning.relation import Relation, run_starts, unpack
from reasoning.terms import FIRST_LOCAL, Ids

_PAIRWISE_UP_TO = 100
_BLOCK = 4096


class Nodes(dict[int, Java]):
    """HermiT's term for each individual and value, made on first use."""

    def __init__(self, literals: Literals, data_ranges: DataRanges) -> None:
        self._literals = literals
        self._data_ranges = data_ranges

    def __missing__(self, node: int) -> Java:
        if self._literals.is_literal(node):
            self[node] = self._data_ranges.constant(self._literals.terms.text_of(node))
        elif node >= FIRST_LOCAL:  # a value of which nothing is known
            self[node] = hermit("model.Constant").createAnonymous(f"v{node}")
        else:
            self[node] = hermit("model.Individual").create(f"i{node}")
        return self[node]

    def atoms(self, facts: Iterable[tuple[Predicate, Ids]]) -> Java:
        create, atoms = hermit("model.Atom").create, java("java.util.LinkedHashSet")()
        for predicate, keys in _in_blocks(facts):
            name = hermit("model.Equality").INSTANCE if predicate == IS_SAME else symbol(predicate)
            if predicate.arity == 1:
                made = [create(name, self[node]) for node in keys.tolist()]
            else:
                pairs = zip(*(ids.tolist() for ids in unpack(keys)), strict=True)
                made = [create(name, self[first], self[second]) for first, second in pairs]
            atoms.addAll(java("java.util.Arrays").asList(hermit("model.Atom")[:](made)))
        return atoms


class Abox:
    """A set of facts that several runs can share, so that it is converted once."""

    def __init__(self, facts: Mapping[Predicate, Relation]) -> None:
        self.facts = facts
        self._converted: tuple[Java, Java] | None = None

    def __len__(self) -> int:
        return sum(map(len, self.facts.values()))

    def atoms(self, nodes: Nodes) -> tuple[Java, Java]:
        """Those that hold, and those that do not."""
        if self._converted is None:
            positive = nodes.atoms((one, facts.keys) for one, facts in self.facts.items() if one != IN_GROUP)
            negative = java("java.util.LinkedHashSet")()
            if IN_GROUP in self.facts:
                groups, members = unpack(self.facts[IN_GROUP].inverse.keys)
                for number, group in enumerate(np.split(members, np.flatnonzero(run_starts(groups))[1:])):
                    _separate([nodes[member] for member in group.tolist()], number, positive, negative)
            self._converted = positive, negative
        return self._converted


def _in_blocks(facts: Iterable[tuple[Predicate, Ids]]) -> Iterator[tuple[Predicate, Ids]]:
    for predicate, keys in facts:
        for start in range(0, len(keys), _BLOCK):
            checkpoint()
            yield predicate, keys[start : start + _BLOCK]


def _separate(members: list[Java], group: int, positive: Java, negative: Java) -> None:
    create = hermit("model.Atom").create
    if len(members) <= _PAIRWISE_UP_TO:
        for pair in combinations(members, 2):
            positive.add(create(hermit("model.Inequality").INSTANCE, *pair))
        return
    for bit in range(len(members).bit_length()):  # any two members disagree on one of these classes
        concept = hermit("model.AtomicConcept").create(f"g{group}-{bit}")
        for place, member in enumerate(members):
            (positive if place >> bit & 1 else negative).add(create(concept, member))
