"""Reduces each axiom to claims of three kinds, which hold together exactly if the axiom does.

Most are class inclusions. `MARKED` is a class that no ontology mentions, so a model may make it any one
element: "whatever reaches it by r reaches it by s" then says that s includes r. No reduction counts a
non-simple property's successors from above or denies it a loop, so all of them stay decidable.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

from reasoning.logic.clauses import fresh_symbol
from reasoning.owl import axioms as a
from reasoning.owl import expressions as x
from reasoning.owl.axioms import Axiom, HasKey, SubClassOf, Trait
from reasoning.owl.expressions import NOTHING, THING, TOP_DATA, Expression, Role

MARKED = fresh_symbol()


@dataclass(frozen=True, slots=True)
class NoPair:
    """No pair of `first` is in `second`; or with `outside`, none is outside it."""

    first: Role
    second: Role
    is_data: bool
    outside: bool = False


Claim = SubClassOf | NoPair | HasKey


def claims_of(axiom: Axiom, is_data: Callable[[Role], bool]) -> Iterator[Claim]:
    """Cheaper claims come first. A rule has none: it is never asked about."""
    match axiom:
        case SubClassOf() | HasKey():
            yield axiom
        case a.EquivalentClasses(first, second):
            yield from (SubClassOf(first, second), SubClassOf(second, first))
        case a.DisjointClasses(classes):
            yield from (SubClassOf(x.And(pair), NOTHING) for pair in combinations(classes, 2))
        case a.SubPropertyOf((sub,), sup) if is_data(sup):
            if sup.property != TOP_DATA:
                yield SubClassOf(_has(sub, True), _has(sup, True))
                yield NoPair(sub, sup, is_data=True, outside=True)
        case a.SubPropertyOf(chain, sup):
            reaching: Expression = MARKED
            for role in reversed(chain):
                reaching = x.some(role, reaching)
            if sup.property != x.TOP_OBJECT:
                yield SubClassOf(reaching, x.some(sup, MARKED))
        case a.EquivalentProperties(one, other):
            yield from claims_of(a.SubPropertyOf((one,), other), is_data)
            yield from claims_of(a.SubPropertyOf((other,), one), is_data)
        case a.DisjointProperties(roles):
            yield from (NoPair(one, other, is_data(one)) for one, other in combinations(roles, 2))
        case a.Domain(role, domain):
            yield SubClassOf(_has(role, is_data(role)), domain)
        case a.Range(role, filler):
            yield SubClassOf(x.some(role.inverse()), filler)
        case a.DataPropertyRange(name, values):
            yield SubClassOf(x.DataAtLeast(1, name, x.data_complement(values)), NOTHING)
        case a.Characteristic(trait, role):
            yield from _characteristic(trait, role, is_data)
        case a.ClassAssertion(expression, individual):
            yield SubClassOf(x.OneOf((individual,)), expression)
        case a.DifferentIndividuals(individuals):
            for pair in combinations(individuals, 2):
                yield SubClassOf(x.And(tuple(x.OneOf((one,)) for one in pair)), NOTHING)


def same_values(first: x.DataRange, second: x.DataRange) -> Iterator[Claim]:
    """Two data ranges are equal if a property that no ontology mentions can have no value in just one."""
    for one, other in ((first, second), (second, first)):
        yield SubClassOf(x.DataAtLeast(1, MARKED, x.DataAnd((one, x.data_complement(other)))), NOTHING)


def _characteristic(trait: Trait, role: Role, is_data: Callable[[Role], bool]) -> Iterator[Claim]:
    match trait:
        case Trait.FUNCTIONAL:
            yield SubClassOf(_has(role, is_data(role), 2), NOTHING)
        case Trait.INVERSE_FUNCTIONAL:
            yield SubClassOf(_has(role.inverse(), False, 2), NOTHING)
        case Trait.REFLEXIVE:
            yield SubClassOf(MARKED, x.some(role, MARKED))
        case Trait.IRREFLEXIVE:
            yield SubClassOf(x.HasSelf(role), NOTHING)
        case Trait.SYMMETRIC:
            yield from claims_of(a.SubPropertyOf((role,), role.inverse()), is_data)
        case Trait.ASYMMETRIC:
            yield NoPair(role, role.inverse(), is_data=False)
        case Trait.TRANSITIVE:
            yield from claims_of(a.SubPropertyOf((role, role), role), is_data)


def _has(role: Role, is_data: bool, count: int = 1) -> Expression:
    return x.DataAtLeast(count, role.property, x.ANY_VALUE) if is_data else x.AtLeast(count, role, THING)
