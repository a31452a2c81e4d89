from types import SimpleNamespace

import pytest

from planner.costs import Costs
from planner.errors import PlannerError
from planner.executor import execute
from planner.interface import Step
from planner.record import Record
from planner.registry import PLANNERS, planner_named
from planner.settling import Settling
from reasoning.atoms import FactAtom, TripleAtom, Variable
from reasoning.premodel import Predicate
from tests.planner.synthetic import Facts, World, table_of

X, Y = Variable("x"), Variable("y")
A, B, P = Predicate(1, 1), Predicate(2, 1), Predicate(3, 2)
A_X, B_X, B_Y, P_XY = FactAtom(A, (X,)), FactAtom(B, (X,)), FactAtom(B, (Y,)), FactAtom(P, (X, Y))


def order_of(atoms, world, planner, **options):
    record = Record()
    execute(atoms, world, planner, record, **options)
    return [atoms[step.position] for step in record.patterns[0].steps]


@pytest.mark.parametrize("name", PLANNERS)
def test_plans_follow_the_join_graph(name):
    world = World({A: Facts([0]), B: Facts(range(30)), P: Facts([(0, y) for y in range(50)])})
    assert order_of([A_X, B_Y, P_XY], world, planner_named(name)) == [A_X, P_XY, B_Y]


@pytest.mark.parametrize(("settling", "order"), [(Settling.EAGER, [A_X, B_X]), (Settling.LATE, [B_X, A_X])])
def test_a_check_weighs_on_the_order_only_if_the_step_makes_it(settling, order):
    world = World({A: Facts(range(1000)), B: Facts(entailed=[1])})
    assert order_of([A_X, B_X], world, planner_named("static"), settling=settling) == order


def test_the_cluster_planner_looks_up_one_row_of_each_cluster(monkeypatch):
    world = World({A: Facts(range(600)), B: Facts(range(300))}, individuals=range(1000))
    asked, matches = [], world.statistics.matches
    monkeypatch.setattr(
        world.statistics, "matches", lambda *query: asked.append(len(query[1][0])) or matches(*query)
    )
    record, given = Record(), table_of([X], [(x,) for x in range(1000)])
    execute([A_X, B_X], world, planner_named("cluster"), record, given=given)
    assert asked == [3, 3]
    assert record.patterns[0].steps[0].estimated_rows == pytest.approx(300)


@pytest.mark.parametrize(
    ("atom", "bound", "expected"),
    [
        (P_XY, [X], (2, 1, 2.5)),
        (P_XY, [Y], (4 / 3, 2, 7 / 3)),
        (P_XY, [X, Y], (0.4, 0.2, 0.05)),
        (FactAtom(P, (0, Y)), [], (3, 1, 3.5)),
        (FactAtom(P, (X, 1)), [], (2, 0, 2)),
        (FactAtom(P, (X, 1)), [X], (0.2, 0, 0.2)),
        (FactAtom(P, (0, 1)), [], (1, 0, 1)),
        (FactAtom(P, (0, 5)), [], (0, 1, 0.5)),
        (FactAtom(P, (9, 9)), [], (1, 0, 0)),
        (TripleAtom(X, 3, Y), [X], (2, 0, 2)),
        (TripleAtom(X, 3, 1), [X], (1, 0, 1)),
        (TripleAtom(0, X, Y), [], (3, 0, 3)),
    ],
)
def test_static_estimates(atom, bound, expected):
    pairs = [(0, 1), (0, 2), (0, 3), (4, 1)]
    triples = [(first, 3, second) for first, second in pairs]
    world = World({P: Facts(pairs, [(0, 5), (4, 5)])}, individuals=range(10), triples=triples)
    estimate = Costs(world.statistics, world.asserted).static(atom, bound)
    assert (estimate.lookups, estimate.checks, estimate.rows) == pytest.approx(expected)


def test_an_unknown_name_is_answered_with_the_known_ones():
    with pytest.raises(PlannerError, match=r"'quick'.*optimal, static, dynamic, cluster, random, written"):
        planner_named("quick")


@pytest.mark.parametrize("steps", [[], [0], [Step(2)], [Step(0), Step(0)]])
def test_a_plan_that_cannot_run_names_its_planner(steps):
    planner = SimpleNamespace(name="faulty", plan=lambda situation: steps)
    with pytest.raises(PlannerError, match="'faulty' chose"):
        order_of([A_X, B_X], World({A: Facts([1])}), planner)


def test_a_planner_that_fails_is_named():
    planner = SimpleNamespace(name="faulty", plan=lambda situation: 1 / 0)
    with pytest.raises(PlannerError, match="'faulty' failed: ZeroDivisionError"):
        order_of([A_X, B_X], World({A: Facts([1])}), planner)


def test_the_random_planner_looks_up_the_same_half_of_the_rows_each_time(monkeypatch):
    world = World({A: Facts(range(600)), B: Facts(range(300))}, individuals=range(1000))
    asked, matches = [], world.statistics.matches
    monkeypatch.setattr(
        world.statistics, "matches", lambda *query: asked.append(set(query[1][0])) or matches(*query)
    )
    given = table_of([X], [(x,) for x in range(1000)])
    for _ in range(2):
        assert order_of([A_X, B_X], world, planner_named("random"), given=given) == [B_X, A_X]
    assert len(asked[0]) == 500 and asked == [asked[0]] * 4
