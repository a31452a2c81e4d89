"""Derived atoms made of a function that finds rows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reasoning.atoms import Argument, Estimate, Table, Variable
from reasoning.premodel import Effort
from reasoning.relation import NO_IDS, Relation, distinct, pack, unpack
from reasoning.schema.trials import FIRST_TESTED
from reasoning.terms import Ids

Places = Sequence[Ids | None]
"""For each argument: its value in each of some distinct rows, or None where it is free."""

Find = Callable[[Places], Sequence[Ids]]
"""A column for each argument. The rows are distinct and all hold; among them are all that fit a given one."""


class Extent(NamedTuple):
    """A guess at the size of a relation, for planners."""

    rows: float
    values: tuple[float, ...]
    """How many different terms each place has."""
    checks: float = 0.0
    """For each row."""


@dataclass(frozen=True, eq=False)
class Lookup:
    text: str
    arguments: tuple[Argument, ...]
    find: Find
    extent: Extent

    @property
    def variables(self) -> frozenset[Variable]:
        return frozenset(argument for argument in self.arguments if isinstance(argument, Variable))

    def estimate(self, bound: frozenset[Variable]) -> Estimate:
        fixed = (
            max(values, 1)
            for argument, values in zip(self.arguments, self.extent.values, strict=True)
            if not isinstance(argument, Variable) or argument in bound
        )
        rows = self.extent.rows / math.prod(fixed)
        return Estimate(max(rows, 1.0), rows * self.extent.checks, rows)

    def solve(self, given: Table, effort: Effort) -> Table:
        places = [
            given.columns.get(argument) if isinstance(argument, Variable) else np.full(given.rows, argument)
            for argument in self.arguments
        ]
        in_the_data = np.ones(given.rows, dtype=bool)
        for place in places:
            in_the_data &= True if place is None else (place >= 0) & (place < FIRST_TESTED)
        if not in_the_data.any():
            return Table(dict.fromkeys(self.variables, NO_IDS), 0)
        found = self.find([None if place is None else place[in_the_data] for place in places])
        columns: dict[Variable, Ids] = {}
        keep = np.ones(len(found[0]), dtype=bool)
        for argument, column in zip(self.arguments, found, strict=True):
            wanted = columns.setdefault(argument, column) if isinstance(argument, Variable) else argument
            keep &= True if wanted is column else column == wanted
        if not keep.all():
            columns = {variable: column[keep] for variable, column in columns.items()}
        return Table(columns, int(keep.sum()))


@dataclass(frozen=True, eq=False)
class Ground:
    """An atom with no variable."""

    text: str
    holds: Callable[[], bool]
    variables: frozenset[Variable] = frozenset()

    def estimate(self, bound: frozenset[Variable]) -> Estimate:
        return Estimate(1.0, 1.0, 0.5)

    def solve(self, given: Table, effort: Effort) -> Table:
        return Table({}, int(self.holds()))


def among(text: str, argument: Argument, members: Relation) -> Lookup:
    def find(places: Places) -> list[Ids]:
        (asked,) = places
        return [members.keys if asked is None else asked[members.contains(asked)]]

    return Lookup(text, (argument,), find, Extent(len(members), (len(members) + 1,)))


def in_pairs(text: str, arguments: tuple[Argument, Argument], pairs: Relation) -> Lookup:
    extent = Extent(len(pairs), (len(pairs.firsts()), len(pairs.inverse.firsts())))
    return Lookup(text, arguments, lambda places: unpack(selector(*places)(pairs)), extent)


def selector(firsts: Ids | None, seconds: Ids | None) -> Callable[[Relation], Ids]:
    """Picks out of any relation the pairs that fit one of these rows."""
    if firsts is not None and seconds is not None:
        asked = Relation.of(pack(firsts, seconds))
        return lambda pairs: (pairs & asked).keys
    if (ends := firsts if seconds is None else seconds) is None:
        return lambda pairs: pairs.keys
    starts = distinct(ends)

    def select(pairs: Relation) -> Ids:
        rows, others = (pairs if seconds is None else pairs.inverse).successors(starts)
        return pack(starts[rows], others) if seconds is None else pack(others, starts[rows])

    return select
