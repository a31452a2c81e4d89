"""The search for the cheapest order, its samples and its cache."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from planner import optimal
from planner.costs import Costs
from planner.executor import ONE_ROW, execute
from planner.optimal import OptimalPlanner
from planner.record import Record
from planner.registry import PLANNERS
from planner.samples import Sampler
from planner.settling import Settling
from planner.survey import survey
from reasoning.atoms import Estimate, FactAtom, Variable
from reasoning.premodel import Effort, Predicate
from tests.planner.synthetic import Facts, Listed, World, table_of

X, Y, Z = map(Variable, "xyz")
A, B, P, Q, R = Predicate(1, 1), Predicate(2, 1), Predicate(3, 2), Predicate(4, 2), Predicate(5, 2)


def atom(predicate, *arguments):
    return FactAtom(predicate, arguments)


def order(atoms, world, planner=None, **options):
    record = Record()
    execute(atoms, world, planner or OptimalPlanner(), record, **options)
    return [step.position for step in record.patterns[0].steps]


@pytest.fixture
def searches(monkeypatch):
    made = []

    class Watched(optimal.Search):
        def best(self):
            made.append(self)
            return super().best()

    monkeypatch.setattr(optimal, "Search", Watched)
    return made


def test_it_passes_over_a_small_atom_that_leads_into_a_large_join():
    facts = {A: Facts([0]), B: Facts([1, 2]), P: Facts([(0, y) for y in range(1000)])}
    found = survey([atom(A, X), atom(P, X, Y), atom(B, Y)], World(facts), PLANNERS.values())
    assert (found.choices["optimal"].cost, found.choices["static"].cost) == (6, 1003)


def test_it_is_near_the_best_order_of_generated_cycles_and_ahead_of_greedy_ordering():
    ratios = {"optimal": [], "static": []}
    for seed in range(25):
        rng = random.Random(seed)
        facts = {each: Facts(rng.sample(range(60), rng.randint(5, 60))) for each in (A, B)}
        for each in (P, Q, R):
            ends = rng.randint(3, 60), rng.randint(3, 60)
            facts[each] = Facts({tuple(map(rng.randrange, ends)) for _ in range(rng.randint(20, 900))})
        atoms = [atom(A, X), atom(B, Y), atom(P, X, Y), atom(Q, Y, Z), atom(R, Z, X)]
        found = survey(atoms, World(facts, individuals=range(60)), map(PLANNERS.get, ratios))
        for name, trial in found.choices.items():
            ratios[name].append(found.cost_ratio(trial))
    assert max(ratios["optimal"]) < 1.2 and max(ratios["static"]) > 1.5


def test_a_dearer_sub_plan_with_fewer_rows_is_kept():
    def derived(variables, estimates):
        listed = Listed(variables, {(1,) * len(variables)})
        listed.estimate = lambda bound: Estimate(*estimates[len(bound)])
        return listed

    # 0 then 1 costs about 130 and leaves 100 rows; 1 then 0 costs about 1,000 and leaves 2.
    atoms = [
        derived((X,), [(30, 0, 10), (3, 0, 0.01)]),
        derived((X, Y), [(600, 0, 200), (23, 0, 10)]),
        derived((Y, Z), [(1e9, 0, 1e6), (1000, 0, 1)]),
    ]
    for each in atoms[0:2]:
        each.estimate = lambda bound, stated=each.estimate: replace(stated(bound), checks=1e-12)
    assert order(atoms, World({})) == [1, 0, 2]


def test_a_test_that_halves_the_rows_rules_out_the_joins_ahead_of_it(searches, monkeypatch):
    edges = Facts([(x, x) for x in range(100)])
    world, given = (
        World({A: Facts(range(40)), P: edges, Q: edges, R: edges}),
        table_of([X], [(x,) for x in range(100)]),
    )
    atoms = [atom(P, X, Y), atom(Q, X, Z), atom(R, X, Variable("w")), atom(A, X)]
    assert order(atoms, world, given=given)[0] == 3
    monkeypatch.setattr(optimal, "_SELECTIVE", 0)
    assert order(atoms, world, given=given)[0] == 3
    assert searches[0].sub_plans < searches[1].sub_plans


@pytest.mark.parametrize("shape", ["chain", "star"])
def test_a_hundred_atoms_stay_within_the_budget(shape, searches):
    variables = [Variable(f"v{number}") for number in range(101)]
    pairs = pairwise(variables) if shape == "chain" else ((variables[0], each) for each in variables[1:])
    atoms = [atom(P, *pair) for pair in pairs]
    assert sorted(order(atoms, World({P: Facts([(x, x) for x in range(50)])}))) == list(range(100))
    assert searches[0].sub_plans < 2 * optimal.SUB_PLANS + 2 * len(atoms)


def test_checks_made_step_by_step_are_put_off():
    edges = Facts([(x, x) for x in range(2000)])
    world = World({A: Facts(range(1000)), B: Facts(entailed=range(990, 1010)), P: edges})
    assert order([atom(B, X), atom(A, X), atom(P, X, Y)], world, settling=Settling.EAGER)[0] == 1
    assert world.batches == [(B, list(range(990, 1000)))]


def test_a_plan_is_made_once_for_each_pattern_and_graph(searches):
    planner = OptimalPlanner()
    worlds = [World({A: Facts(range(size)), P: Facts([(0, 0), (1, 0), (2, 1)])}) for size in (1, 9)]
    atoms = [atom(A, X), atom(P, X, 0), atom(P, X, Y)]
    assert [order(atoms, world, planner)[0] for world in worlds * 2] == [0, 1] * 2
    assert len(searches) == 2
    order([atom(A, X), atom(P, X, 1), atom(P, X, Y)], worlds[0], planner)
    assert len(searches) == 3


def test_planning_neither_checks_nor_lists_a_large_derived_atom():
    checking, large = Listed((X,), {(1,)}, checks=1), Listed((X, Y), {(x, x) for x in range(90)})
    for derived in (checking, large):
        order([derived, atom(A, X)], World({A: Facts([1])}))
    assert checking.asked == [[(1,)]] and [()] not in large.asked


def test_a_sample_sees_correlation_and_is_exact_while_small():
    facts = {
        A: Facts(range(20_000)),
        B: Facts(range(10_000, 12_000)),
        P: Facts([(x, x % 2) for x in range(300)]),
    }
    world = World(facts, individuals=range(100_000))
    sampler = Sampler(world, Costs(world.statistics, world.asserted, deferred=True), Effort())

    def size(*atoms):
        sample = sampler.start(ONE_ROW)
        for each in atoms:
            sample = sampler.join(sample, each)
        return sample.size

    assert size(atom(A, X), atom(B, X)) == pytest.approx(2000, rel=0.05)  # 400 if they were independent
    assert size(atom(P, X, Y), atom(P, Z, Y)) == 2 * 150 * 150
    assert size(atom(P, X, X)) == 2
    assert size(atom(P, X, Y), atom(B, X)) == 0
    assert 0 < size(atom(B, X), atom(P, X, Y)) < 4  # no sampled row matches, but another might
