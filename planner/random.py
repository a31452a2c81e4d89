"""Dynamic ordering on a random half of the rows: Kollia and Glimm's baseline for cluster sampling."""

from collections.abc import Sequence

import numpy as np

from planner.dynamic import cheapest
from planner.interface import Situation, Step
from reasoning.atoms import Table

SHARE = 0.5


class RandomPlanner:
    name = "random"

    def __init__(self, seed: int = 0) -> None:
        self._seed = seed

    def plan(self, situation: Situation) -> Sequence[Step]:
        sample = rows = situation.bindings
        if rows.rows > 1 and len(situation.candidates) > 1:
            count = max(round(rows.rows * SHARE), 1)
            drawn = np.random.default_rng(self._seed).choice(rows.rows, count, replace=False, shuffle=False)
            sample = Table({variable: column[drawn] for variable, column in rows.columns.items()}, count)
        return cheapest(situation, lambda atom: situation.costs.dynamic(atom, sample))
