"""Worked cases on real sessions. Each is run with and without simplification, and the answers compared."""

import re

import pytest

from planner.counting import CountingKnowledge
from planner.executor import execute
from planner.record import Record
from planner.registry import DEFAULT_PLANNER
from reasoning.atoms import FactAtom, Variable
from tests.planner.synthetic import rows_of
from tests.reasoning.sessions import BASE, opened, opened_turtle, predicate

_FACTS = """
    ObjectPropertyAssertion(:p :a :b) ObjectPropertyAssertion(:q :b :c) ObjectPropertyAssertion(:q :a :b)
    ClassAssertion(:A :a) ClassAssertion(:B :b) ClassAssertion(:C :c) ClassAssertion(:A :d)
"""


def run(session, query):
    """What simplification did, the number of answers, and the checks with it and without."""
    atoms = []
    for name, arguments in re.findall(r"(\w+)\((.*?)\)", query):
        atoms.append(FactAtom(predicate(session, name, len(arguments)), tuple(map(Variable, arguments))))
    variables = list({variable for atom in atoms for variable in atom.variables})
    records = Record(), Record()
    simplified, plain = (
        rows_of(
            execute(atoms, CountingKnowledge(session), DEFAULT_PLANNER, record, simplifying=on), variables
        )
        for record, on in zip(records, (True, False), strict=True)
    )
    assert simplified == plain and not records[1].patterns[0].rewrites

    def short(text):
        return re.sub(r"[<>?, ]", "", text.replace(BASE, ""))

    done = records[0].as_json()["patterns"][0]["simplified"]
    told = [" ".join((short(each["atom"]), each["by"], *map(short, each["into"]))) for each in done]
    return told, len(plain), tuple(record.effort.facts_checked for record in records)


@pytest.mark.parametrize(
    ("axioms", "query", "expected"),
    [
        ("ObjectPropertyDomain(:p :D)", "D(x) p(xy)", ["D(x) domain"]),
        ("ObjectPropertyDomain(:p :B)", "B(y) p(xy)", []),
        (
            "ObjectPropertyRange(:q :D) SubObjectPropertyOf(:p :q) SubClassOf(:D :E)",
            "p(xy) E(y)",
            ["E(y) range"],
        ),
        ("ObjectPropertyRange(:p :B) SubObjectPropertyOf(:p :q)", "q(xy) B(y)", []),
        ("InverseObjectProperties(:p :r) ObjectPropertyDomain(:r :D)", "p(xy) D(y)", ["D(y) range"]),
        ("SubClassOf(:A ObjectAllValuesFrom(:q :D))", "A(x) q(xy) D(y)", ["D(y) range"]),
        ("SubClassOf(:A ObjectAllValuesFrom(:q :D))", "q(xy) D(y)", []),
        (
            "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyDomain(:r :D)",
            "A(x) D(x)",
            ["D(x) hierarchy"],
        ),
        ("SubClassOf(:A ObjectUnionOf(:B :C)) ClassAssertion(:B :a)", "A(x) B(x)", []),
        ("EquivalentClasses(:A :D)", "A(x) D(x)", ["A(x) hierarchy"]),
        ("SubObjectPropertyOf(:p :q)", "q(xy) p(xy)", ["q(xy) hierarchy"]),
        ("SubObjectPropertyOf(:p :q)", "q(yz) p(xy)", []),
        ("SymmetricObjectProperty(:p)", "p(xy) p(yx)", ["p(xy) hierarchy"]),
        (
            "EquivalentClasses(:D ObjectIntersectionOf(:A ObjectSomeValuesFrom(:q :B)))",
            "D(x) A(x) q(xy) B(y)",
            ["A(x) hierarchy"],
        ),
        ("EquivalentClasses(:D ObjectSomeValuesFrom(:q :B))", "D(x) q(xy) B(y)", ["D(x) definition"]),
        ("EquivalentClasses(:D ObjectSomeValuesFrom(:q :B))", "D(x) q(xy)", []),
        ("EquivalentClasses(:D ObjectMinCardinality(2 :q)) ClassAssertion(:D :a)", "D(x) q(xy)", []),
        ("EquivalentClasses(:D ObjectIntersectionOf(:A :B)) ClassAssertion(:B :a)", "D(x)", []),
    ],
)
def test_what_is_dropped(axioms, query, expected):
    told, answers, _ = run(opened(axioms + _FACTS), query)
    assert told == expected and answers


def test_a_defined_class_is_broken_up_where_that_saves_checks():
    session = opened(
        """
        EquivalentClasses(:D ObjectIntersectionOf(:A :B)) SubClassOf(:E :B)
        SubClassOf(:F ObjectUnionOf(:G :H)) SubClassOf(:G :E) SubClassOf(:H ObjectUnionOf(:E :I))
        SubClassOf(:I ObjectSomeValuesFrom(:p :J)) SubClassOf(ObjectSomeValuesFrom(:p :J) :E)
        ClassAssertion(:F :a) ClassAssertion(:A :a) ClassAssertion(:F :b) ClassAssertion(:A :b)
        """
    )
    assert run(session, "D(x) E(x)") == (["D(x) definition A(x)"], 2, (2, 4))


def test_no_domain_or_hierarchy_holds_of_a_triple_that_is_left_out_of_reasoning():
    session = opened_turtle(
        """
        :p a owl:ObjectProperty ; rdfs:domain :A ; rdfs:subPropertyOf :q . :q a owl:ObjectProperty .
        :a :p :b . :c :p "no individual" .
        """
    )
    assert run(session, "p(xy)")[1] == 2
    assert run(session, "A(x) p(xy)")[:2] == run(session, "q(xy) p(xy)")[:2] == ([], 1)
