import itertools
import random

import pytest

from reasoning.premodel import Predicate
from reasoning.terms import FIRST_LOCAL
from tests.planner.synthetic import SAME_AS, Facts, World, ids

A, P = Predicate(1, 1), Predicate(2, 2)


def same_grouping(numbers, labels):
    numbers, labels = numbers.tolist(), list(map(repr, labels))
    return len(set(numbers)) == len(set(labels)) == len(set(zip(numbers, labels, strict=True)))


@pytest.mark.parametrize("seed", range(5))
def test_clusters_are_those_of_the_definition(seed):
    rng, people = random.Random(seed), range(25)
    pairs = list(itertools.product(people, repeat=2))
    facts, labels = {}, {fact: [] for fact in [*people, *pairs]}
    for predicate in (Predicate(term, arity) for term in range(2) for arity in (1, 2)):
        drawn = rng.sample(people if predicate.arity == 1 else pairs, 22)
        facts[predicate] = Facts(drawn[:18], drawn[18:])
        for at, fact in enumerate(drawn):
            labels[fact].append((predicate, at < 18))
    clusters = World(facts, individuals=people).clusters

    def with_edges(end):
        edges = [{each for pair in pairs if pair[end] == one for each in labels[pair]} for one in people]
        return [(labels[one], sorted(edges[one])) for one in people]

    assert same_grouping(clusters.by_classes(ids(people)), [labels[one] for one in people])
    assert same_grouping(clusters.by_successors(ids(people)), with_edges(0))
    assert same_grouping(clusters.by_predecessors(ids(people)), with_edges(1))
    assert same_grouping(
        clusters.by_pairs(*map(ids, zip(*pairs, strict=True))),
        [(labels[first], labels[first, second], labels[second]) for first, second in pairs],
    )


def test_data_values_and_equality_split_no_cluster():
    facts = {
        A: Facts([0, 1, 2]),
        P: Facts([(0, 50)]),
        Predicate(SAME_AS, 2): Facts([(0, 0), (1, 1), (2, 2)], [(1, 2), (2, 1)]),
    }
    clusters = World(facts, individuals=range(3), same=[(0, 7)]).clusters
    assert clusters.summary() == {"class": 1, "successor": 1, "predecessor": 1, "pair": 0}
    assert clusters.by_classes(ids([0, 7, 50, FIRST_LOCAL])).tolist() == [1, 1, 0, 0]


def test_an_empty_premodel_has_no_clusters():
    assert set(World({A: Facts()}).clusters.summary().values()) == {0}
