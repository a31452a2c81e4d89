"""`/why`: each kind of pattern and operator, on one server."""

import json
from pathlib import Path

import pytest

from tests.app.samples import CLASH, PREFIXES, saved
from tests.servers import Server

LINKS = 1500
SCHEMA = """PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
:Cat rdfs:subClassOf :Pet . :Dog rdfs:subClassOf :Pet . :Pet rdfs:subClassOf :Animal .
:Pet rdfs:subClassOf [ owl:onProperty :owner ; owl:qualifiedCardinality 1 ; owl:onClass :Person ] .
:owner rdfs:range :Person ; owl:inverseOf :owns . :likes a owl:SymmetricProperty .
:Stray rdfs:subClassOf [ owl:unionOf (:Cat :Dog) ] . :Cat owl:disjointWith :Dog .
:Years a rdfs:Datatype ; owl:equivalentClass
    [ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 10 ]) ] .
:Old owl:equivalentClass [ owl:onProperty :age ; owl:someValuesFrom :Years ] .
:Animal owl:hasKey (:chip) . :chip a owl:DatatypeProperty . :in a owl:TransitiveProperty .
"""
DATA = """:tom a :Cat ; :owner :ann, :annie ; rdfs:label "Tom \\"T\\"\\u001b" ; :age 12 ; :likes :rex .
:rex a :Dog ; :likes [ a :Stray ] . :kit a :Stray . :ann :knows :bo . :bo :knows :cy .
<http://one.example/twin> a :Dog . <http://two.example/twin> a :Dog . <http://one.example/solo> a :Dog .
"""
CAT_IS_PET = {"tom Type Cat", "Cat SubClassOf Pet"}
ONE_OWNER = "Pet SubClassOf owner exactly 1 Person"
LABEL = 'tom rdfs:label "Tom \\"T\\"\x1b"'


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("why")
    chain = " ".join(f":n{n} :in :n{n + 1} ; :near :n{n // 2} ." for n in range(LINKS))
    graphs = f":bad {{ {CLASH} }} :long {{ :in a owl:TransitiveProperty . {chain} }}"
    files = {"schema.ttl": SCHEMA, "data.ttl": DATA, "graphs.trig": graphs}
    with Server(*(saved(folder / name, text) for name, text in files.items())) as running:
        yield running


def asked(server, query, entailment="", **row):
    bindings = {name: {"type": "uri", "value": f"urn:x:{value}"} for name, value in row.items()}
    response = server.ask(PREFIXES + query, "/why", bindings=json.dumps(bindings), entailment=entailment)
    assert response.status_code == 200, response.text
    return response.json()


def texts(reasons):
    assert reasons["entailed"]
    return {axiom["text"] for axiom in reasons["axioms"]}


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (":tom a :Cat", {"tom Type Cat"}),
        (":tom a owl:Thing", set()),
        (":tom a :Pet, :Animal", {*CAT_IS_PET, "Pet SubClassOf Animal"}),
        (":tom :age 12.0", {"tom age 12"}),
        (
            ":kit a :Pet",
            {"kit Type Stray", "Stray SubClassOf Cat or Dog", "Cat SubClassOf Pet", "Dog SubClassOf Pet"},
        ),
        (
            ":ann owl:sameAs :annie",
            {*CAT_IS_PET, ONE_OWNER, "tom owner ann", "tom owner annie", "owner Range Person"},
        ),
        (":tom owl:differentFrom :rex", {"tom Type Cat", "rex Type Dog", "Cat DisjointWith Dog"}),
        (
            ":tom a :Old",
            {"tom age 12", "Old EquivalentTo age some Years", "Years EquivalentTo xsd:integer[>= 10]"},
        ),
        (":Cat rdfs:subClassOf :Animal", {"Cat SubClassOf Pet", "Pet SubClassOf Animal"}),
        (":owns rdfs:domain :Person", {"owner Range Person", "owner InverseOf owns"}),
        (":Pet owl:hasKey (:chip)", {"Pet SubClassOf Animal", "Animal HasKey chip"}),
        (
            ":tom a [ owl:onProperty :owner ; owl:maxQualifiedCardinality 2 ; owl:onClass :Person ]",
            {*CAT_IS_PET, ONE_OWNER},
        ),
        (
            ":Dog rdfs:subClassOf [ owl:onProperty ?p ; owl:someValuesFrom :Person ]",
            {"Dog SubClassOf Pet", ONE_OWNER},
        ),
        (":rex ?p :tom", {"tom likes rex", "Symmetric: likes"}),
        (":Cat ?p :Pet", {"Cat SubClassOf Pet"}),
        (":tom rdfs:label ?label", {LABEL}),
        (":tom :likes [ a :Dog ]", {"tom likes rex", "rex Type Dog"}),
        (":tom ^:owns/:knows+ :cy", {"tom owner ann", "owner InverseOf owns", "ann knows bo", "bo knows cy"}),
        (":bo (:likes|!:owner)/:nothing* :cy", {"bo knows cy"}),
        (":tom a/rdfs:subClassOf? :Cat", {"tom Type Cat"}),
        ("FILTER EXISTS { :bo :knows ?someone }", {"bo knows cy"}),
        ("<http://one.example/solo> a :Dog", {"solo Type Dog"}),
        ("<http://one.example/twin> a :Dog", {"<http://one.example/twin> Type Dog"}),
    ],
)
def test_an_ask_gets_its_axioms(server, pattern, expected):
    assert texts(asked(server, f"ASK {{ {pattern} }}")) == expected


def test_each_axiom_has_its_file(server):
    files = {one["text"]: Path(one["file"]).name for one in asked(server, "ASK { :tom a :Pet }")["axioms"]}
    assert files == {"tom Type Cat": "data.ttl", "Cat SubClassOf Pet": "schema.ttl"}


def test_what_is_not_entailed_has_no_axioms(server):
    for reasons in (
        asked(server, "ASK { :kit a :Cat }"),
        asked(server, "SELECT * { ?x a :Cat }", x="nobody"),
    ):
        assert (reasons["entailed"], reasons["axioms"]) == (False, [])


def test_a_row_gets_the_branches_that_it_matched(server):
    query = """SELECT DISTINCT ?x { { ?x a :Cat } UNION { ?x a :Dog } OPTIONAL { ?x rdfs:label ?label }
        OPTIONAL { ?x :age ?age FILTER(?age < 5) } } ORDER BY ?x LIMIT 9"""
    assert texts(asked(server, query, x="rex")) == {"rex Type Dog"}
    reasons = asked(server, query, x="tom")
    assert texts(reasons) == {"tom Type Cat", LABEL} and set(reasons["solution"]) == {"x", "label"}


def test_a_variable_that_the_row_lacks_is_unbound(server):
    query = "SELECT ?x ?y { { ?x :likes ?y } UNION { ?x a :Dog } }"
    assert texts(asked(server, query, x="rex")) == {"rex Type Dog"}


def test_a_group_gets_its_members_and_an_absence_gets_a_note(server):
    query = "SELECT ?x (COUNT(*) AS ?n) { ?x :knows+ ?y FILTER NOT EXISTS { ?y a :Cat } } GROUP BY ?x"
    reasons = asked(server, query, x="ann")
    assert texts(reasons) == {"ann knows bo", "bo knows cy"} and "not being entailed" in reasons["notes"][0]


def test_a_row_with_a_blank_node_can_be_sent_back(server):
    query = PREFIXES + "SELECT * { :rex :likes ?x . ?x a :Stray }"
    (row,) = server.ask(query).json()["results"]["bindings"]
    found = texts(server.ask(query, "/why", bindings=json.dumps(row)).json())
    assert found == {f"rex likes _:{row['x']['value']}", f"_:{row['x']['value']} Type Stray"}


def test_simple_entailment_cites_the_triples(server):
    assert texts(asked(server, "ASK { :tom a [ rdfs:subClassOf :Pet ] }", "simple")) == CAT_IS_PET


def test_a_long_chain_is_given_whole_and_nothing_beside_it(server):
    found = texts(asked(server, f"ASK {{ GRAPH :long {{ :n5 :in :n{LINKS - 5} }} }}"))
    assert found == {"Transitive: in", *(f"n{n} in n{n + 1}" for n in range(5, LINKS - 5))}


def test_an_inconsistent_graph_gives_its_clash(server):
    response = server.ask(PREFIXES + "ASK FROM :bad { ?s ?p ?o }", "/why")
    found = {one["text"] for one in response.json()["axioms"]}
    assert (response.status_code, found) == (409, {"A DisjointWith B", "x Type A", "x Type B"})


@pytest.mark.parametrize(
    "bindings", ["{", "[]", '{"x": 1}', "{}, {}", '{"y": {"type": "uri", "value": "a"}}']
)
def test_bad_bindings_are_refused(server, bindings):
    response = server.ask("SELECT * { ?x ?p 1 }", "/why", bindings=bindings)
    assert (response.status_code, response.json()["error"]) == (400, "query")
