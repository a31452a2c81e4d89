import numpy as np
import pytest

from reasoning import closures
from reasoning.atoms import Table, Variable
from reasoning.premodel import Effort
from reasoning.sampling import adaptive_mean
from reasoning.unstored import UnstoredAtom
from tests.reasoning.sessions import BASE, members, opened_turtle, predicate

LINKS = 3_000
X, Y = Variable("x"), Variable("y")


def chain(schema):
    links = " ".join(f":i{n} :p :i{n + 1} ." for n in range(LINKS))
    return opened_turtle(f":p a owl:TransitiveProperty . {schema} {links}")


def solved(session, name, subject, target):
    ends = (
        end if isinstance(end, Variable) else session.terms.id_of(f"<{BASE}{end}>")
        for end in (subject, target)
    )
    atom, effort = UnstoredAtom(session.unstored[predicate(session, name, 2).term], *ends), Effort()
    return atom.solve(Table({}, 1), effort).rows, effort.facts_derived


@pytest.mark.parametrize(
    ("schema", "name"),
    [
        ("", "p"),
        (":p rdfs:subPropertyOf :q . :q a owl:TransitiveProperty .", "q"),
        (":p rdfs:subPropertyOf :q . :q owl:propertyChainAxiom (:p :q) .", "q"),
        (":p rdfs:subPropertyOf :q . :q owl:propertyChainAxiom (:q :p) .", "q"),
    ],
)
def test_a_query_from_either_end_derives_a_small_multiple_of_its_answers(schema, name):
    session = chain(schema)
    for subject, target in (("i0", Y), (X, f"i{LINKS}")):
        rows, derived = solved(session, name, subject, target)
        assert rows == LINKS
        assert derived <= 8 * rows


def test_classes_follow_a_closure_that_is_not_stored():
    session = chain(f"[ owl:onProperty :p ; owl:hasValue :i{LINKS - 10} ] rdfs:subClassOf :Before .")
    assert session.unstored
    assert len(members(session, "Before")) == LINKS - 10


def test_a_large_symmetric_and_transitive_group_stays_unstored():
    spokes = " ".join(f":hub :p :i{n} ." for n in range(LINKS))
    session = opened_turtle(f":p a owl:TransitiveProperty, owl:SymmetricProperty . {spokes}")
    assert solved(session, "p", "i7", Y) == (LINKS + 1, LINKS + 2)
    assert solved(session, "p", "i7", "i8")[0] == 1


def test_estimates_come_from_sampling_and_repeat(monkeypatch):
    monkeypatch.setattr(closures, "STORED_PAIRS", 0)
    estimates = []
    for session in (chain(""), chain("")):
        (relation,) = session.unstored.values()
        estimates.append(UnstoredAtom(relation, X, Y).estimate(frozenset({X})))
    assert estimates[0] == estimates[1]
    assert LINKS / 4 < estimates[0].rows < 3 * LINKS / 4


def test_sampling_goes_on_until_the_sum_outweighs_the_largest_partition():
    sizes = np.array([0] * 9 + [100])
    drawn = []

    def evaluate(partition):
        drawn.append(partition)
        return int(sizes[partition % 10]), 1

    means = [adaptive_mean(10_000, evaluate, seed=seed).rows for seed in range(200)]
    assert len(drawn) > 200 * 7
    assert 5 < np.mean(means) < 15
