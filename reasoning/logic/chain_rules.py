"""Datalog rules that derive every pair of a non-simple property from the edges.

Reasoning about classes never needs these pairs (see `Normaliser`), so they live in helper properties
that only queries, keys and SWRL rules read. The rules are linear: a pair grows by one step at a time.
"""

from collections.abc import Iterable, Iterator
from functools import cache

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

    def from_source(self, role: Role) -> tuple[Role, list[tuple[Chain, Role]]]:
        """A role with all the pairs of this one, and chains that define it, fit for magic sets.

        A role that repeats is unfolded where it is used, with its recursion on the left. A path then keeps
        its source, and no node on it is asked about anew. The empty chain stands for the identity.
        """
        rules: list[tuple[Chain, Role]] = []

        def named(*chains: Chain) -> Role:
            head = Role(fresh_symbol())
            rules.extend((chain, head) for chain in chains)
            return head

        @cache
        def repeats(role: Role) -> bool:
            found = self._roles.composition(role)
            own = found.transitive or bool(found.prefixes or found.suffixes)
            return own or any(map(repeats, self._roles.parts(role)))

        @cache
        def whole(role: Role) -> Role:
            return after((), role) if role.property in self._roles.non_simple else role

        def along(before: Chain, chain: Chain) -> Chain:
            for step in chain:
                before = (after(before, step),) if repeats(step) else (*before, whole(step))
            return before

        def after(before: Chain, role: Role) -> Role:
            found = self._roles.composition(role)
            if found.prefixes or (found.transitive and found.wholes):
                before = (start := named(before),)
                rules.extend([(along(before, chain), start) for chain in found.prefixes])
            end = named((*before, role), *[along(before, chain) for chain in found.wholes])
            rules.extend([(along((end,), chain), end) for chain in found.suffixes])
            if found.transitive:
                rules.append(((end, role), end))
                if found.prefixes or found.wholes:
                    rules.append(((end,), start))
            return end

        return whole(role), rules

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
