"""Datalog rules that derive every pair of a non-simple property from the edges.

Reasoning about classes never needs these pairs (see `Normaliser`), so they live in helper properties
that only queries, keys and SWRL rules read. The rules are linear: a pair grows by one step at a time.
"""

from collections.abc import Iterable, Iterator

from reasoning.logic.clauses import Clause, X, edge, fresh_symbol
from reasoning.logic.role_box import Chain, RoleBox, reachable
from reasoning.owl.expressions import Role


class ChainRules:
    def __init__(self, roles: RoleBox) -> None:
        self._roles = roles
        self.closures: dict[int, Role] = {}
        """For each non-simple property, the role that holds all its pairs. Equivalent ones share one."""
        self._rules: dict[int, tuple[Clause, ...]] = {}
        for name in sorted(roles.non_simple):
            if name not in self.closures:
                closure = fresh_symbol()
                for role in sorted(roles.equivalents(Role(name)), reverse=True):
                    self.closures[role.property] = Role(closure, role.inverted)
        for name, role in sorted(self.closures.items()):
            if not role.inverted and role.property not in self._rules:
                self._rules[role.property] = tuple(self._define(Role(name), role))

    def closed(self, role: Role) -> Role:
        closure = self.closures.get(role.property, Role(role.property))
        return closure.inverse() if role.inverted else closure

    def deriving(self, properties: Iterable[int]) -> tuple[Clause, ...]:
        """The rules that the closures of these properties need."""

        def used(closure: int) -> list[int]:
            return [atom.predicate.term for rule in self._rules.get(closure, ()) for atom in rule.body]

        wanted = (self.closures[name].property for name in properties if name in self.closures)
        needed = dict.fromkeys(found for closure in wanted for found in reachable(closure, used))
        return tuple(rule for closure in needed for rule in self._rules.get(closure, ()))

    def _define(self, role: Role, closure: Role) -> Iterator[Clause]:
        composition = self._roles.composition(role)
        step = Role(fresh_symbol()) if composition.transitive else closure
        yield chain_rule((role,), step)
        for chain in composition.wholes:
            yield chain_rule(tuple(map(self.closed, chain)), step)
        for chain in composition.prefixes:
            yield chain_rule((*map(self.closed, chain), step), step)
        for chain in composition.suffixes:
            yield chain_rule((step, *map(self.closed, chain)), step)
        if composition.transitive:
            yield chain_rule((step,), closure)
            yield chain_rule((closure, step), closure)


def chain_rule(chain: Chain, sup: Role) -> Clause:
    body = tuple(edge(role, X - place, X - place - 1) for place, role in enumerate(chain))
    return Clause(body, (edge(sup, X, X - len(chain)),))
