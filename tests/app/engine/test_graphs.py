"""Named graphs, their merges, and the choice of entailment."""

import itertools

import pytest

from app.engine import Engine
from app.engine.knowledge_bases import MERGES_KEPT
from app.settings import Settings
from tests.app.samples import CLASH, PREFIXES, saved

BIRDS = PREFIXES + "SELECT ?x {} {{ ?x a :Bird }}"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("graphs")


@pytest.fixture(scope="module")
def server(serve, folder):
    quads = f"""
        :Wren rdfs:subClassOf :Bird . :jenny a :Wren .
        :schema {{ :Owl rdfs:subClassOf :Bird ; owl:disjointWith :Wren }}
        :data {{ :otus a :Owl . :tiny a :Wren }}
        :mistake {{ :otus a :Wren }}
        :broken {{ {CLASH} }}
    """
    saved(folder / "robins.ttl", "<urn:x:robins> a owl:Ontology . :Robin rdfs:subClassOf :Bird .")
    garden = saved(folder / "garden.ttl", ":garden a owl:Ontology ; owl:imports :robins . :rufus a :Robin .")
    return serve("--offline", saved(folder / "all.trig", quads), "--graph", f"urn:x:garden={garden}")


def test_each_graph_is_its_own_knowledge_base(server):
    assert server.rows(BIRDS.format("")) == [("urn:x:jenny",)]
    assert server.rows(BIRDS.format("FROM :data")) == []


def test_from_reasons_over_the_merge(server):
    assert server.rows(BIRDS.format("FROM :data FROM :schema FROM :absent")) == [("urn:x:otus",)]
    overridden = server.rows(
        BIRDS.format("FROM :broken"), **{"default-graph-uri": ["urn:x:schema", "urn:x:data"]}
    )
    assert overridden == [("urn:x:otus",)]


def test_a_graph_reasons_with_what_it_imports(server):
    query = PREFIXES + "SELECT * FROM NAMED :garden FROM NAMED :data { GRAPH ?g { ?x a :Bird } }"
    assert server.rows(query) == [("urn:x:garden", "urn:x:rufus")]
    assert len(server.rows("SELECT * { GRAPH <urn:x:garden> { ?s ?p ?o } }", entailment="simple")) == 3


@pytest.mark.parametrize(
    ("dataset", "named"),
    [("FROM :broken", "the graph <urn:x:broken>"), ("FROM :data FROM :schema FROM :mistake", "the merge of")],
)
def test_an_inconsistent_graph_is_an_error_each_time(server, dataset, named):
    for response in (server.ask(BIRDS.format(dataset)) for _ in range(2)):
        assert (response.status_code, response.json()["error"]) == (409, "inconsistent")
        assert named in response.json()["message"]
    assert server.rows(BIRDS.format(dataset), entailment="simple") == []
    assert server.rows(BIRDS.format("")) == [("urn:x:jenny",)]


def test_the_union_is_suggested_and_reasons_over_all(serve, folder):
    file = saved(folder / "two.trig", ":schema { :Owl rdfs:subClassOf :Bird } :data { :otus a :Owl }")
    apart, together = serve(file), serve(file, "--union-default-graph")
    (warning,) = apart.http.get("/stats").json()["warnings"]
    assert "--union-default-graph" in warning and warning in apart.log
    assert apart.rows(BIRDS.format("")) == []
    assert (together.rows(BIRDS.format("")), together.log) == ([("urn:x:otus",)], "")


def test_a_simple_server_does_no_reasoning(serve, folder):
    server = serve(
        saved(folder / "clash.ttl", CLASH + ":A rdfs:subClassOf :Bird ."), "--entailment", "simple"
    )
    assert server.rows("SELECT ?c { <urn:x:x> a ?c }") == [("urn:x:A",), ("urn:x:B",)]
    assert server.http.get("/stats").json()["builder"] is None
    refused = server.ask("ASK {}", entailment="owl")
    assert refused.status_code == 400 and "--entailment simple" in refused.json()["message"]


def test_sessions_are_built_on_first_use_and_few_merges_are_kept(folder):
    file = saved(folder / "many.trig", "".join(f":g{n} {{ :x a :C{n} }}" for n in range(6)))
    engine = Engine([file], Settings())
    bases, (first, second, *others) = engine.bases, itertools.combinations(engine.dataset.named, 2)
    single, used, unused = bases.get(first[:1]), bases.get(first), bases.get(second)
    assert single.built is None and single.reasoner() is single.reasoner()
    assert len(others) > MERGES_KEPT
    for names in others:
        bases.get(names)
        assert bases.get(first[::-1]) is used
    assert bases.get(second) is not unused and bases.get(first[:1]) is single
