"""Every planner, join method and way of settling gives the answers of the definition, on generated input."""

import itertools
import random
from collections import Counter

import pytest

from planner import executor, methods, optimal, pipeline, samples
from planner.executor import execute
from planner.interface import Step
from planner.methods import Join
from planner.record import Record
from planner.registry import PLANNERS
from planner.settling import Settling
from reasoning.atoms import FactAtom, TripleAtom, Variable
from reasoning.premodel import Predicate
from reasoning.terms import FIRST_LOCAL
from tests.planner.synthetic import Facts, Listed, World, nested_loops, rows_of, table_of

CASES = 300
NAMES = range(6)
VARIABLES = [Variable(name) for name in "wxyz"]
PREDICATES = [Predicate(10, 1), Predicate(11, 1), Predicate(10, 2), Predicate(12, 2), Predicate(13, 2)]
WITHOUT_FACTS = [Predicate(20, 1), Predicate(20, 2)]
STRANGERS = [7, FIRST_LOCAL, 2**32 - 1]


class Backwards:
    """Ignores the join graph, as a third party's planner may."""

    name = "backwards"

    def plan(self, situation):
        return [Step(index) for index in situation.waiting[:-3:-1]]


def some(rng, population, share):
    return [each for each in population if rng.random() < share]


def random_world(rng):
    same = [(0, name) for name in some(rng, (1, 2), 0.4)] + [(3, name) for name in some(rng, (4,), 0.4)]
    representatives = [name for name in NAMES if name not in {merged for _, merged in same}]
    facts = {}
    for predicate in PREDICATES:
        kinds = rng.choice([[0], [0, 0, 1, 2], [0, 1, 2], [1, 1, 2]])
        split = [], [], []
        for fact in some(
            rng, itertools.product(representatives, repeat=predicate.arity), rng.uniform(0.4, 1)
        ):
            split[rng.choice(kinds)].append(fact)
        facts[predicate] = Facts(*split)
    triples = some(rng, itertools.product(NAMES, range(3), NAMES), rng.choice([0, 0.2, 0.4, 0.4, 0.6]))
    check_seconds = rng.choice([1.0, 1e-8, 1e-10])
    return World(
        facts, individuals=representatives[:-1], same=same, triples=triples, check_seconds=check_seconds
    )


def random_atom(rng):
    def argument(constants=NAMES):
        if rng.random() < 0.8:
            return rng.choice(VARIABLES)
        return rng.choice(STRANGERS if rng.random() < 0.1 else constants)

    kind = rng.random()
    if kind < 0.6:
        predicate = rng.choice(WITHOUT_FACTS if rng.random() < 0.03 else PREDICATES)
        return FactAtom(predicate, tuple(argument() for _ in range(predicate.arity)))
    if kind < 0.85:
        return TripleAtom(argument(), rng.choice([rng.randrange(3), argument(range(3))]), argument())
    order = tuple(rng.sample(VARIABLES, rng.randrange(4)))
    solutions = some(rng, itertools.product([*NAMES, FIRST_LOCAL], repeat=len(order)), 0.9 - 0.2 * len(order))
    return Listed(order, set(solutions), checks=rng.choice([0, 3]))


def random_given(rng):
    variables = rng.sample([*VARIABLES, Variable("outer")], rng.choice([0, 0, 1, 2, 3]))
    values = [*NAMES, *NAMES, *STRANGERS]
    return table_of(variables, sorted({tuple(rng.choices(values, k=len(variables))) for _ in range(12)}))


@pytest.mark.parametrize("seed", range(0, CASES, 50))
def test_the_executor_agrees_with_nested_loops(seed, monkeypatch):
    monkeypatch.setattr(pipeline, "FIRST_CHUNK", 1)
    monkeypatch.setattr(pipeline, "LARGEST_CHUNK", 7)
    monkeypatch.setattr(executor, "_FIRST_BATCH", 1)
    monkeypatch.setattr(methods, "BLOCK_CELLS", 16)
    monkeypatch.setattr(samples, "SAMPLE_ROWS", 4)
    monkeypatch.setattr(optimal, "SUB_PLANS", 1 + seed // 10)
    seen = Counter()
    for case in range(seed, seed + 50):
        rng = random.Random(case)
        atoms, given = [random_atom(rng) for _ in range(rng.randrange(6))], random_given(rng)
        variables = list({*given.columns, *(each for atom in atoms for each in atom.variables)})
        world = random_world(random.Random(-case))
        entailed = nested_loops(atoms, world, given, variables)
        known = nested_loops(atoms, world, given, variables, known_only=True)
        seen.update(answered=bool(entailed), needs_checks=entailed != known)

        for planner, settling in itertools.product([*PLANNERS.values(), Backwards()], Settling):
            if rng.random() < 0.6:  # otherwise the verdicts so far are remembered
                world = random_world(random.Random(-case))
            expected = known if settling is Settling.NEVER else entailed
            for limit in rng.sample([None, rng.choice([0, 1, 2, 5, 30, 10**6])], 2):
                record, batches = Record(), len(world.batches)
                ways = {"join": rng.choice([None, *Join]), "simplifying": rng.random() < 0.5}
                result = execute(
                    atoms, world, planner, record, given=given, limit=limit, settling=settling, **ways
                )
                found, where = rows_of(result, variables), (case, planner.name, settling, limit, ways)
                if limit is None or limit >= len(expected):
                    assert found == expected, where
                else:
                    assert len(set(found)) == len(found) == limit and set(found) <= set(expected), where

                report = record.as_json()
                seen.update(step["join"] for step in report["steps"] if found)
                assert sum(step["facts_checked"] for step in report["steps"]) == report["facts_checked"], (
                    where
                )
                assert report["tableau_runs"] == len(world.batches) - batches, where
                if settling is not Settling.NEVER:
                    assert not record.possible_dropped, where
                    continue
                assert len(world.batches) == batches, where
                assert record.possible_dropped or len(found) in (len(entailed), limit), where
    assert seen["answered"] >= 20 and seen["needs_checks"] >= 8
    assert all(seen[join] >= 50 for join in Join)
