from collections import Counter

from planner.methods import Join
from reasoning.knowledge import STEPS
from tests.generated.comparison import check_seed, report

SEEDS = range(120)


def test_each_builder_planner_and_step_gives_the_oracles_answers(capsys):
    tally = Counter()
    for seed in SEEDS:
        check_seed(seed, tally)
    with capsys.disabled():
        print(f"\nWhat decided {len(SEEDS)} generated ontologies:\n{report(tally)}")
    assert tally["too hard for the oracle"] < len(SEEDS) / 20
    assert tally["auto used rules"] > tally["consistent"] * 0.9
    assert tally["inconsistent"] and tally["sessions with an unstored closure"]
    assert all(tally[f"facts decided by {step.__name__}"] for step in STEPS)
    assert all(tally[f"steps by {join}"] for join in Join)
    assert all(
        tally[f"atoms simplified by {axiom}"] for axiom in ("domain", "range", "hierarchy", "definition")
    )
