"""The join methods agree on any keys, and each is chosen where it is the cheapest."""

import numpy as np
import pytest

from planner.executor import execute
from planner.matches import in_table
from planner.methods import Join
from planner.record import Record
from planner.registry import PLANNERS
from reasoning.atoms import FactAtom, Variable
from reasoning.premodel import Predicate
from tests.planner.synthetic import Facts, World


@pytest.mark.parametrize("join", Join)
@pytest.mark.parametrize("step", [1, 7_000_003], ids=["dense", "sparse"])
@pytest.mark.parametrize(("bound", "free"), [(1, 0), (1, 1), (2, 0), (2, 1), (3, 0)])
def test_each_method_finds_exactly_the_matches(join, step, bound, free):
    rng = np.random.default_rng(0)
    values = {1: 600, 2: 30, 3: 9}[bound]
    table = rng.permutation(np.unique(rng.integers(1, values, (500, bound + free)), axis=0)) * step
    rows = rng.integers(0, values + 1, (400, bound)) * step
    matches = in_table(list(table.T), len(table), [*rows.T, *[None] * free], len(rows), join)
    sources, columns = matches.fetch(0, matches.size)
    pairs = np.argwhere((rows[:, None, :] == table[None, :, :bound]).all(axis=2))
    expected = sorted((row, *table[entry, bound:]) for row, entry in pairs)
    assert len(expected) > 50 and sorted(zip(sources, *columns, strict=True)) == expected
    assert matches.pick(np.arange(0, matches.size, 3))[0].tolist() == sources[::3].tolist()


@pytest.mark.parametrize(
    ("rows", "entries", "join"),
    [(100, 50_000, Join.INDEX), (50_000, 1, Join.BLOCK), (50_000, 5_000, Join.HASH)],
)
def test_the_method_follows_the_sizes_and_is_recorded(rows, entries, join):
    first, second = Predicate(1, 1), Predicate(2, 1)
    world, record = World({first: Facts(range(rows)), second: Facts(range(entries))}), Record()
    atoms = [FactAtom(each, (Variable("x"),)) for each in (first, second)]
    assert execute(atoms, world, PLANNERS["written"], record).rows == min(rows, entries)
    assert record.as_json()["steps"][1]["join"] == join.value
