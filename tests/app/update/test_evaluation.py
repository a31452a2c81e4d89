import numpy as np
import polars as pl
import pytest

from app import example
from app.sparql.lexicon import Lexicon
from app.update.errors import UpdateError
from reasoning.deadline import Deadline, StoppedError, under
from reasoning.errors import InconsistentError, LoadError
from reasoning.session import Session
from tests.stores import WOOD, Local

RESTLESS = "SELECT ?tree { ?tree a :RestlessTree }"


@pytest.fixture
def store(tmp_path):
    with Local(tmp_path, example.ONTOLOGY) as store:
        yield store


def names(rows):
    return [term.removeprefix(f"<{WOOD}").removesuffix(">") for (term,) in rows]


def test_consequences_come_and_go_while_an_old_version_stays(store):
    first = store.engine.version
    assert names(store.rows(RESTLESS)) == ["ash", "oak"]
    store.change("INSERT DATA { :pip a :Wren ; :perchesIn :willow ; :beside :shadow }")
    assert names(store.rows(RESTLESS)) == ["ash", "oak", "willow"]
    store.change("DELETE DATA { :rufus a :Robin }")
    assert names(store.rows(RESTLESS)) == ["ash", "willow"]
    assert names(store.rows(RESTLESS, version=first)) == ["ash", "oak"]
    assert not store.holds(":pip ?p ?o", version=first) and not store.holds("?s ?p :pip", version=first)


def test_a_query_keeps_its_number_for_a_term_that_an_update_brings(store):
    lexicon, pip = Lexicon(store.engine.dataset.terms), f"<{WOOD}pip>"
    number = lexicon.id_of(pip)
    store.change("INSERT DATA { :pip a :Wren }")
    assert np.array_equal(lexicon.ids(pl.Series([pip, None])), [number, -1])


def test_where_sees_entailed_facts_and_delete_removes_asserted_ones(store):
    store.change("DELETE { ?x a :Owl } INSERT { ?x rdfs:comment 'hoots' } WHERE { ?x a :Owl }")
    assert names(store.rows("SELECT ?x { ?x rdfs:comment 'hoots' ; a :Owl }")) == ["alba", "hazel", "otus"]
    store.change("INSERT { ?x rdfs:comment 'sings' } WHERE { ?x a :DayBird }", entailment="simple")
    assert not store.holds("?x rdfs:comment 'sings'")


def test_where_is_exact_on_a_server_that_gives_known_answers(tmp_path):
    with Local(tmp_path, example.ONTOLOGY, answers="known") as store:
        store.change("INSERT { ?x rdfs:comment 'loud' } WHERE { ?x a :RestlessTree }")
        assert names(store.rows("SELECT ?x { ?x rdfs:comment 'loud' }")) == ["ash", "oak"]


def test_a_later_operation_sees_the_consequences_of_an_earlier_one(store):
    store.change(
        "INSERT DATA { :shadow a :Robin } ; DELETE DATA { :jenny a :Wren } ; "
        "INSERT { GRAPH :log { ?tree a :Seen } } WHERE { ?tree a :RestlessTree }"
    )
    assert names(store.rows("SELECT ?x { GRAPH :log { ?x a :Seen } }")) == ["oak", "willow"]


def test_only_the_end_of_a_request_must_be_consistent(store):
    store.change("INSERT DATA { :otus a :Robin } ; DELETE DATA { :otus a :ScopsOwl }")
    assert store.holds(":otus a :DayBird")


@pytest.mark.parametrize(
    ("failing", "error", "message"),
    [
        ("DROP GRAPH :absent", UpdateError, "Operation 3: There is no graph"),
        ("CREATE GRAPH :new", UpdateError, "exists already"),
        ("COPY :absent TO DEFAULT", UpdateError, "no graph"),
        ("LOAD <http://127.0.0.1/data>", UpdateError, "--offline"),
        ("INSERT DATA { :otus a :Robin }", InconsistentError, "nothing was changed"),
        ("INSERT DATA { GRAPH :new { :x a owl:Nothing } }", InconsistentError, "In the graph"),
    ],
)
def test_a_request_that_fails_changes_nothing(tmp_path, failing, error, message):
    with Local(tmp_path, example.ONTOLOGY) as store:
        before, version = store.quads(), store.engine.version
        with pytest.raises(error, match=message):
            store.change(f"DELETE DATA {{ :jenny a :Wren }} ; CREATE GRAPH :new ; {failing}")
        assert store.engine.version is version
    with Local(tmp_path, entailment="simple") as store:
        assert store.quads() == before


def test_a_request_past_its_deadline_changes_nothing(store):
    before, deadline = store.quads(), Deadline()
    with pytest.raises(StoppedError), under(deadline), store.writer.transaction() as transaction:
        transaction.drop(None)
        deadline.stop(StoppedError("The client left."))
    assert store.quads() == before


def test_strict_refuses_what_would_be_left_out_of_reasoning(tmp_path):
    with Local(tmp_path, example.ONTOLOGY, strict=True) as store:
        with pytest.raises(LoadError, match="--strict"):
            store.change("INSERT DATA { :perchesIn a owl:TransitiveProperty }")
        assert not store.holds(":perchesIn a owl:TransitiveProperty", entailment="simple")


def test_simple_entailment_does_no_reasoning(tmp_path):
    with Local(tmp_path, example.ONTOLOGY, entailment="simple") as store:
        store.change("INSERT { ?x a owl:Nothing } WHERE { ?x a :Robin }")
        assert store.holds(":rufus a owl:Nothing") and store.engine.bases.default.built is None


def test_an_insertion_extends_the_session_and_other_graphs_keep_theirs(store, monkeypatch):
    store.change("INSERT DATA { GRAPH :other { :a a :B } }")
    monkeypatch.setattr(Session, "__init__", lambda *_, **__: pytest.fail("it reasoned from the start"))
    store.change("INSERT DATA { :pip a :Wren } ; INSERT DATA { :pip :perchesIn :oak }")
    assert store.holds(":oak :shelters :pip . :pip a :DayBird GRAPH :other { :a a owl:Thing }")


def test_templates_leave_out_what_is_no_quad_and_make_new_blank_nodes(tmp_path):
    with Local(tmp_path, entailment="simple") as store:
        store.change(
            "INSERT { ?x :p ?y . :s ?x :o . GRAPH ?x { :s :p :o } _:n :from ?x . GRAPH :g { _:n :p :o } } "
            "WHERE { VALUES (?x ?y) { (:a 1) ('text' 2) (:b UNDEF) } }"
        )
        assert {name and name[len(WOOD) + 1 : -1]: len(own) for name, own in store.quads().items()} == {
            None: 6,
            "a": 1,
            "b": 1,
            "g": 3,
        }
        assert len(store.rows("SELECT DISTINCT ?n { ?n :from ?x GRAPH :g { ?n :p :o } }")) == 3
        store.change("WITH :absent INSERT { :s :p ?g } WHERE { GRAPH ?g { :s :p :o } MINUS { ?g :p 1 } }")
        assert names(store.rows("SELECT ?g { GRAPH :absent { :s :p ?g } }")) == ["a", "b"]
