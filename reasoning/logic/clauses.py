"""Clauses: if every atom of the body holds, some atom of the head does.

A negative argument is a variable. Any other is an individual or a value, and stands only in a head.
"""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property

from reasoning.owl.expressions import BOTTOM_DATA, THING, DataRange, Role
from reasoning.premodel import Predicate
from reasoning.terms import FIRST_WITNESS

X, Y = -1, -2

NAMED, GROUP, SAME, TO_HUB = range(BOTTOM_DATA + 1, BOTTOM_DATA + 5)
EVERYTHING = Predicate(THING, 1)
IS_NAMED = Predicate(NAMED, 1)
"""The individuals that have an IRI: the only ones that keys and SWRL rules apply to."""
IN_GROUP = Predicate(GROUP, 2)
"""Pairs an individual with each group of pairwise different individuals that it is in."""
IS_SAME = Predicate(SAME, 2)
"""Equality, where it is asked about. No structure holds it: equal nodes are merged."""

HUB = FIRST_WITNESS - 1
"""An individual with no name, for when one is needed: no model is empty."""

_later_symbols = itertools.count(TO_HUB + (1 << 28))
_symbols: ContextVar[Iterator[int] | None] = ContextVar("symbols", default=None)


def fresh_symbol() -> int:
    """A helper class or property that nothing else uses."""
    return next(_symbols.get() or _later_symbols)


def keep_symbols_apart() -> None:
    """For a process that is sent expressions: its own symbols are numbered far above the sender's."""
    global _later_symbols
    _later_symbols = itertools.count(max(next(_later_symbols), 1 << 48))


@contextmanager
def repeatable_symbols() -> Iterator[None]:
    """Within it, symbols are numbered from the start, so that the same axioms give the same clauses."""
    token = _symbols.set(itertools.count(TO_HUB + 1))
    try:
        yield
    finally:
        _symbols.reset(token)


@dataclass(frozen=True)
class Member:
    concept: int
    argument: int

    @cached_property
    def predicate(self) -> Predicate:
        return Predicate(self.concept, 1)

    @cached_property
    def arguments(self) -> tuple[int, ...]:
        return (self.argument,)


@dataclass(frozen=True)
class Edge:
    property: int
    source: int
    target: int

    @cached_property
    def predicate(self) -> Predicate:
        return Predicate(self.property, 2)

    @cached_property
    def arguments(self) -> tuple[int, ...]:
        return self.source, self.target


@dataclass(frozen=True)
class Within:
    """A test on a value."""

    range: DataRange
    argument: int


@dataclass(frozen=True)
class Equal:
    left: int
    right: int


@dataclass(frozen=True)
class Exists:
    """`X` has `count` or more successors in a class or, by a data property, in a data range."""

    count: int
    role: Role
    filler: int | DataRange


@dataclass(frozen=True)
class Limit:
    """`X` has no more than `count` such successors; `count` is at least 1."""

    count: int
    role: Role
    filler: int | DataRange


Fact = Member | Edge
Head = Member | Edge | Equal | Exists | Limit


@dataclass(frozen=True, eq=False)
class Clause:
    body: tuple[Fact, ...]
    head: tuple[Head, ...]
    tests: tuple[Within, ...] = ()
    """More of the body."""

    @cached_property
    def is_datalog(self) -> bool:
        """Whether applying it takes no choice and no witness."""
        return not self.head or (len(self.head) == 1 and isinstance(self.head[0], Member | Edge | Equal))

    @cached_property
    def constants(self) -> frozenset[int]:
        return frozenset(argument for atom in self.head for argument in arguments_of(atom) if argument >= 0)


def edge(role: Role, source: int, target: int) -> Edge:
    return Edge(role.property, target, source) if role.inverted else Edge(role.property, source, target)


def arguments_of(atom: Head) -> tuple[int, ...]:
    match atom:
        case Member() | Edge():
            return atom.arguments
        case Equal(left, right):
            return left, right
    return (X,)
