"""What the executor spares: checks, rows and memory. `test_against_nested_loops` covers its answers."""

import json
from itertools import pairwise

import pytest

from planner import rows as row_limits
from planner.errors import TooManyRowsError
from planner.executor import execute
from planner.record import Record
from planner.registry import PLANNERS
from planner.settling import Settling
from reasoning.atoms import FactAtom, TripleAtom, Variable
from reasoning.premodel import Predicate
from tests.planner.synthetic import Facts, Listed, World, rows_of, table_of

X, Y, Z = map(Variable, "xyz")
A, B, P = Predicate(1, 1), Predicate(2, 1), Predicate(3, 2)
WRITTEN = PLANNERS["written"]
every_planner = pytest.mark.parametrize("planner", PLANNERS.values(), ids=list(PLANNERS))


def atom(predicate, *arguments):
    return FactAtom(predicate, arguments)


def run(atoms, world, planner=WRITTEN, **options):
    record = Record()
    return execute(atoms, world, planner, record, **options), record


def rows_made(record):
    return sum(step.rows for step in record.patterns[0].steps)


def test_a_candidate_that_a_later_join_removes_is_not_checked():
    world = World({A: Facts(entailed=range(100)), B: Facts([7, 200])})
    table, _ = run([atom(A, X), atom(B, X)], world)
    assert rows_of(table, [X]) == [(7,)]
    assert world.batches == [(A, [7])]


def test_a_refuted_fact_spares_the_other_checks_of_its_rows():
    world = World({A: Facts(refuted=[0]), P: Facts(entailed=[(0, y) for y in range(50)])})
    assert run([atom(P, X, Y), atom(A, X)], world)[0].rows == 0
    assert world.batches == [(A, [0])]


def test_remembered_refutations_prune_at_once():
    world = World({A: Facts(entailed=[1], refuted=range(2, 100))})
    assert rows_made(run([atom(A, X)], world)[1]) == 99
    assert rows_made(run([atom(A, X)], world)[1]) == 1
    assert len(world.batches) == 1


@pytest.mark.parametrize(("check_seconds", "rows"), [(1e-6, 1), (1.0, 1001)])
def test_facts_are_settled_early_if_that_is_cheaper_than_carrying_them(check_seconds, rows):
    facts = {A: Facts(refuted=[0]), P: Facts([(0, y) for y in range(1000)])}
    _, record = run([atom(A, X), atom(P, X, Y)], World(facts, check_seconds=check_seconds))
    assert rows_made(record) == rows


def test_facts_are_settled_before_a_derived_atom_that_needs_more_checks():
    derived = Listed((X,), {(1,), (2,)}, checks=5)
    run([atom(A, X), derived], World({A: Facts(entailed=[1], refuted=[2])}))
    assert derived.asked == [[(1,)]]


def test_an_empty_part_spares_the_checks_of_the_others():
    world, derived = World({A: Facts(entailed=range(9))}), Listed((Z,), {(1,)}, checks=5)
    table, _ = run([derived, atom(A, X), atom(B, Y)], world)
    assert rows_of(table, [X, Y, Z]) == []
    assert not world.batches and not derived.asked


def test_the_part_with_fewest_checks_is_settled_first():
    world = World({A: Facts(entailed=range(9)), B: Facts(refuted=[1])})
    assert run([atom(A, X), atom(B, Y)], world)[0].rows == 0
    assert world.batches == [(B, [1])]


@every_planner
def test_parts_that_given_rows_connect_are_not_multiplied(planner):
    world = World({A: Facts(range(1000)), B: Facts(range(1000))})
    given = table_of([X, Y], [(number, number + 1) for number in range(1000)])
    table, record = run([atom(A, X), atom(B, Y)], world, planner, given=given)
    assert table.rows == 999
    assert rows_made(record) < 2000


@pytest.mark.parametrize(("others", "answers", "dropped"), [([1], [(1,)], False), ([1, 2], [(1,)], True)])
def test_known_answers_say_whether_a_candidate_was_dropped(others, answers, dropped):
    world = World({A: Facts([1], entailed=[2]), B: Facts(others)})
    table, record = run([atom(A, X), atom(B, X)], world, settling=Settling.NEVER)
    assert (rows_of(table, [X]), record.possible_dropped) == (answers, dropped)


@every_planner
@pytest.mark.parametrize(
    "atoms",
    [[atom(P, X, Y), atom(P, X, Z), atom(P, X, Variable("w"))], [atom(A, X), atom(A, Y), atom(A, Z)]],
    ids=["join", "product"],
)
def test_a_huge_result_is_refused_whole_and_served_in_part(atoms, planner):
    world = World({A: Facts(range(20_000)), P: Facts([(0, y) for y in range(20_000)])})
    with pytest.raises(TooManyRowsError, match=r"would give [\d,]+ rows, and at most 50,000,000 .* LIMIT"):
        run(atoms, world, planner)
    table, record = run(atoms, world, planner, limit=10)
    assert len(set(rows_of(table, list(table.columns)))) == 10
    assert rows_made(record) < 5000


def test_the_names_of_a_large_group_are_listed_only_up_to_the_limit():
    world = World({P: Facts([(0, 0)])}, same=[(0, name) for name in range(1, 10_000)])
    assert run([atom(P, X, Y)], world, limit=10)[0].rows == 10
    with pytest.raises(TooManyRowsError, match=r"every name of \?y"):
        run([atom(P, X, Y)], world)


def test_settling_is_tried_before_a_step_is_refused(monkeypatch):
    monkeypatch.setattr(row_limits, "MAX_ROWS", 150)
    world = World({A: Facts([0], refuted=[1]), P: Facts([(x, y) for x in (0, 1) for y in range(100)])})
    assert run([atom(A, X), atom(P, X, Y)], world)[0].rows == 100


@pytest.mark.parametrize(
    ("facts", "rows", "checks", "runs"),
    [
        (Facts(range(10), entailed=range(10, 5000)), 10, 0, 0),
        (Facts(entailed=range(5000)), 10, 16, 1),
        (Facts(entailed=[4999], refuted=range(4999)), 1, 5000, 4),
    ],
)
def test_a_limit_checks_few_facts_in_few_batches(facts, rows, checks, runs):
    table, record = run([atom(A, X)], World({A: facts}), limit=10)
    assert (table.rows, record.effort.facts_checked, record.effort.tableau_runs) == (rows, checks, runs)


@every_planner
@pytest.mark.parametrize("shape", ["chain", "star", "apart"])
def test_hundreds_of_atoms(shape, planner):
    variables = [Variable(f"v{number}") for number in range(401)]
    atoms = {
        "chain": [atom(P, *pair) for pair in pairwise(variables)],
        "star": [atom(P, variables[0], each) for each in variables[1:]],
        "apart": [atom(A, each) for each in variables],
    }[shape]
    world = World({A: Facts([1]), P: Facts([(1, 1)], refuted=[(2, 2)])}, individuals=[1, 2])
    assert rows_of(run(atoms, world, planner)[0], variables) == [(1,) * 401]


def test_the_record_covers_each_pattern_of_a_request():
    world = World({A: Facts([1, 2, 3, 4]), B: Facts([1], refuted=[2])}, individuals=range(8))
    record = Record()
    execute([atom(A, X), atom(B, X)], world, PLANNERS["static"], record)
    execute([TripleAtom(X, 5, -1), Listed((X,), set())], world, WRITTEN, record)
    report = json.loads(json.dumps(record.as_json()))
    assert report["patterns"] == [
        {"written": ["<t1>(?x)", "<t2>(?x)"], "simplified": [], "chosen": ["<t2>(?x)", "<t1>(?x)"]},
        {
            "written": ["?x <t5> [not in the data]", "listed"],
            "simplified": [],
            "chosen": ["?x <t5> [not in the data]"],
        },
    ]
    figures = ("pattern", "position", "estimated_rows", "rows", "facts_checked", "tableau_runs")
    assert [tuple(step[name] for name in figures) for step in report["steps"]] == [
        (0, 1, 1.5, 2, 1, 1),
        (0, 0, 1.0, 2, 0, 0),
        (1, 0, 0.0, 0, 0, 0),
    ]
    assert (report["planner"], report["facts_checked"], report["tableau_runs"]) == ("written", 1, 1)
