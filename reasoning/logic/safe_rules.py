"""Keys and SWRL rules as clauses. Both apply to named individuals only."""

from collections.abc import Callable, Iterator, Sequence

from reasoning.logic.clauses import NAMED, Clause, Equal, Fact, Head, Member, Within, X, Y, edge
from reasoning.logic.normaliser import Normaliser
from reasoning.owl.axioms import (
    ClassTest,
    HasKey,
    IdentityTest,
    PropertyTest,
    RangeTest,
    Rule,
    RuleArgument,
    RuleAtom,
    RuleVariable,
)
from reasoning.owl.expressions import DataOneOf, Role, data_complement
from reasoning.owl.schema_graph import MalformedError


class SafeRules:
    def __init__(self, normaliser: Normaliser, data: frozenset[int], closed: Callable[[Role], Role]) -> None:
        """`closed` gives the role that holds all the pairs of a role, derived ones too."""
        self._normaliser = normaliser
        self._data = data
        self._closed = closed

    def key(self, key: HasKey) -> Clause:
        keyed = self._normaliser.superclass(key.keyed)
        body: list[Fact] = [Member(concept, one) for one in (X, Y) for concept in (keyed, NAMED)]
        for place, role in enumerate(key.roles):
            shared = Y - 1 - place
            body += (edge(self._closed(role), one, shared) for one in (X, Y))
            body += [] if role.property in self._data else [Member(NAMED, shared)]
        return Clause(tuple(body), (Equal(X, Y),))

    def rule(self, rule: Rule) -> list[Clause]:
        clauses = [self._clause(rule.body, conclusion) for conclusion in rule.head]
        return clauses or [self._clause(rule.body, None)]

    def _clause(self, premises: Sequence[RuleAtom], conclusion: RuleAtom | None) -> Clause:
        # An identity in a body, or a difference in a head, makes two variables one.
        unified = [atom for atom in premises if isinstance(atom, IdentityTest) and atom.same]
        if isinstance(conclusion, IdentityTest) and not conclusion.same:
            unified, conclusion = [*unified, conclusion], None
        atoms = [*premises, *unified, *([] if conclusion is None else [conclusion])]
        sorts = dict(pair for atom in atoms for pair in self._sorted(atom))
        variable = {argument: X - place for place, argument in enumerate(sorts)}
        for identity in unified:
            old, new = variable[identity.first], variable[identity.second]
            variable = {argument: new if number == old else number for argument, number in variable.items()}

        body: list[Fact] = []
        head: list[Head] = []
        tests: list[Within] = []
        for atom in premises:
            match atom:
                case ClassTest(expression, argument):
                    body.append(Member(self._normaliser.superclass(expression), variable[argument]))
                case RangeTest(values, argument):
                    tests.append(Within(values, variable[argument]))
                case PropertyTest(role, subject, target):
                    body.append(edge(self._closed(role), variable[subject], variable[target]))
                case IdentityTest(False, first, second):
                    head.append(Equal(variable[first], variable[second]))
        bound = {argument for atom in body for argument in atom.arguments}
        match conclusion:
            case ClassTest(expression, argument):
                head.append(Member(self._normaliser.subclass(expression), variable[argument]))
            case RangeTest(values, argument):
                tests.append(Within(data_complement(values), variable[argument]))
            case PropertyTest(role, subject, target):
                value = (
                    self._normaliser.literals.number(target) if isinstance(target, str) else variable[target]
                )
                head.append(edge(role, variable[subject], value))
            case IdentityTest(_, first, second):
                head.append(Equal(variable[first], variable[second]))
        for argument, is_value in sorts.items():
            number = variable[argument]
            if isinstance(argument, int):
                body.append(Member(self._normaliser.nominal(argument), number))
            elif not is_value:
                body.append(Member(NAMED, number))
            elif number in bound:
                tests += (
                    [] if isinstance(argument, RuleVariable) else [Within(DataOneOf((argument,)), number)]
                )
            elif isinstance(argument, RuleVariable) or any(test.argument == number for test in tests):
                raise MalformedError("one of its values is bound by no data property in its body")
        if not body:
            raise MalformedError("it is empty")
        return Clause(tuple(dict.fromkeys(body)), tuple(head), tuple(tests))

    def _sorted(self, atom: RuleAtom) -> Iterator[tuple[RuleArgument, bool]]:
        """Each argument, with whether it is a data value."""
        match atom:
            case ClassTest(_, argument) | RangeTest(_, argument):
                yield argument, isinstance(atom, RangeTest)
            case PropertyTest(role, subject, target):
                yield from ((subject, False), (target, role.property in self._data))
            case IdentityTest(_, first, second):
                yield from ((first, False), (second, False))
