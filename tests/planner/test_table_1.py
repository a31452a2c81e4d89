"""Table 1 of Kollia and Glimm's "Cost based Query Ordering over OWL Ontologies": C(x), R(x, y), D(y).

Two of the table's cells contradict the others, and neither counts a check. Row 4 makes every x a known or
possible C, so the 90 solutions of row 5 give row 6 55 known instances, not 45. That makes 80 answers, so
row 7 has 35 real instances, not 25. Every other cell is as printed.
"""

import itertools

import pytest

from planner.costs import Costs
from planner.executor import execute
from planner.record import Record
from planner.registry import planner_named
from planner.settling import Settling
from reasoning.atoms import FactAtom, Variable
from reasoning.premodel import Predicate
from tests.planner.synthetic import Facts, World

X, Y = Variable("x"), Variable("y")
C, R, D = FactAtom(Predicate(1, 1), (X,)), FactAtom(Predicate(2, 2), (X, Y)), FactAtom(Predicate(3, 1), (Y,))
ATOMS = [C, R, D]

# The 250 entailed pairs of R, by what C says of x and what D says of y.
PAIRS = {
    ("known", "known"): 30,
    ("known", "entailed"): 25,
    ("known", "refuted"): 5,
    ("known", None): 40,
    ("entailed", "known"): 15,
    ("entailed", "entailed"): 10,
    ("entailed", None): 75,
    ("refuted", "known"): 5,
    ("refuted", "entailed"): 5,
    ("refuted", "refuted"): 5,
    ("refuted", None): 35,
}
TOTALS = {
    C: {"known": 200, "entailed": 200, "refuted": 150},
    D: {"known": 700, "entailed": 400, "refuted": 200},
}


@pytest.fixture
def world():
    fresh = itertools.count()
    members = {atom: {status: [] for status in totals} for atom, totals in TOTALS.items()}
    pairs = [(next(fresh), next(fresh)) for _ in range(400)]
    statuses = [each for each, count in PAIRS.items() for _ in range(count)]
    for (x, y), (in_c, in_d) in zip(pairs[:250], statuses, strict=True):
        members[C][in_c].append(x)
        if in_d:
            members[D][in_d].append(y)
    for atom, totals in TOTALS.items():
        for status, total in totals.items():
            members[atom][status] += itertools.islice(fresh, total - len(members[atom][status]))
    facts = {atom.predicate: Facts(**by_status) for atom, by_status in members.items()}
    facts[R.predicate] = Facts(pairs[:200], pairs[200:250], pairs[250:])
    return World(facts, individuals=range(10_000))


@pytest.mark.parametrize(
    ("planner", "order", "checks", "rows", "total"),
    [
        ("static", [R, C, D], [200, 150, 40], [250, 200, 80], 390),
        ("dynamic", [R, D, C], [200, 50, 35], [250, 90, 80], 285),
        ("cluster", [R, D, C], [200, 50, 35], [250, 90, 80], 285),
    ],
)
def test_checking_step_by_step_gives_the_orders_and_checks(world, planner, order, checks, rows, total):
    record = Record()
    execute(ATOMS, world, planner_named(planner), record, settling=Settling.EAGER)
    steps = record.patterns[0].steps
    assert [ATOMS[step.position] for step in steps] == order
    assert [step.facts_checked for step in steps] == checks
    assert [step.rows for step in steps] == rows
    assert record.effort.facts_checked == total


@pytest.mark.parametrize("planner", ["static", "dynamic", "cluster", "written"])
def test_checking_late_needs_fewer_checks_in_any_order(world, planner):
    record = Record()
    assert execute(ATOMS, world, planner_named(planner), record).rows == 80
    assert (record.effort.facts_checked, record.effort.tableau_runs) == (15 + 40 + 40, 3)  # R, then C, then D


@pytest.mark.parametrize(
    ("atom", "bound", "expected"),
    [
        (R, [], (200, 200, 300)),
        (C, [], (200, 350, 375)),
        (D, [], (700, 600, 1000)),
        (C, [X], (0.02, 0.035, 0.0375)),
        (D, [Y], (0.07, 0.06, 0.1)),
    ],
)
def test_static_costs_are_the_papers(world, atom, bound, expected):
    estimate = Costs(world.statistics, world.asserted).static(atom, bound)
    assert (estimate.lookups, estimate.checks, estimate.rows) == pytest.approx(expected)


@pytest.mark.parametrize(("atom", "expected"), [(D, (200, 50, 75)), (C, (100, 150, 175))])
def test_dynamic_costs_are_the_papers(world, atom, expected):
    solutions = execute([R], world, planner_named("static"), Record())
    each = Costs(world.statistics, world.asserted).dynamic(atom, solutions)
    assert (250 * each.lookups, 250 * each.checks, 250 * each.rows) == pytest.approx(expected)
