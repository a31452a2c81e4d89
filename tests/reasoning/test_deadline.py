"""Stopped work leaves nothing behind that a later answer could rest on."""

import threading
from itertools import count

import pytest

from app import example
from app.engine import Engine
from app.results import Format, write
from app.settings import Settings
from app.sparql import parse_query
from reasoning.datatypes import literals, samples
from reasoning.deadline import Deadline, StoppedError, holding, under
from reasoning.errors import ReasoningError
from reasoning.hermit.abox import Abox
from reasoning.hermit.tableau import TooSlowError
from reasoning.premodel import Effort, Predicate
from reasoning.relation import Relation
from tests.app.samples import RESTLESS
from tests.hard_cases import PREFIXES, pigeonhole


class Fuse(Deadline):
    """Runs out at a given checkpoint."""

    def __init__(self, checkpoints):
        super().__init__()
        self._left = checkpoints

    def check(self):
        self._left -= 1
        if self._left < 0:
            self.stop(StoppedError("stopped"))
        super().check()


def engine_of(tmp_path, text):
    (path := tmp_path / "data.ttl").write_text(PREFIXES + text)
    return Engine([path], Settings())


def answer(engine, query):
    result = engine.answer(parse_query(PREFIXES + query, "urn:base")).result
    return sorted(b"".join(write(result, Format.CSV)).decode().split())


@pytest.mark.parametrize(
    "query",
    [
        RESTLESS,
        "SELECT * { ?x a ?class }",
        "SELECT * { ?a rdfs:subClassOf ?b }",
        "SELECT * { ?a owl:differentFrom ?b }",
        "SELECT ?x { ?x a [ owl:onProperty ?p ; owl:someValuesFrom owl:Thing ] }",
    ],
)
def test_wherever_a_query_is_stopped_the_next_one_is_right(query):
    """One engine is stopped ever later, from the building of its session on, until the query gets through."""
    expected = answer(Engine([example.ONTOLOGY], Settings()), query)
    engine = Engine([example.ONTOLOGY], Settings())
    for stops in count():
        try:
            with under(Fuse(stops + stops * stops // 50)):
                found = answer(engine, query)
            break
        except StoppedError:
            continue
    assert stops > 10 and len(expected) > 1 and found == expected


def test_an_interrupt_is_not_a_runs_own_limit_nor_a_verdict(tmp_path):
    engine = engine_of(tmp_path, pigeonhole("Hard", 14) + ":x a :Other .")
    session = engine.bases.default.reasoner().session
    hard, x = session.terms.intern(["<http://e/Hard>", "<http://e/x>"])
    abox = Abox({Predicate(hard, 1): Relation.of(session.premodel.individuals.keys)})
    tableau = session.knowledge.tableau
    with under(Deadline(3600)), pytest.raises(TooSlowError):
        tableau.satisfiable(session.theory, abox, Effort(), seconds=0.1)
    with under(Deadline(0.2)), pytest.raises(StoppedError):
        tableau.satisfiable(session.theory, abox, Effort(), seconds=3600)
    for _ in range(2):
        with under(Deadline(0.3)), pytest.raises(StoppedError):
            answer(engine, "ASK { :Hard rdfs:subClassOf owl:Nothing }")
    assert x in session.premodel.individuals.keys
    assert tableau.satisfiable(session.theory, Abox({}), Effort())


def test_a_wait_for_a_lock_ends_at_the_deadline():
    with (lock := threading.Lock()), under(Deadline(0.01)), pytest.raises(StoppedError), holding(lock):
        pytest.fail("two holders")
    assert not lock.locked()


def test_the_values_that_queries_bring_are_bounded(tmp_path, monkeypatch):
    def over(bound):
        facet = f"[ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minExclusive {bound} ]) ]"
        return answer(engine, f"SELECT ?x {{ ?x a [ owl:onProperty :age ; owl:someValuesFrom {facet} ] }}")

    def others(value):
        return f"ASK {{ :ann a [ owl:complementOf [ owl:onProperty :age ; owl:hasValue {value} ] ] }}"

    engine = engine_of(
        tmp_path,
        """:age a owl:DatatypeProperty, owl:FunctionalProperty . :ann :age 5000 . :bob a :Person .
        :Person rdfs:subClassOf [ owl:onProperty :age ; owl:someValuesFrom xsd:integer ] .""",
    )
    assert over(0) == ["http://e/ann", "x"]
    monkeypatch.setattr(samples, "MOST_SAMPLES", 0)
    size = len(engine.dataset.terms)
    assert [over(bound) for bound in (100, 4999, 9000)] == [["http://e/ann", "x"]] * 2 + [["x"]]
    assert len(engine.dataset.terms) == size
    monkeypatch.setattr(literals, "MOST_ADDED", 0)
    with pytest.raises(ReasoningError, match="values that the data lacks"):
        answer(engine, others(123456))
    assert "true" in answer(engine, others(0))[-1]
