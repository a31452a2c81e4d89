"""The clauses and facts that a set of axioms comes to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reasoning.datatypes.literals import Literals
from reasoning.datatypes.samples import Samples
from reasoning.logic.chain_rules import ChainRules
from reasoning.logic.clauses import NAMED, Clause, Edge, Exists, Limit, Member
from reasoning.logic.normaliser import Normaliser
from reasoning.logic.role_box import RoleBox, reachable
from reasoning.owl.axioms import Axiom
from reasoning.owl.expressions import DataOneOf, DataRange, Role
from reasoning.premodel import Predicate
from reasoning.relation import Relation


@dataclass(frozen=True, eq=False)
class Theory:
    normaliser: Normaliser
    """Finished: it holds this theory's own clauses and facts, without those of `base`."""
    chains: ChainRules
    data_properties: frozenset[int]
    groups: tuple[tuple[int, ...], ...] = ()
    """Individuals that are pairwise different."""
    closed_in_rules: frozenset[int] = frozenset()
    """The non-simple properties that keys and SWRL rules read."""
    irregular: tuple[Clause, ...] = ()
    """Chains outside OWL 2 DL. The rules apply them to edges; the tableau would not end."""
    faults: tuple[tuple[Axiom, str], ...] = ()
    """The axioms that the clauses do not wholly capture, each with the cause."""
    base: Theory | None = None

    @property
    def literals(self) -> Literals:
        return self.normaliser.literals

    @property
    def roles(self) -> RoleBox:
        return self.normaliser.roles

    @cached_property
    def root(self) -> Theory:
        return self.base.root if self.base else self

    @cached_property
    def clauses(self) -> tuple[Clause, ...]:
        return (*(self.base.clauses if self.base else ()), *self.normaliser.clauses)

    @cached_property
    def rule_clauses(self) -> tuple[Clause, ...]:
        """This theory's own clauses as the rules run them."""
        return (*self.normaliser.clauses, *self.irregular, *self.chains.deriving(self.closed_in_rules))

    @cached_property
    def facts(self) -> Mapping[Predicate, Relation]:
        members = defaultdict(list)
        for concept, individual in self.normaliser.members:
            members[Predicate(concept, 1)].append(individual)
        return {predicate: Relation.of(np.array(ids, dtype=np.int64)) for predicate, ids in members.items()}

    @cached_property
    def anchors(self) -> frozenset[int]:
        """The individuals that a clause's head names, and so may link to anything."""
        named = (constant for clause in self.normaliser.clauses for constant in clause.constants)
        own = frozenset(constant for constant in named if not self.literals.is_literal(constant))
        return own | self.base.anchors if self.base else own

    @cached_property
    def has_safe_rules(self) -> bool:
        """Whether it has keys or SWRL rules, whose bodies need not be connected by edges."""
        nominals = set(self.normaliser.nominals.values())
        return any(
            any(isinstance(atom, Member) and atom.concept == NAMED for atom in clause.body)
            or _has_constants_apart(clause, nominals, self.data_properties)
            for clause in self.root.clauses
        )

    @cached_property
    def is_local(self) -> bool:
        """Whether parts of the data that no edge connects cannot affect each other."""
        return not self.anchors and not self.has_safe_rules

    @cached_property
    def constrained(self) -> frozenset[int]:
        """The properties whose edges still matter once each edge's own Datalog consequences are drawn."""
        found = set(self.base.constrained if self.base else ())
        for clause in self.normaliser.clauses:
            edges = [atom for atom in clause.body if isinstance(atom, Edge)]
            if len(clause.body) > 1 or not clause.is_datalog or any(e.source == e.target for e in edges):
                found.update(atom.property for atom in edges)
            found.update(atom.role.property for atom in clause.head if isinstance(atom, Limit))
        closures = (
            atom.predicate.term for rule in self.chains.deriving(self.closed_in_rules) for atom in rule.body
        )
        return frozenset(found.union(closures))

    @cached_property
    def invented_values(self) -> frozenset[int]:
        """The data properties that can get a value from a clause."""
        found = set(self.base.invented_values if self.base else ())
        for clause in self.normaliser.clauses:
            for atom in clause.head:
                if isinstance(atom, Exists):
                    found.add(atom.role.property)
                elif isinstance(atom, Edge) and not _is_inclusion(clause):
                    found.add(atom.property)
        return frozenset(
            sup.property for name in found & self.data_properties for sup in self.roles.supers(Role(name))
        )

    @cached_property
    def samples(self) -> Samples:
        return Samples(self.literals, self.data_ranges())

    def data_ranges(self) -> Iterable[DataRange]:
        for clause in self.clauses:
            yield from (test.range for test in clause.tests)
            for atom in clause.head:
                if isinstance(atom, Exists | Limit) and not isinstance(atom.filler, int):
                    yield atom.filler
                elif isinstance(atom, Edge) and self.literals.is_literal(atom.target):
                    yield DataOneOf((self.literals.terms.text_of(atom.target),))


def _has_constants_apart(clause: Clause, nominals: set[int], data_properties: frozenset[int]) -> bool:
    """Whether it is a SWRL rule with a constant that no edges between individuals tie to the rest."""
    constants = [one.argument for one in clause.body if isinstance(one, Member) and one.concept in nominals]
    if not constants:
        return False
    edges = [atom for atom in clause.body if isinstance(atom, Edge)]
    links = [edge.arguments for edge in edges if edge.property not in data_properties]
    tied = reachable(constants[0], lambda one: (end for link in links if one in link for end in link))
    return not set(constants) <= set(tied) or not any(constants[0] in edge.arguments for edge in edges)


def _is_inclusion(clause: Clause) -> bool:
    match clause.body, clause.head:
        case (Edge(_, _, value),), (Edge(_, _, copy),):
            return value == copy
    return False
