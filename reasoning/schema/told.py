"""What the axioms say at sight: stated inclusions, followed through intersections and sub-properties.

Each step is a valid inference, so whatever is told is entailed. It takes no tableau.
"""

from collections import defaultdict
from functools import cached_property

from reasoning.deadline import checkpoint
from reasoning.logic.clauses import Clause, Edge, Exists, Head
from reasoning.logic.negation_normal_form import normal
from reasoning.logic.role_box import reachable
from reasoning.logic.theory import Theory
from reasoning.owl import axioms as a
from reasoning.owl import expressions as x
from reasoning.owl.axioms import Axiom, HasKey, SubClassOf
from reasoning.owl.expressions import BOTTOM_OBJECT, NOTHING, THING, Expression, Role
from reasoning.schema.claims import Claim, NoPair, claims_of
from reasoning.schema.recent import Recent


class Told:
    def __init__(self, theory: Theory, axioms: tuple[Axiom, ...]) -> None:
        self._theory = theory
        self._axioms = axioms
        self._above: dict[Expression, list[Expression]] = defaultdict(list)
        self._places: dict[Expression, list[tuple[int, int]]] = defaultdict(list)
        """For each class: the disjointness axioms that list it, and where."""
        self._others: set[Claim] = set()
        self._supers: Recent[Expression, frozenset[Expression]] = Recent(1 << 16)
        for number, axiom in enumerate(axioms):
            if isinstance(axiom, a.DisjointClasses):
                for place, member in enumerate(axiom.classes):
                    self._places[normal(member)].append((number, place))
            elif not isinstance(axiom, a.DifferentIndividuals | a.ClassAssertion):
                self._note(axiom)

    def supers(self, expression: Expression) -> frozenset[Expression]:
        """Of an expression in normal form. `NOTHING` is among them if it is told to be empty."""
        if (found := self._supers.get(expression)) is None:
            checkpoint()
            found = frozenset(reachable(expression, lambda one: self._following(one, one is expression)))
            places = [place for one in found for place in self._places.get(one, ())]
            if len(dict(places)) < len(places):
                found |= {NOTHING}
            self._supers.put(expression, found)
        return found

    def entails(self, claim: Claim) -> bool:
        """The expressions of an inclusion must be in normal form."""
        roles = self._theory.roles
        match claim:
            case SubClassOf(sub, sup):
                supers = self.supers(sub)
                return NOTHING in supers or _is_among(sup, supers)
            case NoPair(first, second, _, True):
                return second in roles.supers(first)
            case NoPair(first, second, is_data):
                pairs = ((one, other) for one in roles.supers(first) for other in roles.supers(second))
                return any(
                    NoPair(*pair, is_data) in self._others
                    for one, other in pairs
                    for pair in ((one, other), (other, one))
                )
            case HasKey():
                return claim in self._others

    @cached_property
    def is_taxonomy(self) -> bool:
        """Whether no class implies an edge or a clash, so that every subsumption between names is told."""
        return not self._theory.anchors and all(map(_is_plain, self._axioms))

    @cached_property
    def has_point_model(self) -> bool:
        """Whether one element, in every class and with every loop, is a model of the axioms.

        Then no classes and no object properties are disjoint.
        """
        return not self._theory.anchors and all(map(self._holds_in_a_point, self._theory.clauses))

    def _note(self, axiom: Axiom) -> None:
        for claim in claims_of(axiom, lambda role: role.property in self._theory.data_properties):
            if isinstance(claim, SubClassOf):
                self._above[normal(claim.sub)].append(normal(claim.sup))
            else:
                self._others.add(claim)

    def _following(self, expression: Expression, is_first: bool) -> list[Expression]:
        """Only the first step goes up the property hierarchy, which would multiply all the others."""
        found, supers = self._above.get(expression, []), self._theory.roles.supers
        if isinstance(expression, x.And):
            found = [*found, *expression.operands]
        if not is_first:
            return found
        found = [THING, *found]
        match expression:
            case x.AtLeast(count, role, filler):
                for sup in supers(role):
                    found += (x.AtLeast(count, sup, filler), x.some(sup))
            case x.DataAtLeast(count, name, values):
                for above, _ in supers(Role(name)):
                    found += (x.DataAtLeast(count, above, values), x.DataAtLeast(1, above, x.ANY_VALUE))
        return found

    def _holds_in_a_point(self, clause: Clause) -> bool:
        def is_true(atom: Head) -> bool:
            match atom:
                case Edge(name) | Exists(1, Role(name)):
                    return name != BOTTOM_OBJECT and name not in self._theory.data_properties
            return not isinstance(atom, Exists)

        return not all(map(is_true, clause.body)) or any(map(is_true, clause.head))


def _is_among(expression: Expression, supers: frozenset[Expression]) -> bool:
    match expression:
        case _ if expression in supers:
            return True
        case x.And(operands):
            return all(_is_among(operand, supers) for operand in operands)
        case x.Or(operands):
            return any(_is_among(operand, supers) for operand in operands)
    return False


def _is_plain(axiom: Axiom) -> bool:
    match axiom:
        case SubClassOf(first, second) | a.EquivalentClasses(first, second):
            return isinstance(first, int) and isinstance(second, int)
        case a.Characteristic(trait, _):
            return trait is not a.Trait.REFLEXIVE
    return True
