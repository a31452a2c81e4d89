"""Axioms to a theory."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from reasoning.datatypes.literals import Literals
from reasoning.logic.chain_rules import ChainRules, chain_rule
from reasoning.logic.clauses import (
    HUB,
    TO_HUB,
    Clause,
    Edge,
    Member,
    X,
    Y,
    edge,
    fresh_symbol,
    repeatable_symbols,
)
from reasoning.logic.negation_normal_form import normal
from reasoning.logic.normaliser import Normaliser
from reasoning.logic.role_box import Chain, RoleBox
from reasoning.logic.safe_rules import SafeRules
from reasoning.logic.theory import Theory
from reasoning.owl import axioms as a
from reasoning.owl import expressions as x
from reasoning.owl.axioms import Axiom, Trait
from reasoning.owl.expressions import BOTTOM_DATA, BOTTOM_OBJECT, NOTHING, THING, TOP_DATA, TOP_OBJECT, Role
from reasoning.owl.schema_graph import MalformedError

_PAIRWISE_UP_TO = 24
_TOP_CHAIN = ((Role(TO_HUB), Role(TO_HUB, inverted=True)), Role(TOP_OBJECT))


@repeatable_symbols()
def clausify(axioms: Sequence[Axiom], literals: Literals, data_properties: frozenset[int]) -> Theory:
    inclusions = [(chain, sup) for axiom in axioms for chain, sup in _inclusions(axiom)]
    inclusions = [(chain, sup) for chain, sup in inclusions if sup.property not in (TOP_OBJECT, TOP_DATA)]
    roles = RoleBox([*inclusions, _TOP_CHAIN])
    compiler = _Compiler(Normaliser(roles, literals), ChainRules(roles), data_properties | {BOTTOM_DATA})
    for chain, sup in dict.fromkeys(inclusions):
        if len(chain) == 1 and chain[0] != sup:
            compiler.normaliser.add(chain_rule(chain, sup))
    compiler.add(axioms)
    compiler.add([a.Range(Role(BOTTOM_OBJECT), NOTHING), a.Domain(Role(BOTTOM_DATA), NOTHING)])
    if any(role.property == TOP_OBJECT for chain, _ in inclusions for role in chain) or compiler.walks_top:
        compiler.link_to_hub()
    for axiom in axioms if roles.irregular else ():
        for _, sup in (found for found in _inclusions(axiom) if found in roles.irregular):
            cause = (
                f"it makes {compiler.spelled(sup.property)} depend on itself, which OWL 2 DL does not allow"
            )
            compiler.faults.append((axiom, cause))
    return compiler.theory(tuple(chain_rule(chain, sup) for chain, sup in roles.irregular))


def extend(base: Theory, axioms: Iterable[Axiom]) -> Theory:
    """A theory with more axioms about classes and individuals, such as those that a query defines.

    It may also bring properties of its own, and put them below others, but nothing below them.
    """
    normaliser, axioms = Normaliser(base.roles, base.literals, base.normaliser), list(axioms)
    for chain, sup in (found for axiom in axioms for found in _inclusions(axiom)):
        rule = chain_rule(chain, sup)  # HermiT refuses a bare inclusion once it has started, but not this one
        normaliser.add(Clause((*rule.body, Member(THING, X)), rule.head))
    compiler = _Compiler(normaliser, base.chains, base.data_properties)
    compiler.add(axioms)
    if compiler.walks_top and HUB not in base.anchors:
        compiler.link_to_hub()
    return compiler.theory(base=base)


def _inclusions(axiom: Axiom) -> Iterator[tuple[Chain, Role]]:
    match axiom:
        case a.SubPropertyOf(chain, sup):
            yield chain, sup
        case a.EquivalentProperties(first, second):
            yield from (((first,), second), ((second,), first))
        case a.Characteristic(Trait.SYMMETRIC, role):
            yield (role,), role.inverse()
        case a.Characteristic(Trait.TRANSITIVE, role):
            yield (role, role), role


class _Compiler:
    def __init__(self, normaliser: Normaliser, chains: ChainRules, data: frozenset[int]) -> None:
        self.normaliser = normaliser
        self.faults: list[tuple[Axiom, str]] = []
        self._chains = chains
        self._data = data
        self._groups: list[tuple[int, ...]] = []
        self._closed: set[int] = set()
        self._rules = SafeRules(normaliser, data, self._closed_role)

    @property
    def walks_top(self) -> bool:
        edges = (atom for clause in self.normaliser.clauses for atom in clause.body if isinstance(atom, Edge))
        return TOP_OBJECT in self._closed or any(atom.property in (TO_HUB, TOP_OBJECT) for atom in edges)

    def link_to_hub(self) -> None:
        """The top property is two steps: to one hub, and back to anything."""
        self.normaliser.include(THING, x.some(Role(TO_HUB), x.OneOf((HUB,))))

    def add(self, axioms: Iterable[Axiom]) -> None:
        for axiom in axioms:
            try:
                self._add(axiom)
            except MalformedError as error:
                self.faults.append((axiom, str(error)))
            if self.normaliser.not_simple:
                cause = (
                    f"{self.spelled(self.normaliser.not_simple[0])} is transitive or follows from a chain, "
                    "so OWL 2 DL does not allow it to be counted, disjoint, asymmetric or tested for loops"
                )
                self.faults.append((axiom, cause))
                self.normaliser.not_simple.clear()

    def spelled(self, name: int) -> str:
        terms = self.normaliser.literals.terms
        return terms.text_of(name) if name < len(terms) else "a built-in property"

    def theory(self, irregular: tuple[Clause, ...] = (), base: Theory | None = None) -> Theory:
        return Theory(
            self.normaliser,
            self._chains,
            self._data | self.normaliser.valued,
            tuple(self._groups),
            frozenset(self._closed),
            irregular,
            tuple(self.faults),
            base,
        )

    def _add(self, axiom: Axiom) -> None:
        normaliser, include = self.normaliser, self.normaliser.include
        match axiom:
            case a.SubClassOf(sub, sup):
                include(sub, sup)
            case a.EquivalentClasses(first, second):
                include(first, second)
                include(second, first)
            case a.DisjointClasses(classes):
                self._disjoint(classes)
            case a.DisjointProperties(roles):
                for first_role, second_role in combinations(roles, 2):
                    self._never_both(first_role, second_role)
            case a.Domain(role, domain) if role.property in self._data:
                include(x.DataAtLeast(1, role.property, x.ANY_VALUE), domain)
            case a.Domain(role, domain):
                self._end(role, domain, X)
            case a.Range(role, filler):
                self._end(role, filler, Y)
            case a.DataPropertyRange(name, values):
                include(x.DataAtLeast(1, name, x.data_complement(values)), NOTHING)
            case a.Characteristic(trait, role):
                self._characteristic(trait, role)
            case a.HasKey():
                normaliser.add(self._rules.key(axiom))
            case a.Rule():
                for clause in self._rules.rule(axiom):
                    normaliser.add(clause)
            case a.ClassAssertion(expression, individual):
                normaliser.members.append((normaliser.subclass(expression), individual))
            case a.DifferentIndividuals(individuals):
                self._groups.append(individuals)

    def _disjoint(self, classes: tuple[x.Expression, ...]) -> None:
        if len(classes) <= _PAIRWISE_UP_TO:
            for pair in combinations(classes, 2):
                self.normaliser.include(x.And(pair), NOTHING)
            return
        for bit in range(len(classes).bit_length()):  # any two places differ in some bit
            sides = (fresh_symbol(), fresh_symbol())
            self.normaliser.include(x.And(sides), NOTHING)
            for place, expression in enumerate(classes):
                self.normaliser.include(expression, sides[place >> bit & 1])

    def _end(self, role: Role, expression: x.Expression, end: int) -> None:
        """A domain (at `X`) or a range (at `Y`)."""
        outwards = role if end == Y else role.inverse()
        if not self.normaliser.roles.ends_in_itself(outwards):
            self.normaliser.include(THING, x.only(outwards, expression))
        elif (expression := normal(expression)) == NOTHING:
            self.normaliser.add(Clause((edge(role, X, Y),), ()))
        elif role.property in self.normaliser.roles.non_simple:
            self.normaliser.add(
                Clause((edge(role, X, Y),), (Member(self.normaliser.subclass(expression), end),))
            )
        elif end == Y:
            self.normaliser.include(THING, x.only(role, expression))
        else:
            self.normaliser.include(x.some(role), expression)

    def _characteristic(self, trait: Trait, role: Role) -> None:
        include = self.normaliser.include
        match trait:
            case Trait.FUNCTIONAL if role.property in self._data:
                include(THING, x.DataAtMost(1, role.property, x.ANY_VALUE))
            case Trait.FUNCTIONAL:
                include(THING, x.AtMost(1, role, THING))
            case Trait.INVERSE_FUNCTIONAL:
                include(THING, x.AtMost(1, role.inverse(), THING))
            case Trait.REFLEXIVE:
                include(THING, x.HasSelf(role))
            case Trait.IRREFLEXIVE:
                include(x.HasSelf(role), NOTHING)
            case Trait.ASYMMETRIC:
                self._never_both(role, role.inverse())

    def _never_both(self, first: Role, second: Role) -> None:
        self.normaliser.require_simple(first)
        self.normaliser.require_simple(second)
        self.normaliser.add(Clause((edge(first, X, Y), edge(second, X, Y)), ()))

    def _closed_role(self, role: Role) -> Role:
        if role.property in self.normaliser.roles.non_simple:
            self._closed.add(role.property)
        return self._chains.closed(role)
