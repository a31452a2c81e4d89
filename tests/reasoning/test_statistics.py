from reasoning.premodel import Predicate
from reasoning.statistics import Size, Sizes, Statistics
from reasoning.terms import FIRST_LOCAL
from tests.planner.synthetic import SAME_AS, Facts, World, ids

A, P = Predicate(1, 1), Predicate(2, 2)
FACTS = {
    A: Facts([0, 1], [2]),
    P: Facts([(0, 1), (0, 2), (0, 3), (1, 3)], [(0, 0), (2, 0)]),
    Predicate(SAME_AS, 2): Facts([(each, each) for each in range(4)], [(1, 2), (2, 1)]),
}
STATISTICS = Statistics(World(FACTS, individuals=range(4), same=[(0, 9)]).premodel, check_seconds=0.5)


def test_sizes_count_facts_and_the_terms_at_each_end():
    assert STATISTICS.sizes(P) == Sizes(Size(4, 2, 3), Size(2, 2, 1))
    assert STATISTICS.sizes(A) == Sizes(Size(2, 2), Size(1, 1))
    assert STATISTICS.sizes(Predicate(2, 1)) == Sizes()


def test_matches_go_through_representatives():
    asked = ids([9, 3, FIRST_LOCAL])
    assert [each.tolist() for each in STATISTICS.matches(P, [asked, None])] == [[3, 0, 0], [1, 0, 0]]
    assert [each.tolist() for each in STATISTICS.matches(P, [None, asked])] == [[0, 2, 0], [2, 0, 0]]
    assert [each.tolist() for each in STATISTICS.matches(A, [asked])] == [[1, 0, 0], [0, 0, 0]]


def test_the_summary_leaves_out_the_identity():
    summary = STATISTICS.summary()
    assert summary.pop("lookup_seconds") > 0
    assert summary == {
        "individuals": 4,
        "known_class_facts": 2,
        "possible_class_facts": 1,
        "known_property_facts": 4,
        "possible_property_facts": 2,
        "possible_equalities": 2,
        "check_seconds": 0.5,
    }
