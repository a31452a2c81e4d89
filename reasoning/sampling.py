"""Adaptive sampling (Lipton and Naughton) of a derived predicate's cardinality and cost.

The predicate is split into partitions by a bound argument. Partitions are drawn, with replacement, until
their sum passes a multiple of the largest partition. Nobody knows that one, so a first stage of `k` draws
stands in for it (double sampling).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Mean:
    rows: float
    cost: float


def adaptive_mean(
    partitions: int,
    evaluate: Callable[[int], tuple[int, int]],
    *,
    d: float = 0.2,
    p: float = 0.7,
    k: int = 7,
    seed: int = 0,
) -> Mean:
    """`evaluate` gives one partition's rows and cost. `d` sets the relative error, `p` the confidence."""
    if partitions == 0:
        return Mean(0.0, 0.0)
    rng = np.random.default_rng(seed)
    seen: dict[int, tuple[int, int]] = {}

    def draw() -> tuple[int, int]:
        partition = int(rng.integers(partitions))
        if partition not in seen:
            seen[partition] = evaluate(partition)
        return seen[partition]

    samples = [draw() for _ in range(k)]
    enough = np.max(samples, axis=0) * d * (d + 1) / (1 - math.sqrt(p))
    while (np.sum(samples, axis=0) < enough).any() and len(seen) < partitions:
        samples.append(draw())
    rows, cost = np.mean(list(seen.values()) if len(seen) == partitions else samples, axis=0).tolist()
    return Mean(rows, cost)
