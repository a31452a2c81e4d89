"""Property chains are exact under both builders, although HermiT alone is not."""

import itertools
import random

import pytest

from tests.reasoning.sessions import BUILDERS, members, opened, pairs, storing_no_closure

NAMES, NODES = "pqrst", "abcdef"


@pytest.mark.parametrize("builder", BUILDERS)
def test_a_chain_through_a_sub_property(builder):
    session = opened(
        """SubObjectPropertyOf(ObjectPropertyChain(:p :q) :p) SubObjectPropertyOf(:p :r)
        SubObjectPropertyOf(ObjectPropertyChain(:r :p) :r)
        ObjectPropertyAssertion(:p :a :c) ObjectPropertyAssertion(:q :c :d)
        ClassAssertion(ObjectAllValuesFrom(:r :Reached) :a)""",
        builder,
    )
    assert pairs(session, "r") == {("a", "c"), ("a", "d")}
    assert members(session, "Reached") == {"c", "d"}


@pytest.mark.parametrize("builder", BUILDERS)
def test_a_key_sees_transitive_edges(builder):
    session = opened(
        """TransitiveObjectProperty(:p) HasKey(:K (:p) ()) ClassAssertion(:K :a) ClassAssertion(:K :d)
        ObjectPropertyAssertion(:p :a :b) ObjectPropertyAssertion(:p :b :c) ObjectPropertyAssertion(:p :d :c)""",
        builder,
    )
    assert ("a", "d") in pairs(session, "sameAs")


@pytest.mark.parametrize("builder", BUILDERS)
def test_a_key_sees_a_transitive_edge_that_differs_from_case_to_case(builder):
    session = opened(
        """TransitiveObjectProperty(:p) HasKey(:K (:p) ()) ClassAssertion(:K :a) ClassAssertion(:K :d)
        ClassAssertion(ObjectUnionOf(ObjectHasValue(:p :b) ObjectHasValue(:p :c)) :m)
        ObjectPropertyAssertion(:p :a :m) ObjectPropertyAssertion(:p :d :b) ObjectPropertyAssertion(:p :d :c)""",
        builder,
    )
    assert ("a", "d") in pairs(session, "sameAs")
    assert ("a", "b") not in pairs(session, "sameAs")


@pytest.mark.parametrize("builder", BUILDERS)
def test_a_path_may_run_through_unnamed_individuals_at_any_depth(builder):
    session = opened(
        """TransitiveObjectProperty(:p) ClassAssertion(:A :a) SubClassOf(:A ObjectSomeValuesFrom(:p :B))
        SubClassOf(:B ObjectSomeValuesFrom(:p :C)) SubClassOf(:C ObjectSomeValuesFrom(:p :D))
        SubClassOf(:D ObjectHasValue(:p :end)) ClassAssertion(:C :c)""",
        builder,
    )
    assert pairs(session, "p") == {("a", "end"), ("c", "end")}


def _hierarchy(rng):
    """Inclusions as (chain, super), over (name, inverted). Most are regular."""

    def role(names=NAMES):
        return rng.choice(names), rng.random() < 0.25

    inclusions = []
    for _ in range(rng.randint(2, 6)):
        place = rng.randrange(1, len(NAMES))
        sup, lower = (NAMES[place], False), NAMES[:place]
        other = rng.choice(lower)
        inclusions += rng.choice(
            [
                [([sup, sup], sup)],
                [([sup, role(lower)], sup)],
                [([role(lower), sup], sup)],
                [([role(lower) for _ in range(rng.randint(2, 3))], sup)],
                [([role(lower)], sup)],
                [([(other, True)], (other, False))],
                [([(other, True)], sup), ([sup], (other, True))],
            ]
        )
    return inclusions


def _plain_closure(inclusions, edges):
    found = {name: {(one, other) for via, one, other in edges if via == name} for name in NAMES}

    def of(role):
        return {(b, a) for a, b in found[role[0]]} if role[1] else found[role[0]]

    before = None
    while before != (before := sum(map(len, found.values()))):
        for chain, (name, inverted) in inclusions:
            reached = of(chain[0])
            for role in chain[1:]:
                reached = {(a, d) for a, b in reached for c, d in of(role) if b == c}
            found[name] = found[name] | ({(b, a) for a, b in reached} if inverted else reached)
    return found


def check_hierarchy(seed):
    """Whether the hierarchy was regular."""
    rng = random.Random(seed)
    inclusions = _hierarchy(rng)
    edges = rng.sample(list(itertools.product(NAMES, NODES, NODES)), rng.randint(4, 10))
    expected = _plain_closure(inclusions, edges)

    def spelled(role):
        return f"ObjectInverseOf(:{role[0]})" if role[1] else f":{role[0]}"

    axioms = [f"ObjectPropertyAssertion(:{via} :{one} :{other})" for via, one, other in edges]
    for chain, sup in inclusions:
        sub = f"ObjectPropertyChain({' '.join(map(spelled, chain))})" if chain[1:] else spelled(chain[0])
        axioms.append(f"SubObjectPropertyOf({sub} {spelled(sup)})")
    for name in NAMES:  # these go through the elimination of chains, and the pairs through the chain rules
        axioms.append(f"ClassAssertion(ObjectAllValuesFrom(:{name} :from-{name}) :a)")
        axioms.append(f"SubClassOf(ObjectHasValue(:{name} :b) :to-{name})")
        axioms.append(
            f"ObjectPropertyRange(:{name} :range-{name}) ObjectPropertyDomain(:{name} :domain-{name})"
        )
    with storing_no_closure():
        unstored = opened("\n".join(axioms))
    for session in (unstored, *(opened("\n".join(axioms), builder) for builder in BUILDERS)):
        for name, wanted in expected.items():
            results = [
                (pairs(session, name), wanted),
                (pairs(session, name, backwards=True), wanted),
                (members(session, f"from-{name}"), {other for one, other in wanted if one == "a"}),
                (members(session, f"to-{name}"), {one for one, other in wanted if other == "b"}),
                (members(session, f"domain-{name}"), {one for one, _ in wanted}),
                (members(session, f"range-{name}"), {other for _, other in wanted}),
            ]
            for got, entailed in results:
                assert got == entailed if session.complete else got <= entailed, (seed, name)
    return session.complete


def test_random_hierarchies_give_the_plain_closure():
    regular = [check_hierarchy(seed) for seed in range(100)]
    assert 75 < sum(regular) < 100
