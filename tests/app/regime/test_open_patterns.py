"""Variable classes and predicates, literals as written, and questions about the ontologies."""

import pytest

from tests.app.regime.answering import Request, regime_of_turtle, table

PEOPLE = """
:Person owl:equivalentClass [ owl:unionOf ( :Man :Woman ) ] .
:Man rdfs:subClassOf :Mortal .
:Woman rdfs:subClassOf :Mortal, [ owl:onProperty :likes ; owl:someValuesFrom :Man ] .
:loves rdfs:subPropertyOf :likes .
:age a owl:DatatypeProperty ; rdfs:subPropertyOf :number . :shoe a owl:DatatypeProperty .
:Baby rdfs:subClassOf [ owl:onProperty :age ; owl:hasValue 1 ] .
:ann a :Woman ; :loves :bob ; :age "01"^^xsd:integer ; rdfs:label "Ann" ; owl:sameAs :anna .
:bob a :Person ; :shoe 1.0 ; rdfs:comment 1 .
:cy a :Baby .
"""
ONE, PADDED, DECIMAL = '"1"^^xsd:integer', '"01"^^xsd:integer', '"1.0"^^xsd:decimal'


@pytest.fixture
def people(tmp_path):
    return regime_of_turtle(tmp_path, PEOPLE)


@pytest.mark.parametrize(
    ("pattern", "rows"),
    [
        (":bob a ?c", ":Person, :Mortal, owl:Thing"),
        (
            ":anna ?p ?o",
            f"""rdf:type :Woman, rdf:type :Person, rdf:type :Mortal, rdf:type owl:Thing, :loves :bob,
            :likes :bob, :age {PADDED}, :number {PADDED}, owl:sameAs :ann""",
        ),
        ("?s ?p :bob", ":ann :loves, :ann :likes, :anna :loves, :anna :likes"),
        (":ann ?p :bob", ":loves, :likes"),
        ("?s ?p ?s", ""),
        (":Man ?p ?o", "rdfs:subClassOf :Mortal"),
        (":anna owl:sameAs ?y", ":ann, :anna"),
        ("?s rdfs:label ?l", ':ann "Ann"'),
        (
            "?s ?p 1",
            ":ann :age, :anna :age, :cy :age, "
            ":ann :number, :anna :number, :cy :number, :bob :shoe, :bob rdfs:comment, _ owl:hasValue",
        ),
        ("?s ?p 1.000 FILTER(?s = :bob)", ":bob :shoe"),
        ("?s :number ?v", f":ann {PADDED}, :anna {PADDED}, :cy {ONE}"),
        ("?s :shoe ?v", f":bob {DECIMAL}"),
        (":ann :age ?v . :bob :shoe ?v", f"{PADDED}, {DECIMAL}"),
        (":ann :age ?v . :bob rdfs:comment ?v", ONE),
        (":bob ?p ?v FILTER(isLiteral(?v))", f":shoe {DECIMAL}, rdfs:comment {ONE}"),
        (":nobody ?p ?o", ""),
    ],
)
def test_rows(people, pattern, rows):
    assert Request(people).rows(pattern) == table(rows)


@pytest.mark.parametrize("column", range(3))
def test_bindings_only_select_among_all_triples(people, column):
    everything = Request(people).rows("?s ?p ?o")
    assert set(everything.values()) == {1}
    for term in {row.split()[column] for row in everything} - {"_"} | {":nobody"}:
        bound = Request(people).rows(f"SELECT ?s ?p ?o {{ VALUES ?{'spo'[column]} {{ {term} }} ?s ?p ?o }}")
        assert set(bound) == {row for row in everything if row.split()[column] == term}


@pytest.mark.parametrize("pattern", ["?s ?p ?o", "?x a ?c", "?s :number ?v"])
def test_every_limit_gives_that_many_of_the_rows(people, pattern):
    everything = Request(people).rows(pattern)
    for limit in range(1, everything.total() + 2):
        some = Request(people).rows(f"SELECT * {{ {pattern} }} LIMIT {limit}")
        assert some <= everything and some.total() == min(limit, everything.total())


@pytest.mark.parametrize("pattern", ["?s ?p ?o", "?x a ?c"])
def test_a_small_limit_takes_no_check(people, pattern):
    request = Request(people)
    assert request.rows(f"SELECT * {{ {pattern} }} LIMIT 5").total() == 5
    assert not request.record.effort.facts_checked and not request.record.possible_dropped


def test_known_answers_leave_out_possible_facts_and_say_so(people):
    sure, unsure = Request(people, known_only=True), Request(people, known_only=True)
    assert sure.rows(":cy a ?c") == table(":Baby, owl:Thing") and not sure.record.possible_dropped
    assert unsure.rows(":bob a ?c") <= table(":Person, :Mortal, owl:Thing") and unsure.record.possible_dropped


def test_a_closure_that_is_not_stored_is_still_matched(tmp_path, monkeypatch):
    monkeypatch.setattr("reasoning.closures.STORED_PAIRS", 0)
    monkeypatch.setattr("reasoning.closures.STORED_PER_EDGE", 0)
    regime = regime_of_turtle(tmp_path, ":in a owl:TransitiveProperty . :a :in :b . :b :in :c . :c :in :d .")
    assert regime.session.unstored
    assert Request(regime).rows(":a :in ?y") == table(":b, :c, :d")
    assert Request(regime).rows("?s ?p :c") == table(":a :in, :b :in")


@pytest.fixture
def sources(tmp_path):
    cars = """
        :cars a owl:Ontology ; owl:versionIRI :cars-2 .
        :Suv rdfs:subClassOf :Vehicle . :traction a owl:DatatypeProperty ; rdfs:domain :Suv .
    """
    dealers = ":dealers a owl:Ontology ; owl:imports :cars-2 . :Dealer a owl:Class ."
    shop = ":shop a owl:Ontology ; owl:imports :dealers . :s123 a :Suv ."
    return regime_of_turtle(tmp_path, cars, dealers, shop, ":boats a owl:Ontology . :Boat a owl:Class .")


@pytest.mark.parametrize(
    ("pattern", "rows"),
    [
        ("?o owl:imports+ :cars", ":dealers, :shop"),
        (":shop owl:imports+ ?o", ":dealers, :cars, :cars-2"),
        ("?o scops:holdsDirectly :Suv", ":cars, :shop"),
        (":dealers scops:holds ?name", ":Dealer, :Suv, :Vehicle, :traction"),
        (
            "SELECT DISTINCT ?o { :traction rdfs:domain ?c . "
            "?c rdfs:subClassOf :Vehicle . ?o scops:holds ?c }",
            ":cars, :dealers, :shop",
        ),
    ],
)
def test_ontologies(sources, pattern, rows):
    assert Request(sources).rows(pattern) == table(rows)
