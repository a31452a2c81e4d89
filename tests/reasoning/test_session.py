"""Cases worked out from the axioms, for what the generated ontologies do not cover."""

import pytest

from reasoning.builders import Builder
from reasoning.errors import InconsistentError, ReasoningError
from reasoning.premodel import Effort
from tests.reasoning.sessions import BUILDERS, members, opened, opened_turtle, pairs, predicate

both_builders = pytest.mark.parametrize("builder", BUILDERS)
BY_CASES = """SubClassOf(:Pet ObjectUnionOf(:Cat :Dog)) SubClassOf(:Cat :Furry) SubClassOf(:Dog :Furry)"""
# Its models are all infinite, so the rules cannot build one.
ENDLESS = """SubClassOf(:Link ObjectSomeValuesFrom(:next :Link)) InverseFunctionalObjectProperty(:next)
    SubClassOf(:First :Link) SubClassOf(:First ObjectAllValuesFrom(ObjectInverseOf(:next) owl:Nothing))
    ClassAssertion(:First :start)"""


def many(template, count):
    return " ".join(template.format(number) for number in range(count))


def test_facts_that_need_no_choice_are_known():
    session = opened(
        """SubClassOf(:Person ObjectUnionOf(:Child :Adult)) SubClassOf(:Bar ObjectAllValuesFrom(:guest
        ObjectComplementOf(:Child))) SubClassOf(:Adult ObjectSomeValuesFrom(:has :Card))
        SubClassOf(ObjectSomeValuesFrom(:has :Card) :Holder)
        ClassAssertion(:Bar :bar) ObjectPropertyAssertion(:guest :bar :a) ClassAssertion(:Person :a)"""
    )
    effort = Effort()
    assert members(session, "Holder", effort) == {"a"}
    assert effort == Effort(facts_checked=0, tableau_runs=0)


@both_builders
def test_one_proof_serves_all_who_share_its_premises_and_verdicts_are_remembered(builder):
    labels = " ".join(f"ClassAssertion(:Kind{n % 70} :pet{n})" for n in range(500))
    session = opened(f"{BY_CASES} {labels} {many('ClassAssertion(:Pet :pet{})', 500)}", builder)
    first, second = Effort(), Effort()
    assert len(members(session, "Furry", first)) == len(members(session, "Furry", second)) == 500
    assert first.facts_checked == 500
    assert first.tableau_runs < 20
    assert second == Effort()
    assert members(session, "Cat") == members(session, "Dog") == set()


def test_only_the_part_that_the_rules_cannot_model_goes_to_the_tableau():
    session = opened(f"{ENDLESS} {BY_CASES} ClassAssertion(:Pet :rex)")
    assert session.summary()["builder"] == "rules+tableau"
    assert members(session, "Link") == {"start"}
    assert members(session, "Furry") == {"rex"}


def test_the_rules_alone_refuse_rather_than_guess():
    with pytest.raises(ReasoningError, match="--premodel auto"):
        opened(ENDLESS, Builder.RULES)


@both_builders
@pytest.mark.parametrize(
    "axioms",
    [
        "SubClassOf(owl:Thing owl:Nothing)",
        "DisjointClasses(:A :B) ClassAssertion(:A :a) ClassAssertion(:B :b) SameIndividual(:a :b)",
        f"{BY_CASES} ClassAssertion(:Pet :a) ClassAssertion(ObjectComplementOf(:Furry) :a)",
        "DifferentIndividuals(:a :b) SameIndividual(:a :c) SameIndividual(:c :b)",
        'DataPropertyRange(:d xsd:string) DataPropertyAssertion(:d :a "x"@en)',
        'DataPropertyRange(:d xsd:date) DataPropertyAssertion(:d :a "x")',
        'DataPropertyRange(:d rdf:PlainLiteral) DataPropertyAssertion(:d :a "2020-01-01"^^xsd:date)',
        'DataPropertyRange(:d rdf:langString) DataPropertyAssertion(:d :a "x")',
        'FunctionalDataProperty(:d) DataPropertyAssertion(:d :a "1"^^xsd:int) DataPropertyAssertion(:d :a "1"^^xsd:double)',
        'NegativeDataPropertyAssertion(:d :a "2.0"^^xsd:decimal) DataPropertyAssertion(:d :a "2"^^xsd:integer)',
        "ObjectPropertyAssertion(owl:bottomObjectProperty :a :b)",
        "ClassAssertion(DataMinCardinality(3 :d xsd:boolean) :a)",
        f"DisjointClasses({many(':C{}', 40)}) ClassAssertion(:C7 :a) ClassAssertion(:C39 :a)",
        f"DifferentIndividuals({many(':i{}', 150)}) ClassAssertion(ObjectOneOf(:i3 :i149) :i77)",
    ],
    ids=lambda axioms: axioms[:60],
)
def test_contradictions_are_found(axioms, builder):
    with pytest.raises(InconsistentError):
        opened(axioms, builder)


@both_builders
@pytest.mark.parametrize(
    ("restriction", "value"),
    [
        ('DataHasValue(:d "1"^^xsd:integer)', '"1"^^integer'),
        ('xsd:integer xsd:minExclusive "4"^^xsd:integer xsd:maxExclusive "6"^^xsd:integer', '"5"^^integer'),
        (
            'xsd:decimal xsd:minInclusive "1.5"^^xsd:decimal xsd:maxInclusive "1.50"^^xsd:decimal',
            '"1.5"^^decimal',
        ),
        ('xsd:double xsd:minInclusive "2.5"^^xsd:double xsd:maxInclusive "2.5"^^xsd:double', '"2.5"^^double'),
        ('xsd:string xsd:pattern "ab{2}"', '"abb"'),
        ('xsd:string xsd:maxLength "0"^^xsd:integer', '""'),
        ('xsd:hexBinary xsd:length "0"^^xsd:integer', '""^^hexBinary'),
        ('xsd:integer xsd:minExclusive "4"^^xsd:integer xsd:maxExclusive "7"^^xsd:integer', None),
        ('xsd:decimal xsd:minExclusive "4"^^xsd:integer xsd:maxExclusive "6"^^xsd:integer', None),
        ("DataSomeValuesFrom(:d xsd:date)", None),
    ],
)
def test_a_narrow_range_entails_its_value(restriction, value, builder):
    if restriction.startswith("xsd:"):
        restriction = f"DataSomeValuesFrom(:d DatatypeRestriction({restriction}))"
    session = opened(f"EquivalentClasses(:A {restriction}) ClassAssertion(:A :a)", builder)
    assert pairs(session, "d") == ({("a", value)} if value else set())


@both_builders
@pytest.mark.parametrize(
    ("data_range", "inside", "outside"),
    [
        ("xsd:byte", '"5.0"^^xsd:decimal', '"128"^^xsd:integer'),
        ("xsd:decimal", '"1/4"^^owl:rational', '"1/3"^^owl:rational'),
        ("xsd:date", '"2020-01-01"^^xsd:date', '"2020"^^xsd:gYear'),
        (":Custom", '"x"^^:Custom', '"x"'),
        ("rdf:langString", '"x"@en-GB', '"x"'),
        ("xsd:token", '"a b"', '"a  b"'),
        (
            "xsd:dateTimeStamp",
            '"2020-01-01T00:00:00.123456Z"^^xsd:dateTime',
            '"2020-01-01T00:00:00"^^xsd:dateTime',
        ),
        ('DatatypeRestriction(rdf:PlainLiteral rdf:langRange "en")', '"x"@en-GB', '"x"@de'),
        ('DatatypeRestriction(xsd:string xsd:pattern "\\\\d{2}@[a-c]")', '"42@b"', '"dd@b"'),
        (
            'DatatypeRestriction(xsd:float xsd:maxExclusive "0.1"^^xsd:float)',
            '"-INF"^^xsd:float',
            '"NaN"^^xsd:float',
        ),
        (
            'DatatypeRestriction(xsd:dateTime xsd:minInclusive "2020-01-01T00:00:00Z"^^xsd:dateTime)',
            '"2019-12-31T23:30:00-01:00"^^xsd:dateTime',
            '"2020-01-01T10:00:00"^^xsd:dateTime',
        ),
    ],
)
def test_values_are_classified_by_data_ranges(data_range, inside, outside, builder):
    session = opened(
        f"""SubClassOf(DataSomeValuesFrom(:d {data_range}) :In)
        SubClassOf(DataSomeValuesFrom(:d DataComplementOf({data_range})) :Out)
        DataPropertyAssertion(:d :a {inside}) DataPropertyAssertion(:d :b {outside})""",
        builder,
    )
    assert (members(session, "In"), members(session, "Out")) == ({"a"}, {"b"})


@both_builders
def test_a_key_compares_by_value_and_leaves_blank_nodes_alone(builder):
    session = opened(
        """HasKey(owl:Thing () (:id)) DataPropertyAssertion(:id :a "01"^^xsd:integer)
        DataPropertyAssertion(:id :b "1.0"^^xsd:decimal) DataPropertyAssertion(:id _:c "1"^^xsd:integer)
        ClassAssertion(:A :a)""",
        builder,
    )
    assert members(session, "A") == {"a", "b"}


@both_builders
def test_the_top_property_reaches_everything(builder):
    session = opened(
        """SubClassOf(ObjectSomeValuesFrom(owl:topObjectProperty :Alarm) :Warned)
        SubObjectPropertyOf(ObjectPropertyChain(:p owl:topObjectProperty) :q) ObjectPropertyAssertion(:p :a :a)
        ClassAssertion(ObjectSomeValuesFrom(:r :Alarm) :b)""",
        builder,
    )
    assert members(session, "Warned") == {"a", "b"}
    assert pairs(session, "q") == {("a", "a"), ("a", "b")}


@both_builders
def test_swrl_rules_reason_with_the_axioms(builder):
    x, y, z = (f"Variable(:{name})" for name in "xyz")
    session = opened(
        f"""{BY_CASES} TransitiveObjectProperty(:in) DifferentIndividuals(:a :b)
        DLSafeRule(Body(ClassAtom(:Furry {x}) ObjectPropertyAtom(:in {x} :house)) Head(ClassAtom(:Sheds {x})))
        DLSafeRule(Body(ObjectPropertyAtom(:in {x} {z}) ObjectPropertyAtom(:in {y} {z})
            DifferentIndividualsAtom({x} {y})) Head(ObjectPropertyAtom(:meets {x} {y})))
        DLSafeRule(Body(DataPropertyAtom(:age {x} {y}) DataRangeAtom(xsd:byte {y}))
            Head(DataPropertyAtom(:years {x} {y}) DataPropertyAtom(:aged {x} "true"^^xsd:boolean)))
        ClassAssertion(:Pet :a) ObjectPropertyAssertion(:in :a :room) ObjectPropertyAssertion(:in :room :house)
        ObjectPropertyAssertion(:in :b :house) DataPropertyAssertion(:age :a "3"^^xsd:integer)
        DataPropertyAssertion(:age :b "300"^^xsd:integer)""",
        builder,
    )
    assert members(session, "Sheds") == {"a"}
    assert pairs(session, "meets") == {("a", "b"), ("b", "a")}
    assert pairs(session, "years") == {("a", '"3"^^integer')}
    assert pairs(session, "aged") == {("a", '"true"^^boolean')}


def test_plain_rdfs_is_typed_from_its_use():
    session = opened_turtle(
        """:wrote a rdf:Property ; rdfs:subPropertyOf :made . :made rdfs:domain :Maker ; rdfs:range :Work .
        :title rdfs:domain :Titled . :Work a rdfs:Class ; :note "no individual" .
        :ann :wrote :book . :book :title "Birds" ."""
    )
    assert [members(session, name) for name in ("Maker", "Work", "Titled")] == [{"ann"}, {"book"}, {"book"}]
    assert len(session.premodel.individuals) == 2
    assert pairs(session, "note") == {("Work", '"no individual"')}
    assert session.omissions == ()


@pytest.mark.parametrize(
    ("triples", "named", "complete"),
    [
        (':p a owl:ObjectProperty . :a :p "text" .', "example.org/p", True),
        (':p a owl:ObjectProperty ; rdfs:domain :A . :a :p "text" .', "example.org/p", False),
        (':p a owl:DatatypeProperty ; rdfs:domain :A . :a :p "x"^^xsd:integer .', "well-typed", False),
        (":p a owl:TransitiveProperty, owl:FunctionalProperty . :a :p :b .", "example.org/p", False),
        (":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ] . :a :p :b .", "says nothing", False),
        (":A rdfs:subClassOf _:c . _:c owl:complementOf _:c . :a :p :b .", "contains itself", False),
        (":p owl:propertyChainAxiom (:q :p :q) . :a :p :b .", "depend on itself", False),
    ],
)
def test_what_is_left_out_is_named_and_the_triples_stay(triples, named, complete):
    session = opened_turtle(triples)
    (omission,) = session.omissions
    assert named in omission.cause
    assert session.complete is complete
    assert len(pairs(session, "p")) == 1


def test_a_long_chain_of_equalities_takes_linear_space():
    links = " ".join(f":i{n} owl:sameAs :i{n + 1} ." for n in range(10_000))
    session = opened_turtle(f":i0 a :A . {links}")
    assert len(session.premodel.bounds(predicate(session, "sameAs", 2)).known) == 1
    assert len(members(session, "A")) == 10_001


@both_builders
@pytest.mark.parametrize(
    ("datatype", "first", "same", "other"),
    [
        ("duration", "P1Y1DT0.5S", "P12MT24H0.50S", "P1Y1D"),
        ("dayTimeDuration", "-PT0S", "P0D", "-PT1M"),
        ("date", "2020-01-01Z", "2020-01-01+00:00", "2020-01-01"),
    ],
)
def test_two_spellings_of_a_date_or_duration_are_one_value(datatype, first, same, other, builder):
    def with_values(*values):
        facts = " ".join(f'DataPropertyAssertion(:d :a "{value}"^^xsd:{datatype})' for value in values)
        return opened(f"FunctionalDataProperty(:d) {facts}", builder)

    assert {value for _, value in pairs(with_values(first, same), "d")} == {
        f'"{value}"^^{datatype}' for value in (first, same)
    }
    with pytest.raises(InconsistentError):
        with_values(first, other)


def test_a_witness_that_proves_impossible_is_regretted():
    session = opened(
        f"""SubClassOf(:Dish ObjectAllValuesFrom(:has ObjectUnionOf(:Bean :Leek))) SubClassOf(:Bean :Plant)
        SubClassOf(:Leek :Plant) SubClassOf(ObjectIntersectionOf(:Dish ObjectAllValuesFrom(:has :Plant)) :Vegan)
        {many("ClassAssertion(:Dish :dish{})", 50)}""",
        Builder.RULES,
    )
    assert len(members(session, "Vegan")) == 50


def test_several_models_share_the_refuting_of_equalities_that_no_one_model_avoids():
    session = opened(f"SubClassOf(:Side ObjectOneOf(:l :m :r)) {many('ClassAssertion(:Side :s{})', 30)}")
    effort = Effort()
    assert all(one == other for one, other in pairs(session, "sameAs", effort))
    assert effort.facts_checked > 100
    assert effort.tableau_runs == 0


@both_builders
def test_a_rule_of_constants_reads_parts_that_no_edge_connects(builder):
    body = "ObjectPropertyAtom(:r :a :b) ObjectPropertyAtom(:r :c :d) ClassAtom(:Furry :c)"
    facts = "ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :c :d) ClassAssertion(:Pet :c)"
    session = opened(f"{BY_CASES} {facts} DLSafeRule(Body({body}) Head(ClassAtom(:Glad :a)))", builder)
    assert members(session, "Glad") == {"a"}


def test_the_inverse_of_an_inverse_is_the_property():
    assert pairs(opened_turtle("[ owl:inverseOf :p ] owl:inverseOf :q . :a :p :b ."), "q") == {("a", "b")}


@pytest.mark.parametrize("definition", ["xsd:integer", "[ a rdfs:Datatype ; owl:oneOf (1 2) ]"])
def test_a_datatype_defined_from_right_to_left_is_reported(definition):
    assert not opened_turtle(f":T a rdfs:Datatype . {definition} owl:equivalentClass :T .").complete


@both_builders
def test_a_decimal_may_have_thousands_of_digits(builder):
    session = opened_turtle(f":p rdfs:domain :Exact . :a :p 3.{'1' * 1400} .", builder)
    assert members(session, "Exact") == {"a"}


def test_the_tableau_refuses_a_huge_maximum_cardinality():
    with pytest.raises(ReasoningError, match="1500"):
        opened("SubClassOf(:C ObjectMaxCardinality(1500 :p)) ClassAssertion(:C :a)", Builder.TABLEAU)
