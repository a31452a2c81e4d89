"""The property hierarchy with its chains, and which properties are not simple."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from reasoning.owl.expressions import Role

Chain = tuple[Role, ...]
_Node = TypeVar("_Node")


@dataclass(frozen=True)
class Composition:
    """All the ways in which a non-simple role R comes to hold, beside its own edges."""

    transitive: bool
    wholes: tuple[Chain, ...]
    """Chains that imply R and do not contain it, and its nearest sub-roles with chains, as chains of one."""
    prefixes: tuple[Chain, ...]
    """S such that S then R implies R."""
    suffixes: tuple[Chain, ...]
    """S such that R then S implies R."""


def mirrored(chain: Chain) -> Chain:
    return tuple(role.inverse() for role in reversed(chain))


def reachable(start: _Node, following: Callable[[_Node], Iterable[_Node]]) -> list[_Node]:
    """`start`, and all that it leads to."""
    found, seen = [start], {start}
    for node in found:
        for other in following(node):
            if other not in seen:
                seen.add(other)
                found.append(other)
    return found


class RoleBox:
    def __init__(self, inclusions: Iterable[tuple[Chain, Role]]) -> None:
        self._below: dict[Role, list[Role]] = defaultdict(list)
        self._above: dict[Role, list[Role]] = defaultdict(list)
        self._chains: dict[Role, list[Chain]] = defaultdict(list)
        self._compositions: dict[Role, Composition] = {}
        self.irregular: list[tuple[Chain, Role]] = []
        """Chains that make a role depend on itself in a way that no automaton can follow."""
        inclusions = sorted(set(inclusions), key=lambda pair: (set(pair[0]) != {pair[1]}, pair))
        for chain, sup in inclusions:
            if len(chain) == 1:
                for sub, upper in ((chain[0], sup), (chain[0].inverse(), sup.inverse())):
                    self._below[upper].append(sub)
                    self._above[sub].append(upper)
        for chain, sup in inclusions:
            if len(chain) > 1:
                self._add_chain(chain, sup)
        self.non_simple = frozenset(above.property for sup in self._chains for above in self.supers(sup))

    def subs(self, role: Role) -> list[Role]:
        return reachable(role, lambda node: self._below.get(node, ()))

    def supers(self, role: Role) -> list[Role]:
        return reachable(role, lambda node: self._above.get(node, ()))

    def equivalents(self, role: Role) -> set[Role]:
        return set(self.subs(role)) & set(self.supers(role))

    def composition(self, role: Role) -> Composition:
        if role not in self._compositions:
            self._compositions[role] = self._compose(role)
        return self._compositions[role]

    def ends_in_itself(self, role: Role) -> bool:
        """Whether every pair of the role ends as one of its own edges does, so that those bound its range."""
        subs = set(self.subs(role))
        return all(chain[-1] in subs for sub in subs for chain in self._chains.get(sub, ()))

    def parts(self, role: Role) -> Iterator[Role]:
        """The other roles that the pairs of this one are made of."""
        found = self.composition(role)
        return (part for chain in (*found.wholes, *found.prefixes, *found.suffixes) for part in chain)

    def _compose(self, role: Role) -> Composition:
        same = self.equivalents(role)
        transitive, prefixes, suffixes = False, [], []
        # A sub-role with no chain of its own adds only edges, which the role has already, and its own subs.
        subs = reachable(
            role, lambda one: self._below.get(one, ()) if one in same or one not in self._chains else ()
        )
        wholes: list[Chain] = [(sub,) for sub in sorted(set(subs) - same) if sub in self._chains]
        for chain in sorted({chain for one in same for chain in self._chains.get(one, ())}):
            if len(chain) == 2 and same.issuperset(chain):
                transitive = True
            elif chain[0] in same:
                suffixes.append(chain[1:])
            elif chain[-1] in same:
                prefixes.append(chain[:-1])
            else:
                wholes.append(chain)
        return Composition(transitive, tuple(wholes), tuple(prefixes), tuple(suffixes))

    def _add_chain(self, chain: Chain, sup: Role) -> None:
        same = self.equivalents(sup)
        inner = chain[1:] if chain[0] in same else chain[:-1] if chain[-1] in same else chain
        if len(chain) == 2 and same.issuperset(chain):
            inner = ()
        if any(sup.property in self._rests_on(role) for role in inner):
            self.irregular.append((chain, sup))
        else:
            self._chains[sup].append(chain)
            self._chains[sup.inverse()].append(mirrored(chain))

    def _rests_on(self, role: Role) -> set[int]:
        def following(node: Role) -> list[Role]:
            return [
                *self._below.get(node, ()),
                *(part for chain in self._chains.get(node, ()) for part in chain),
            ]

        return {found.property for found in reachable(role, following)}
