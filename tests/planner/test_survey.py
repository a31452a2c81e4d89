from itertools import pairwise

from planner import survey as surveying
from planner.counting import CHECK_ROWS
from planner.orders import connected_orders
from planner.registry import PLANNERS
from planner.survey import correlation, survey
from reasoning.atoms import FactAtom, Variable
from reasoning.premodel import Predicate
from tests.planner.synthetic import Facts, World

X, Y, Z = map(Variable, "xyz")
A, B, P = Predicate(1, 1), Predicate(2, 1), Predicate(3, 2)
CHAIN = [FactAtom(A, (X,)), FactAtom(P, (X, Y)), FactAtom(B, (Y,))]


class Remembering(World):
    """Like a real session, it may be asked about a fact twice."""

    def settle(self, predicate, keys, effort):
        fresh = keys[~self._settled[predicate].contains(keys)]
        if len(fresh):
            super().settle(predicate, fresh, effort)
        return self._entailed(predicate, keys)


def test_a_typed_triangle_has_the_336_orders_that_kollia_and_glimm_count():
    atoms = [
        *(FactAtom(A, (each,)) for each in (X, Y, Z)),
        *(FactAtom(P, pair) for pair in pairwise((X, Y, Z, X))),
    ]
    orders, exhaustive = connected_orders(atoms, 336)
    assert exhaustive and len(set(orders)) == 336
    sample, exhaustive = connected_orders(atoms, 50)
    assert not exhaustive and len(set(sample)) == 50 and set(sample) < set(orders)
    assert sample == connected_orders(atoms, 50)[0]


def test_costs_are_counted_as_if_no_verdict_were_remembered():
    pairs = [(x, x + 10) for x in range(10)]
    world = Remembering({A: Facts([0], entailed=[1], refuted=[2]), P: Facts(pairs), B: Facts(range(10, 15))})
    first, second = (survey(CHAIN, world, PLANNERS.values()) for _ in range(2))
    assert first == second and len(world.batches) == 1
    assert [(trial.order, trial.rows, trial.checks) for trial in first.orders] == [
        ((0, 1, 2), 9, 2),
        ((2, 1, 0), 13, 2),
        ((1, 0, 2), 16, 2),
        ((1, 2, 0), 18, 2),
    ]
    assert all(trial.estimated_cost == trial.cost == trial.rows + 2 * CHECK_ROWS for trial in first.orders)
    assert [first.rank(trial) for trial in first.orders] == [1, 2, 3, 4]


def test_an_order_with_a_huge_step_is_stopped(monkeypatch):
    monkeypatch.setattr(surveying, "LARGE_STEP", 100)
    world = World({A: Facts([0]), P: Facts([(0, y) for y in range(500)]), B: Facts([1])})
    found = survey(CHAIN, world, [PLANNERS["optimal"]])
    assert [(trial.cost, trial.stopped) for trial in found.orders] == [
        (3, False),
        (500, True),
        (500, True),
        (501, True),
    ]


def test_there_is_no_correlation_between_costs_that_do_not_vary():
    assert correlation([]) is correlation([(1, 2)]) is correlation([(1, 2), (5, 2)]) is None
    assert round(correlation([(9, 99), (99, 999), (999, 9999)]), 9) == 1
