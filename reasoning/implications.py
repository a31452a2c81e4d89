"""What a fact implies by the stated axioms alone: hierarchies, domains, ranges and definitions.

All that it says is entailed, and it does no reasoning beyond following those axioms, so it misses much.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from reasoning.logic.role_box import RoleBox, reachable
from reasoning.owl.axioms import Axiom, Domain, EquivalentClasses, Range, SubClassOf
from reasoning.owl.expressions import THING, And, AtLeast, AtMost, DataAtLeast, Expression, Not, Role

_NO_ROLES = RoleBox(())


class Implications:
    def __init__(
        self, axioms: Iterable[Axiom] = (), roles: RoleBox = _NO_ROLES, unreasoned: Iterable[int] = ()
    ) -> None:
        """`unreasoned` are the properties with triples that match a pattern though they are no assertions."""
        self._roles, self._unreasoned = roles, frozenset(unreasoned)
        self._above: defaultdict[Expression | Role, list[Expression | Role]] = defaultdict(list)
        self._definitions: defaultdict[int, list[Sequence[Expression]]] = defaultdict(list)
        self._implied: dict[int | Role, frozenset[Expression | Role]] = {}
        self._supers: dict[Role, frozenset[Role]] = {}
        for axiom in axioms:
            match axiom:
                case SubClassOf(sub, sup):
                    self._above[sub].append(sup)
                case EquivalentClasses(first, second):
                    for one, other in ((first, second), (second, first)):
                        self._above[one].append(other)
                        if isinstance(one, int) and not isinstance(other, int):
                            self._definitions[one].append(list(_conjuncts(other)))
                case Domain(role, domain):
                    self._above[role].append(domain)
                case Range(role, target):
                    self._above[role.inverse()].append(target)

    def about(self, premise: int | Role) -> frozenset[Expression | Role]:
        """What holds of a member of a class, or of whatever has a successor by a role."""
        if isinstance(premise, Role) and premise.property in self._unreasoned:
            return frozenset()
        if premise not in self._implied:
            start: Expression | Role = premise
            self._implied[premise] = frozenset(reachable(start, self._following))
        return self._implied[premise]

    def supers(self, role: Role) -> frozenset[Role]:
        """The roles that relate whatever this one does."""
        if role not in self._supers:
            self._supers[role] = frozenset(
                () if role.property in self._unreasoned else self._roles.supers(role)
            )
        return self._supers[role]

    def about_successors(self, name: int, role: Role) -> Iterator[int]:
        """The classes to which a class confines the successors of its members."""
        for implied in self.about(name):
            match implied:
                case AtMost(0, along, Not(int(filler))) if along in self.supers(role):
                    yield filler

    def definitions(self, name: int) -> Sequence[Sequence[Expression]]:
        """Each list of expressions whose intersection is exactly this class."""
        return self._definitions.get(name, ())

    def _following(self, premise: Expression | Role) -> Iterator[Expression | Role]:
        yield from self._above.get(premise, ())
        match premise:
            case Role():
                yield from self._roles.supers(premise)
                yield AtLeast(1, premise, THING)
            case And(operands):
                yield from operands
            case AtLeast(count, role, _) if count > 0:
                yield role
            case DataAtLeast(count, name, _) if count > 0:
                yield Role(name)


def _conjuncts(expression: Expression) -> Iterator[Expression]:
    if isinstance(expression, And):
        for operand in expression.operands:
            yield from _conjuncts(operand)
    else:
        yield expression
