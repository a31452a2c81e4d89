import itertools
import random

import pytest

from reasoning.asserted import AssertedIndex
from reasoning.statistics import Size
from reasoning.terms import FIRST_LOCAL
from tests.planner.synthetic import ids, triples_of

TRIPLES = random.Random(0).sample(list(itertools.product(range(4), repeat=3)), 25)
PATTERNS = [places for count in (1, 2, 3) for places in itertools.combinations(range(3), count)]


@pytest.mark.parametrize("triples", [TRIPLES, []], ids=["some", "none"])
@pytest.mark.parametrize("bound", PATTERNS, ids=str)
def test_every_binding_pattern_finds_what_a_scan_finds(bound, triples):
    index = AssertedIndex(triples_of(triples))
    asked = list(itertools.product([-1, *range(5), FIRST_LOCAL, 2**32 - 1], repeat=3))
    places = [ids(row[place] for row in asked) if place in bound else None for place in range(3)]
    starts, counts, order = index.ranges(places)
    for row, start, count in zip(asked, starts, counts, strict=True):
        at = slice(start, start + count) if order is None else order[start : start + count]
        found = zip(*(index.terms(place, at).tolist() for place in range(3)), strict=True)
        fitting = [triple for triple in triples if all(triple[place] == row[place] for place in bound)]
        assert sorted(found) == sorted(fitting)


def test_sizes():
    index = AssertedIndex(triples_of([(0, 5, 1), (0, 5, 2), (3, 6, 2)]))
    assert [index.size(each) for each in (5, 7, None)] == [Size(2, 1, 2), Size(), Size(3, 2, 2)]
    assert [index.count(each) for each in (5, 7, None)] == [2, 0, 3]
    assert index.predicates == 2
