"""The join graph: atoms are its vertices, and a shared variable is an edge."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from reasoning.atoms import Atom, Variable


class Frontier:
    """A walk through the join graph that takes one atom at a time. An atom goes by its index."""

    def __init__(self, atoms: Sequence[Atom], waiting: Iterable[int], bound: Iterable[Variable]) -> None:
        self.waiting = {index: atoms[index].variables for index in waiting}
        self.bound: set[Variable] = set()
        self.connected: set[int] = set()
        """The waiting atoms that have a bound variable."""
        self._users: defaultdict[Variable, list[int]] = defaultdict(list)
        for index, variables in self.waiting.items():
            for variable in variables:
                self._users[variable].append(index)
        self._bind(set(bound))

    def candidates(self) -> list[int]:
        """The atoms that may come next, as written: the connected ones, or all if none is."""
        return sorted(self.connected or self.waiting)

    def take(self, index: int) -> set[int]:
        """Marks an atom as run, and gives the waiting atoms that gain a bound variable by it."""
        self.connected.discard(index)
        return self._bind(self.waiting.pop(index) - self.bound)

    def _bind(self, variables: Collection[Variable]) -> set[int]:
        self.bound.update(variables)
        touched = {
            index for variable in variables for index in self._users[variable] if index in self.waiting
        }
        self.connected |= touched
        return touched


def connected_parts(
    atoms: Sequence[Atom], among: Sequence[int], given: Iterable[Variable]
) -> tuple[list[int], list[list[int]]]:
    """The atoms that the given variables reach, which their rows tie together, and each other part."""
    frontier = Frontier(atoms, among, given)

    def reach(part: list[int]) -> list[int]:
        while frontier.connected:
            part.append(frontier.connected.pop())
            frontier.take(part[-1])
        return sorted(part)

    tied, others = reach([]), []
    for index in among:
        if index in frontier.waiting:
            frontier.take(index)
            others.append(reach([index]))
    return tied, others
