"""Dynamic ordering on a sample: one row stands for all whose individuals are in the same cluster."""

from collections.abc import Sequence

import numpy as np

from planner.costs import column_of
from planner.dynamic import cheapest
from planner.interface import Situation, Step
from planner.statistics import Clustering
from reasoning.atoms import Atom, Estimate, FactAtom, Table
from reasoning.terms import Ids

_DENSE_NUMBERS = 1 << 16


class ClusterPlanner:
    name = "cluster"

    def plan(self, situation: Situation) -> Sequence[Step]:
        return cheapest(situation, lambda atom: _sampled(atom, situation))


def _sampled(atom: Atom, situation: Situation) -> Estimate:
    columns = situation.bindings.columns
    bound = [variable for variable in atom.variables if variable in columns]
    if not bound or not isinstance(atom, FactAtom):  # clusters say nothing about other kinds of atom
        return situation.costs.static(atom, columns)
    samples, weights = _one_of_each(_cluster_of_rows(atom, situation.bindings, situation.clusters))
    sample = Table({variable: columns[variable][samples] for variable in bound}, len(samples))
    return situation.costs.dynamic(atom, sample, weights)


def _cluster_of_rows(atom: FactAtom, bindings: Table, clusters: Clustering) -> Ids:
    match [column_of(argument, bindings.columns, bindings.rows) for argument in atom.arguments]:
        case [np.ndarray() as members]:
            return clusters.by_classes(members)
        case [np.ndarray() as firsts, None]:
            return clusters.by_successors(firsts)
        case [None, np.ndarray() as seconds]:
            return clusters.by_predecessors(seconds)
        case [np.ndarray() as firsts, np.ndarray() as seconds]:
            return clusters.by_pairs(firsts, seconds)
    raise ValueError("only an atom with a bound variable can be sampled")


def _one_of_each(numbers: Ids) -> tuple[Ids, Ids]:
    """For each number that occurs: a row that has it, and how many do."""
    if numbers.max() > max(len(numbers), _DENSE_NUMBERS):
        _, rows, counts = np.unique(numbers, return_index=True, return_counts=True)
        return rows, counts
    counts = np.bincount(numbers)
    rows = np.empty_like(counts)
    rows[numbers] = np.arange(len(numbers))
    occurring = counts.nonzero()[0]
    return rows[occurring], counts[occurring]
