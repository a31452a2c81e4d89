"""The `Scops-Answers` header."""

import pytest

from tests.app.samples import ASH, OAK, PREFIXES, RESTLESS, WOOD, saved
from tests.servers import rows_of

CALM = f"SELECT ?t {{ ?t a <{WOOD}Tree> FILTER NOT EXISTS {{ ?t a <{WOOD}RestlessTree> }} }}"
WILLOW = WOOD + "willow"


def answered(server, query, **parameters):
    response = server.ask(query, **parameters)
    return response.headers["Scops-Answers"], [value for (value,) in rows_of(response)]


def test_known_answers_say_what_they_may_lack(serve):
    server = serve("--answers", "known")
    assert answered(server, RESTLESS) == ("incomplete", [ASH])
    assert answered(server, CALM) == ("approximate", [OAK, WILLOW])
    trees = f"SELECT * {{ ?t a <{WOOD}Tree> }}"
    assert answered(server, trees) == ("incomplete", [ASH, OAK, WILLOW])
    explanation = server.ask(RESTLESS, "/explain").json()
    assert (explanation["facts_checked"], explanation["tableau_runs"]) == (0, 0)
    assert answered(server, RESTLESS, answers="exact") == ("exact", [ASH, OAK])
    assert answered(server, CALM, answers="exact") == ("exact", [WILLOW])
    assert answered(server, trees) == ("exact", [ASH, OAK, WILLOW])  # by the model that those have built


def test_simple_entailment_is_exact_for_the_asserted_triples(example):
    assert answered(example, RESTLESS, entailment="simple") == ("exact", [])


@pytest.mark.parametrize(
    ("triples", "named"),
    [
        (":o a owl:Ontology ; owl:imports :elsewhere .", "urn:x:elsewhere"),
        (":p a owl:ObjectProperty, owl:TransitiveProperty, owl:FunctionalProperty .", "`Functional: p`"),
    ],
    ids=["import", "axiom"],
)
def test_what_was_left_out_is_never_silent(serve, tmp_path, triples, named):
    server = serve(saved(tmp_path / "a.ttl", triples + ":x a :A ."), "--offline", "--ignore-missing-imports")
    assert answered(server, PREFIXES + "SELECT * { ?x a :A }") == ("incomplete", ["urn:x:x"])
    assert answered(server, PREFIXES + "SELECT (COUNT(*) AS ?n) { ?x a :A }") == ("approximate", ["1"])
    stats = server.http.get("/stats").json()
    assert not stats["complete"] and named in stats["warnings"][0] and named in server.log


def test_what_a_missing_fact_could_undo_is_approximate_and_so_is_its_explanation(serve, tmp_path):
    data = saved(tmp_path / "a.ttl", ":o a owl:Ontology ; owl:imports :elsewhere . :x a :A .")
    server = serve(data, "--offline", "--ignore-missing-imports")
    direct = PREFIXES + "SELECT * { :x <http://www.openrdf.org/schema/sesame#directType> ?c }"
    assert answered(server, direct) == ("approximate", ["urn:x:A"])
    negated = server.ask(PREFIXES + "ASK { :x a :A FILTER NOT EXISTS { :x a :B } }", "/why").json()
    assert negated["entailed"] and any(note.startswith("It may not hold") for note in negated["notes"])
    assert not server.ask(PREFIXES + "ASK { :x a :A }", "/why").json()["notes"]


@pytest.mark.parametrize(("builder", "exactness"), [("rules", "exact"), ("tableau", "approximate")])
def test_times_finer_than_the_tableau_sees_are_owned_up_to(serve, tmp_path, builder, exactness):
    stamp = '"2020-01-01T00:00:00.000{}Z"^^<http://www.w3.org/2001/XMLSchema#dateTime>'.format
    server = serve(
        saved(tmp_path / "a.ttl", f":a :at {stamp(1)} . :b :at {stamp(2)} ."), "--premodel", builder
    )
    for _ in range(4):  # often enough to be prepared
        assert answered(server, "SELECT ?t { <urn:x:a> <urn:x:at> ?t }")[0] == exactness
