"""The interface that every planner implements. It is public: it gains fields, and loses none."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from planner.costs import Costs
from planner.samples import Sampler
from planner.statistics import Clustering
from reasoning.atoms import Atom, Estimate, Table


@dataclass(frozen=True, eq=False)
class Situation:
    """One connected part of a pattern, part of the way through. An atom goes by its index in `atoms`."""

    atoms: Sequence[Atom]
    """All of the part's atoms, as written."""
    waiting: Sequence[int]
    """The atoms that have yet to run, as written. Never empty."""
    candidates: Sequence[int]
    """The waiting atoms that have a bound variable; all of them while nothing is bound. Never empty."""
    bindings: Table
    """The rows so far, at least one. Under a limit, only the first chunk of them."""
    costs: Costs
    clusters: Clustering
    sampler: Sampler


@dataclass(frozen=True, slots=True)
class Step:
    atom: int
    estimate: Estimate | None = None
    """For one incoming row. Where it is left out, the record shows the static estimate."""


class Planner(Protocol):
    """Chooses the order of atoms, which decides how long a query takes and never what it answers.

    One planner serves all requests at once, so it keeps nothing about a query.
    """

    @property
    def name(self) -> str: ...

    def plan(self, situation: Situation) -> Sequence[Step]:
        """One or more waiting atoms, to run in this order. It is asked again while any are left."""
