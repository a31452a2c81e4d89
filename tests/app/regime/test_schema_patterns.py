"""Axioms and class expressions in patterns, on cases worked out from the axioms."""

import pytest

from app.sparql import QueryError
from reasoning.schema.inquiry import RefusedError
from tests.app.regime.answering import Request, regime_of_turtle, table

ZOO = """
:Animal owl:disjointUnionOf ( :Tame :Wild ) .
:Cat rdfs:subClassOf :Tame, [ owl:onProperty :eats ; owl:someValuesFrom :Fish ] ,
    [ owl:onProperty :legs ; owl:hasValue 4 ] .
:Fish rdfs:subClassOf :Wild .
:Chimera rdfs:subClassOf :Cat, :Fish .
:Hunter owl:equivalentClass [ owl:onProperty :meets ; owl:someValuesFrom :Animal ] ; rdfs:label "hunter" .
:eats a owl:ObjectProperty ; rdfs:subPropertyOf :meets ; rdfs:domain :Animal ; owl:inverseOf :feeds .
:meets a owl:ObjectProperty .
:near a owl:TransitiveProperty .
:legs a owl:DatatypeProperty, owl:FunctionalProperty ; rdfs:range xsd:integer ; rdfs:subPropertyOf :count .
:tag a owl:DatatypeProperty .
:Animal owl:hasKey ( :tag ) .
:note a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:comment ; rdfs:domain :Cat .
:Small a rdfs:Datatype ; owl:equivalentClass
    [ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:maxInclusive 9 ] ) ] .
:tom a :Cat ; :eats :nemo . :nemo a :Fish . :rex a :Animal ; :legs 3 . :rock a owl:NamedIndividual .
"""


@pytest.fixture(scope="module")
def zoo(tmp_path_factory):
    return regime_of_turtle(tmp_path_factory.mktemp("zoo"), ZOO)


@pytest.mark.parametrize(
    ("pattern", "rows"),
    [
        (":Cat rdfs:subClassOf ?c", ":Cat, :Tame, :Animal, :Hunter, owl:Thing"),
        ("?c rdfs:subClassOf owl:Nothing", ":Chimera, owl:Nothing"),
        ("?c rdfs:subClassOf+ :Wild", ":Wild, :Fish, :Chimera, owl:Nothing"),
        ("?c owl:equivalentClass :Chimera", ":Chimera, owl:Nothing"),
        (":Cat owl:disjointWith ?c", ":Wild, :Fish, :Chimera, owl:Nothing"),
        (":Cat sesame:directSubClassOf ?c", ":Tame, :Hunter"),
        ("?c sesame:directSubClassOf :Wild", ":Fish"),
        ("?x sesame:directType ?c", ":tom :Cat, :nemo :Fish, :rex :Animal, :rock owl:Thing"),
        ("?x sesame:directType :Animal", ":rex"),
        ("?p rdfs:subPropertyOf ?q FILTER(?p != ?q)", ":eats :meets, :legs :count, :note rdfs:comment"),
        ("?p owl:inverseOf :eats", ":feeds"),
        ("?p a owl:FunctionalProperty", ":legs"),
        ("?p a owl:TransitiveProperty", ":near"),
        ("?p rdfs:domain :Animal", ":eats"),
        (":note rdfs:domain ?c", ":Cat"),
        (":feeds rdfs:range ?c", ":Animal, owl:Thing"),
        (":legs rdfs:range ?d", "xsd:integer, rdfs:Literal"),
        ("?p a owl:DatatypeProperty", ":legs, :count, :tag"),
        ("?x a owl:NamedIndividual", ":tom, :nemo, :rex, :rock"),
        (":Cat owl:hasKey ( ?p )", ":tag"),
        (":Cat rdfs:subClassOf [ owl:onProperty ?p ; owl:someValuesFrom :Wild ]", ":eats, :meets"),
        (
            ":Cat rdfs:subClassOf [ owl:onProperty ?p ; owl:hasValue ?v ]",
            ':legs "4"^^xsd:integer, :count "4"^^xsd:integer',
        ),
        ("?x a [ owl:onProperty :legs ; owl:someValuesFrom :Small ]", ":tom, :rex"),
        ("?x a [ owl:unionOf ( :Tame :Wild ) ]", ":tom, :nemo, :rex"),
        ("?x a [ owl:unionOf ( :Fish :Unheard ) ]", ":nemo"),
        ("?x a [ owl:onProperty :unheard ; owl:someValuesFrom xsd:string ]", ""),
        ("?x a [ owl:complementOf :Cat ]", ":nemo, :rex"),
        (
            "?x a [ owl:onProperty :eats ; owl:someValuesFrom ?c ]",
            ":tom :Fish, :tom :Wild, :tom :Animal, :tom owl:Thing",
        ),
        (
            ":tom a [ owl:onProperty ?p ; owl:hasValue ?y ]",
            ':eats :nemo, :meets :nemo, :legs "4"^^xsd:integer, :count "4"^^xsd:integer',
        ),
        (":tom owl:differentFrom ?y", ":nemo, :rex"),
        ("[] a owl:AllDifferent ; owl:members ( :rex ?y )", ":tom"),
        (
            "VALUES (?p ?c) { (:eats :Animal) (:meets :Animal) (:eats :Cat) (:near owl:Thing) } "
            "?p rdfs:domain ?c",
            ":eats :Animal, :near owl:Thing",
        ),
        ("?x a [ owl:unionOf ( :Fish [ owl:oneOf ( :rock :unheard ) ] ) ]", ":nemo, :rock"),
        ("?c rdfs:subClassOf :Unheard", ""),
        ("?c rdfs:subClassOf :Unheard . :Unheard a owl:Class", ":Chimera, owl:Nothing"),
    ],
)
def test_entailed(zoo, pattern, rows):
    assert Request(zoo).rows(pattern) == table(rows)


@pytest.mark.parametrize(
    ("pattern", "holds"),
    [
        (":Animal owl:disjointUnionOf ( :Wild :Tame )", True),
        (":Animal owl:disjointUnionOf ( :Wild :Cat )", False),
        (":Animal owl:unionOf ( :Wild :Tame :Cat )", True),
        ("[] a owl:AllDisjointClasses ; owl:members ( :Cat :Fish :Chimera )", True),
        (":Cat owl:hasKey ( :tag :eats )", True),
        (":Hunter owl:hasKey ( :tag )", False),
        (":near owl:propertyChainAxiom ( :near :near :near )", True),
        (":meets owl:propertyChainAxiom ( :eats :eats )", False),
        ("[ owl:inverseOf :feeds ] rdfs:subPropertyOf :meets", True),
        (":eats rdfs:subPropertyOf owl:topObjectProperty", True),
        (":legs rdfs:subPropertyOf owl:topDataProperty", True),
        (":eats rdfs:subPropertyOf owl:bottomObjectProperty", False),
        ("[] owl:sourceIndividual :tom ; owl:assertionProperty :legs ; owl:targetValue 3", True),
        ("[] owl:sourceIndividual :tom ; owl:assertionProperty :count ; owl:targetValue 3", False),
        (
            ":Small owl:equivalentClass "
            "[ owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:maxExclusive 10 ] ) ]",
            True,
        ),
        (":Small owl:equivalentClass xsd:integer", False),
        (":tom owl:topObjectProperty :rock", True),
        (":tom owl:bottomObjectProperty ?y", False),
        (":rock a [ owl:onProperty owl:topObjectProperty ; owl:someValuesFrom :Fish ]", True),
        (
            "owl:Thing rdfs:subClassOf [ owl:onProperty owl:topObjectProperty ; owl:someValuesFrom :Cat ]",
            True,
        ),
        ("[ owl:onProperty :eats ; owl:hasValue :nemo ] rdfs:subClassOf :Hunter", True),
        ("[ owl:onProperty :eats ; owl:hasValue :rock ] rdfs:subClassOf :Hunter", False),
        (":Unheard a owl:Class", False),
        (":tom a owl:Class", False),
    ],
)
def test_ground(zoo, pattern, holds):
    assert Request(zoo).ask(pattern) is holds


@pytest.mark.parametrize(
    ("pattern", "rows"),
    [
        ("SELECT ?c ?p { ?c rdfs:subClassOf ?r . ?r owl:onProperty ?p }", ":Cat :eats, :Cat :legs"),
        ("?c rdfs:subClassOf [ owl:onProperty ?p ]", ":Cat :eats, :Cat :legs"),
        ("[ owl:onProperty ?p ; owl:someValuesFrom ?c ]", ":eats :Fish, :meets :Animal"),
        (":Animal owl:disjointUnionOf/rdf:rest*/rdf:first ?c", ":Tame, :Wild"),
        (":Hunter a ?t", ""),
        (":near a ?t", "owl:TransitiveProperty"),
        (":Hunter rdfs:label ?l", '"hunter"'),
    ],
)
def test_questions_about_spelling_match_the_asserted_graph(zoo, pattern, rows):
    assert Request(zoo).rows(pattern) == table(rows)


def test_the_record_says_how_each_triple_was_read(zoo):
    request = Request(zoo)
    request.rows("?x a [ owl:complementOf ?c ] ; :eats ?y . ?c rdfs:subClassOf :Wild ; rdfs:label ?l")
    assert sorted(reading["read_as"] for reading in request.record.as_json()["readings"]) == [
        "asserted triple",
        "class expression",
        "class hierarchy",
        "part of an expression",
        "property assertion",
    ]


def test_an_intersection_is_run_as_its_atoms(zoo):
    whole, apart = Request(zoo), Request(zoo)
    rows = whole.rows(
        "?x a [ owl:intersectionOf ( :Hunter :Tame [ owl:onProperty :eats ; owl:hasValue ?y ] ) ]"
    )
    assert rows == apart.rows("?x a :Hunter, :Tame ; :eats ?y") == table(":tom :nemo")
    assert whole.record.as_json()["patterns"] == apart.record.as_json()["patterns"]


@pytest.mark.parametrize(
    ("pattern", "rows"),
    [
        (":Cat rdfs:subClassOf ?c", ":Cat, :Tame, owl:Thing"),
        ("?x a [ owl:unionOf ( :Cat :Fish ) ]", ":tom, :nemo"),
        (":tom owl:differentFrom ?y", ":nemo, :rex"),
        ("?p rdfs:domain :Animal", ":eats"),
    ],
)
def test_known_answers_take_no_check_and_say_so(zoo, pattern, rows):
    request = Request(zoo, known_only=True)
    assert request.rows(pattern) == table(rows)
    assert request.record.possible_dropped and not request.record.effort.tableau_runs


@pytest.mark.parametrize(
    ("pattern", "error", "message"),
    [
        ("?x a [ owl:onProperty :near ; owl:minCardinality 2 ]", RefusedError, "near> is transitive"),
        (":Cat rdfs:subClassOf [ owl:onProperty :near ; owl:hasSelf true ]", RefusedError, "OWL 2 DL"),
        ("?x a [ owl:onProperty :eats ; owl:someValuesFrom xsd:int ]", QueryError, "where a class must"),
        ('?x a [ owl:onProperty :eats ; owl:minCardinality "many" ]', QueryError, "not a cardinality"),
        ("?x a _:c . _:c owl:complementOf _:c", QueryError, "contains itself"),
        (":eats rdfs:subPropertyOf :legs", QueryError, "object property to a data property"),
    ],
)
def test_what_is_not_owl_2_dl_is_refused(zoo, pattern, error, message):
    with pytest.raises(error, match=message):
        Request(zoo).rows(pattern)


def test_direct_types_need_checks(zoo):
    with pytest.raises(RefusedError, match="answers=exact"):
        Request(zoo, known_only=True).rows("?x sesame:directType ?c")


def test_a_plain_taxonomy_needs_no_tableau(tmp_path):
    request = Request(
        regime_of_turtle(tmp_path, ":A rdfs:subClassOf :B . :B owl:equivalentClass :C . :x a :A .")
    )
    assert request.rows("?c rdfs:subClassOf :C") == table(":A, :B, :C, owl:Nothing")
    assert request.rows("?c owl:disjointWith :A") == table("owl:Nothing")
    assert request.rows(":x sesame:directType ?c") == table(":A")
    assert not request.record.effort.tableau_runs


def test_data_adds_to_the_hierarchy_through_a_nominal_in_a_large_graph(tmp_path):
    crowd = "".join(f":p{number} a :Citizen ; :knows :p{number + 1} .\n" for number in range(700))
    schema = """
        :King owl:oneOf ( :arthur ) . :arthur a :Knight .
        :Citizen rdfs:subClassOf [ owl:onProperty :obeys ; owl:hasValue :arthur ] ,
            [ owl:onProperty :obeys ; owl:allValuesFrom :Loved ] .
    """
    request = Request(regime_of_turtle(tmp_path, schema + crowd))
    assert request.rows(":King rdfs:subClassOf ?c") == table(":King, :Knight, :Loved, owl:Thing")
    assert request.rows("?c rdfs:subClassOf :Knight") == table(":King, :Knight, owl:Nothing")


def test_different_individuals_are_found_a_kind_at_a_time(tmp_path):
    schema = ":Man owl:disjointWith :Woman . :taughtBy a owl:FunctionalProperty .\n"
    data = "".join(f":c{n} :taughtBy :t{n} . :t{n} a :{('Man', 'Woman')[n % 2]} .\n" for n in range(600))
    request = Request(regime_of_turtle(tmp_path, schema + data))
    assert request.run("SELECT * { ?x owl:differentFrom ?y }").rows == 4 * 300 * 300
    assert request.rows(":c0 owl:differentFrom ?y") == table(",".join(f":c{n}" for n in range(1, 600, 2)))
    assert request.record.effort.tableau_runs < 50


def test_disjoint_data_properties_see_the_values_that_a_query_brings(tmp_path):
    schema = ":d a owl:DatatypeProperty ; owl:propertyDisjointWith :e . :e a owl:DatatypeProperty . :x :d 1 ."
    request = Request(regime_of_turtle(tmp_path, schema))
    assert request.ask(
        "[ owl:onProperty :d ; owl:hasValue 2 ] owl:disjointWith [ owl:onProperty :e ; owl:hasValue 2 ]"
    )
    assert request.ask("[] owl:sourceIndividual :x ; owl:assertionProperty :e ; owl:targetValue 1")
    assert not request.ask("[] owl:sourceIndividual :x ; owl:assertionProperty :e ; owl:targetValue 2")


def test_a_swrl_rule_feeds_class_expressions(tmp_path):
    rule = """
        @prefix swrl: <http://www.w3.org/2003/11/swrl#> .
        :x a swrl:Variable . :y a swrl:Variable . :ann :parent :bob . :bob a :Rich .
        :heirOf a owl:ObjectProperty .
        [] a swrl:Imp ;
            swrl:body ( [ swrl:propertyPredicate :parent ; swrl:argument1 :x ; swrl:argument2 :y ] ) ;
            swrl:head ( [ swrl:propertyPredicate :heirOf ; swrl:argument1 :x ; swrl:argument2 :y ] ) .
    """
    request = Request(regime_of_turtle(tmp_path, rule))
    assert request.rows("?x a [ owl:onProperty :heirOf ; owl:someValuesFrom :Rich ]") == table(":ann")
    assert not request.ask(":parent rdfs:subPropertyOf :heirOf")  # the rule binds named individuals only
