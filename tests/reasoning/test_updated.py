"""A session that has had facts added answers as a fresh one on the same triples does."""

import random
from collections import Counter

import numpy as np
import pytest

from reasoning.builders import Builder
from reasoning.dataset import Triples
from reasoning.errors import InconsistentError
from reasoning.owl.vocabulary import OWL, RDF
from reasoning.premodel import Effort, Predicate
from reasoning.relation import unpack
from reasoning.session import Session
from tests.generated.comparison import loaded
from tests.generated.ontologies import CLASSES, DATA_PROPERTIES, INDIVIDUALS, PROPERTIES, Generator, iri
from tests.reasoning.sessions import BASE, members, opened, opened_turtle

NOTHING = Triples.from_columns([], [], [])
VALUES = (
    '"x"',
    '"y"',
    *(f'"{n}"^^<http://www.w3.org/2001/XMLSchema#integer>' for n in (1, 2, 3, "02", 1000004)),
)


def with_triples(session, triples):
    ids = np.array(session.terms.intern(term for triple in triples for term in triple)).reshape(-1, 3)
    added = Triples.from_columns(*ids.T)
    return Triples.merge([session.asserted.triples, added]), added


def entailed(session):
    found, aliases = set(), session.premodel.aliases
    for predicate, bounds in session.premodel.facts.items():
        possible = bounds.possible.keys
        keys = np.concatenate((bounds.known.keys, possible[session.settle(predicate, possible, Effort())]))
        firsts, seconds = unpack(keys)
        if predicate.arity == 2:
            rows, firsts = aliases.members(firsts)
            seconds = seconds[rows]
        rows, seconds = aliases.members(seconds)
        found |= {(predicate, *pair) for pair in zip(firsts[rows].tolist(), seconds.tolist(), strict=True)}
    return found


def random_triple(rng):
    one, other = (iri(rng.choice((*INDIVIDUALS, ":new", ":newer"))) for _ in range(2))
    return rng.choice(
        [
            *[(one, RDF.type, iri(rng.choice((*CLASSES, ":Fresh"))))] * 4,
            *[(one, iri(rng.choice((*PROPERTIES, ":fresh"))), other)] * 4,
            *[(one, iri(rng.choice(DATA_PROPERTIES)), rng.choice(VALUES))] * 2,
            (one, rng.choice((OWL.sameAs, OWL.differentFrom)), other),
        ]
    )


def check_updates(seed, tally):
    dataset, rng = loaded(Generator.seeded(seed).ontology()), random.Random(seed)
    try:
        session = Session(dataset.terms, dataset.default, rng.choice([Builder.AUTO] * 3 + [Builder.TABLEAU]))
    except InconsistentError:
        return
    for _ in range(4):
        before = entailed(session)
        triples, added = with_triples(session, [random_triple(rng) for _ in range(rng.randint(1, 3))])
        try:
            fresh = Session(session.terms, triples)
        except InconsistentError:
            with pytest.raises(InconsistentError):
                session.updated(triples, added, NOTHING)
            tally["refused"] += 1
            continue
        grown = session.updated(triples, added, NOTHING)
        assert entailed(grown) == entailed(fresh), seed
        assert entailed(session) == before, seed
        tally["extended" if grown.theory is session.theory else "rebuilt"] += 1
        session = grown


def test_random_insertions():
    tally = Counter()
    for seed in range(80):
        check_updates(seed, tally)
    assert tally["extended"] > 3 * tally["rebuilt"] > 0
    assert tally["refused"]


def test_an_insertion_voids_a_refutation_and_a_clash_with_a_choice_is_no_inconsistency():
    session = opened("DisjointUnion(:Pet :Cat :Dog) DisjointClasses(:Cat :Barks) ClassAssertion(:Pet :rex)")
    cat = Predicate(session.terms.id_of(f"<{BASE}Cat>"), 1)
    assert len(session.premodel.bounds(cat).possible) == 1
    assert members(session, "Cat") == members(session, "Dog") == set()
    for name, follows in (("Barks", "Dog"), ("Cat", "Cat")):
        grown = session.updated(
            *with_triples(session, [(f"<{BASE}rex>", RDF.type, f"<{BASE}{name}>")]), NOTHING
        )
        assert grown.theory is session.theory
        assert members(grown, follows) == {"rex"}


def test_a_value_that_a_range_cannot_judge_is_no_clash():
    session = opened_turtle(":weight rdfs:range xsd:decimal . :a :weight 1.5 .")
    triples, added = with_triples(session, [(f"<{BASE}b>", f"<{BASE}weight>", f'"5"^^<{BASE}kg>')])
    assert len(session.updated(triples, added, NOTHING).omissions) == 1
