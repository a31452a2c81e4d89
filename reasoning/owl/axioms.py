"""Axioms. Plain class and property assertions are not among them: those stay in columns."""

from dataclasses import dataclass
from enum import Enum

from reasoning.owl.expressions import DataRange, Expression, Role
from reasoning.owl.vocabulary import OWL


@dataclass(frozen=True, slots=True)
class SubClassOf:
    sub: Expression
    sup: Expression


@dataclass(frozen=True, slots=True)
class EquivalentClasses:
    first: Expression
    second: Expression


@dataclass(frozen=True, slots=True)
class DisjointClasses:
    classes: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class SubPropertyOf:
    chain: tuple[Role, ...]
    sup: Role


@dataclass(frozen=True, slots=True)
class EquivalentProperties:
    """Also says that two properties are inverses, with one role inverted."""

    first: Role
    second: Role


@dataclass(frozen=True, slots=True)
class DisjointProperties:
    roles: tuple[Role, ...]


@dataclass(frozen=True, slots=True)
class Domain:
    role: Role
    domain: Expression


@dataclass(frozen=True, slots=True)
class Range:
    role: Role
    range: Expression


@dataclass(frozen=True, slots=True)
class DataPropertyRange:
    property: int
    range: DataRange


class Trait(Enum):
    FUNCTIONAL = OWL.FunctionalProperty
    INVERSE_FUNCTIONAL = OWL.InverseFunctionalProperty
    REFLEXIVE = OWL.ReflexiveProperty
    IRREFLEXIVE = OWL.IrreflexiveProperty
    SYMMETRIC = OWL.SymmetricProperty
    ASYMMETRIC = OWL.AsymmetricProperty
    TRANSITIVE = OWL.TransitiveProperty


@dataclass(frozen=True, slots=True)
class Characteristic:
    trait: Trait
    role: Role


@dataclass(frozen=True, slots=True)
class HasKey:
    keyed: Expression
    roles: tuple[Role, ...]


@dataclass(frozen=True, slots=True)
class ClassAssertion:
    """Also carries negative property assertions, as a restriction on their subject."""

    expression: Expression
    individual: int


@dataclass(frozen=True, slots=True)
class DifferentIndividuals:
    individuals: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class RuleVariable:
    name: int


RuleArgument = RuleVariable | int | str
"""A variable, an individual or a literal."""


@dataclass(frozen=True, slots=True)
class ClassTest:
    expression: Expression
    argument: RuleArgument


@dataclass(frozen=True, slots=True)
class RangeTest:
    range: DataRange
    argument: RuleArgument


@dataclass(frozen=True, slots=True)
class PropertyTest:
    role: Role
    subject: RuleArgument
    object: RuleArgument


@dataclass(frozen=True, slots=True)
class IdentityTest:
    same: bool
    first: RuleArgument
    second: RuleArgument


RuleAtom = ClassTest | RangeTest | PropertyTest | IdentityTest


@dataclass(frozen=True, slots=True)
class Rule:
    """A DL-safe SWRL rule: its variables range over named individuals and data values."""

    body: tuple[RuleAtom, ...]
    head: tuple[RuleAtom, ...]


Axiom = (
    SubClassOf
    | EquivalentClasses
    | DisjointClasses
    | SubPropertyOf
    | EquivalentProperties
    | DisjointProperties
    | Domain
    | Range
    | DataPropertyRange
    | Characteristic
    | HasKey
    | ClassAssertion
    | DifferentIndividuals
    | Rule
)

MainTriple = tuple[int, str, int]
"""The triple that states an axiom, as opposed to those that spell its parts. The predicate is a text."""


@dataclass(frozen=True, slots=True)
class Statement:
    triple: MainTriple
    axioms: tuple[Axiom, ...]
