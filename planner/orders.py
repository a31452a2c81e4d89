"""The connected orders of a pattern: those in which each atom shares a variable with one before it."""

import random
from collections.abc import Iterator, Sequence
from itertools import islice

from planner.join_graph import Frontier
from reasoning.atoms import Atom

Order = tuple[int, ...]


def connected_orders(atoms: Sequence[Atom], most: int) -> tuple[list[Order], bool]:
    """All of them and True, or, if they are more than `most`, a seeded sample of that size and False."""
    orders = list(islice(_every(atoms), most + 1))
    if len(orders) <= most:
        return orders, True
    rng = random.Random(0)
    drawn: dict[Order, None] = {}
    for _ in range(10 * most):
        drawn[_walk(atoms, rng)] = None
        if len(drawn) == most:
            break
    return list(drawn), False


def _every(atoms: Sequence[Atom]) -> Iterator[Order]:
    variables = [atom.variables for atom in atoms]
    stack: list[Order] = [()]
    while stack:
        order = stack.pop()
        if len(order) == len(atoms):
            yield order
            continue
        bound = frozenset().union(*(variables[index] for index in order))
        waiting = sorted(set(range(len(atoms))).difference(order), reverse=True)
        stack += ((*order, index) for index in waiting if not order or bound & variables[index])


def _walk(atoms: Sequence[Atom], rng: random.Random) -> Order:
    frontier, order = Frontier(atoms, range(len(atoms)), ()), []
    while frontier.waiting:
        order.append(rng.choice(frontier.candidates()))
        frontier.take(order[-1])
    return tuple(order)
