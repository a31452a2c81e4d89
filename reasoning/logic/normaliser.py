"""Turns class expressions into clauses, naming their parts with helper classes.

A helper class is tied to its expression in one direction only, the one that its position needs, so the
clauses entail the same facts about the input's own names, and Horn axioms stay Horn.

A universal restriction over a non-simple property becomes a chain of helper classes that walks the edges
as an automaton would (Simančík, "Elimination of Complex RIAs without Automata"). No clause then needs a
derived edge, and HermiT, which misses entailments under some chains, never sees one.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from reasoning.datatypes.literals import Literals
from reasoning.deadline import checkpoint
from reasoning.logic.clauses import (
    Clause,
    Edge,
    Equal,
    Exists,
    Fact,
    Head,
    Limit,
    Member,
    Within,
    X,
    Y,
    edge,
    fresh_symbol,
)
from reasoning.logic.negation_normal_form import concludes, disjunction, negated, normal
from reasoning.logic.role_box import Chain, RoleBox
from reasoning.owl.expressions import (
    ANY_VALUE,
    NOTHING,
    THING,
    And,
    AtLeast,
    AtMost,
    DataAtLeast,
    DataAtMost,
    DataOneOf,
    Expression,
    HasSelf,
    Not,
    OneOf,
    Or,
    Role,
)


@dataclass
class _Draft:
    body: list[Fact] = field(default_factory=list)
    head: list[Head] = field(default_factory=list)
    tests: list[Within] = field(default_factory=list)
    last: int = X

    def successor(self) -> int:
        self.last -= 1
        return self.last


class Normaliser:
    def __init__(self, roles: RoleBox, literals: Literals, base: Normaliser | None = None) -> None:
        """With a `base`, it reuses that one's helper classes and collects only what is new."""
        self.roles = roles
        self.literals = literals
        self.clauses: list[Clause] = []
        self.members: list[tuple[int, int]] = []
        """Facts, as (class, individual)."""
        self.nominals: dict[int, int] = dict(base.nominals) if base else {}
        """The helper class that holds just one individual, by that individual."""
        self.not_simple: list[int] = []
        """Non-simple properties that stood where OWL 2 DL allows only simple ones."""
        self.valued: set[int] = set()
        """The properties that stood in data restrictions."""
        self._names: ChainMap[Hashable, int] = base._names.new_child() if base else ChainMap()

    def include(self, sub: Expression, sup: Expression) -> None:
        self._assert(disjunction((negated(normal(sub)), normal(sup))))

    def subclass(self, expression: Expression) -> int:
        """A class whose members are all in the expression."""
        return self._lower(normal(expression))

    def superclass(self, expression: Expression) -> int:
        """A class that holds all members of the expression."""
        return self._upper(normal(expression))

    def nominal(self, individual: int) -> int:
        if individual not in self.nominals:
            self.nominals[individual] = fresh_symbol()
            self.members.append((self.nominals[individual], individual))
        return self.nominals[individual]

    def require_simple(self, role: Role) -> None:
        if role.property in self.roles.non_simple:
            self.not_simple.append(role.property)

    def add(self, clause: Clause) -> None:
        checkpoint()
        data = {a.target for a in clause.head if isinstance(a, Edge) and self.literals.is_literal(a.target)}
        for individual in sorted(clause.constants - data):
            self.nominal(individual)
        self.clauses.append(clause)

    def _assert(self, expression: Expression) -> None:
        """Everything is in this expression, which is in normal form."""
        if isinstance(expression, And):
            for operand in expression.operands:
                self._assert(operand)
            return
        disjuncts: list[Expression]
        disjuncts = list(expression.operands) if isinstance(expression, Or) else [expression]
        conjunctions = [one for one in disjuncts if isinstance(one, And)]
        if len(conjunctions) == 1:
            disjuncts.remove(conjunctions[0])
            for operand in conjunctions[0].operands:
                self._assert(disjunction((*disjuncts, operand)))
            return
        for place, disjunct in enumerate(disjuncts):
            if isinstance(disjunct, Not) and isinstance(disjunct.operand, OneOf):
                rest = disjunction(disjuncts[:place] + disjuncts[place + 1 :])
                self.members.append((self._lower(rest), disjunct.operand.individuals[0]))
                return
        if expression != THING:
            self._clause(disjuncts)

    def _clause(self, disjuncts: list[Expression]) -> None:
        draft = _Draft()
        universals = [one for one in disjuncts if isinstance(one, AtMost | DataAtMost) and one.count == 0]
        # Two sets of successors in one body would be multiplied, so conditions beyond the first get a name.
        spare = [one for one in universals if not concludes(one)][
            0 if any(map(concludes, universals)) else 1 :
        ]
        for disjunct in disjuncts:
            self._place(self._literal(disjunct) if disjunct in spare else disjunct, X, draft)
        if not any(X in atom.arguments for atom in draft.body):
            draft.body.append(Member(THING, X))
        self.add(Clause(tuple(draft.body), tuple(draft.head), tuple(draft.tests)))

    def _place(self, disjunct: Expression, at: int, draft: _Draft) -> None:
        """Only classes, nominals and their complements are placed anywhere but at `X`."""
        match disjunct:
            case int():
                draft.head += [] if disjunct == NOTHING else [Member(disjunct, at)]
            case Not(int(concept)):
                draft.body.append(Member(concept, at))
            case OneOf(individuals):
                draft.head += (Equal(at, individual) for individual in individuals)
            case Not(OneOf((individual,))):
                draft.body.append(Member(self.nominal(individual), at))
            case HasSelf(role):
                draft.head.append(edge(role, X, X))
            case Not(HasSelf(role)):
                self.require_simple(role)
                draft.body.append(edge(role, X, X))
            case AtLeast(1, role, OneOf(individuals)):
                draft.head += (edge(role, X, individual) for individual in individuals)
            case AtLeast(count, role, filler):
                draft.head.append(Exists(count, role, self._lower(filler)))
            case AtMost(0, role, filler) if role.property in self.roles.non_simple:
                self._place(self._along_chains(role, filler), X, draft)
            case AtMost(0, role, filler):
                successor = draft.successor()
                draft.body.append(edge(role, X, successor))
                self._place(self._literal(negated(filler)), successor, draft)
            case AtMost(count, role, filler):
                self.require_simple(role)
                draft.head.append(Limit(count, role, self._counted(role, filler)))
            case DataAtLeast() | DataAtMost():
                self._place_data(disjunct, draft)
            case _:
                self._place(self._literal(disjunct), at, draft)

    def _place_data(self, restriction: DataAtLeast | DataAtMost, draft: _Draft) -> None:
        self.valued.add(restriction.property)
        match restriction:
            case DataAtLeast(1, name, DataOneOf(literals)):
                draft.head += (
                    Edge(name, X, value) for value in sorted(set(map(self.literals.number, literals)))
                )
            case DataAtLeast(count, name, values):
                draft.head.append(Exists(count, Role(name), values))
            case DataAtMost(0, name, values):
                value = draft.successor()
                draft.body.append(Edge(name, X, value))
                draft.tests += [] if values == ANY_VALUE else [Within(values, value)]
            case DataAtMost(count, name, values):
                draft.head.append(Limit(count, Role(name), values))

    def _literal(self, expression: Expression) -> Expression:
        """A class, a nominal or the complement of one, that lies within the expression."""
        match expression:
            case int() | OneOf() | Not(int()) | Not(OneOf()):
                return expression
        return self._lower(expression) if concludes(expression) else negated(self._upper(negated(expression)))

    def _lower(self, expression: Expression) -> int:
        if isinstance(expression, int) and expression != NOTHING:
            return expression
        return self._named(
            ("in", expression), lambda name: self._assert(disjunction((Not(name), expression)))
        )

    def _upper(self, expression: Expression) -> int:
        match expression:
            case int() if expression != NOTHING:
                return expression
            case OneOf((individual,)):
                return self.nominal(individual)
        return self._named(
            ("over", expression), lambda name: self._assert(disjunction((negated(expression), name)))
        )

    def _counted(self, role: Role, filler: Expression) -> int:
        """A class that holds the successors in `filler`. A choice is put to successors only."""
        if not concludes(negated(filler)):
            return self._upper(filler)

        def define(name: int) -> None:
            draft = _Draft([edge(role, X, Y)], [Member(name, Y)])
            self._place(self._literal(negated(filler)), Y, draft)
            self.add(Clause(tuple(draft.body), tuple(draft.head)))

        return self._named(("counted", role, filler), define)

    def _along_chains(self, role: Role, filler: Expression) -> Expression:
        """A literal for "no `role` successor in `filler`"."""
        if concludes(negated(filler)):
            return self._all_in(role, self._lower(negated(filler)))

        def define(name: int) -> None:  # walk backwards from the filler, which keeps the clause Horn
            self._assert(disjunction((negated(filler), self._all_in(role.inverse(), name))))

        return Not(self._named(("reaches", role, filler), define))

    def _all_in(self, role: Role, target: int) -> int:
        """A class from whose members `role` leads only into `target`."""

        def define(start: int) -> None:
            if role.property not in self.roles.non_simple:
                self.add(Clause((Member(start, X), edge(role, X, Y)), (Member(target, Y),)))
                return
            composition, end = self.roles.composition(role), fresh_symbol()
            self.add(Clause((Member(start, X), edge(role, X, Y)), (Member(end, Y),)))
            links = [(end, target)]
            if composition.transitive and (composition.wholes or composition.prefixes):
                links.append((end, start))
            elif composition.transitive:
                self.add(Clause((Member(end, X), edge(role, X, Y)), (Member(end, Y),)))
            links += ((start, self._all_along(chain, end)) for chain in composition.wholes)
            links += ((start, self._all_along(chain, start)) for chain in composition.prefixes)
            links += ((end, self._all_along(chain, end)) for chain in composition.suffixes)
            for sub, sup in links:
                self.add(Clause((Member(sub, X),), (Member(sup, X),)))

        return self._named(("all", role, target), define)

    def _all_along(self, chain: Chain, target: int) -> int:
        for role in reversed(chain):
            target = self._all_in(role, target)
        return target

    def _named(self, key: Hashable, define: Callable[[int], None]) -> int:
        name = self._names.get(key)
        if name is None:
            name = self._names[key] = fresh_symbol()
            define(name)
        return name
