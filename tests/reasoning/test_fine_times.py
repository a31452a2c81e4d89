import pytest

from tests.reasoning.sessions import opened_turtle

CASES = ":A rdfs:subClassOf :C . :B rdfs:subClassOf :C . :a a [ owl:unionOf (:A :B) ] ."
ONE, TWO, LATER = (f'"2020-01-01T00:00:00.{digits}Z"^^xsd:dateTime' for digits in ("0001", "0002", "0011"))
WHOLE = '"2020-01-01T00:00:00Z"^^xsd:dateTime'
AT_MOST_TWO = ":C rdfs:subClassOf [ owl:onProperty :at ; owl:maxCardinality 2 ] ."
AFTER = f"[ owl:onDatatype xsd:dateTime ; owl:withRestrictions ([ xsd:minExclusive {WHOLE} ]) ]"


@pytest.mark.parametrize(
    ("triples", "expected"),
    [
        (f":a :at {ONE}, {TWO} .", False),
        (f"{AT_MOST_TWO} :a :at {ONE} . :b :at {TWO} .", False),
        (f"{AT_MOST_TWO} :a :at {ONE}, {LATER} .", False),
        (f"{AT_MOST_TWO} :a :at {ONE}, {TWO} .", True),
        (f"{AT_MOST_TWO} :a :at {ONE}, {WHOLE} .", True),
        (f":C owl:hasKey (:at) . :a :at {ONE} . :b a :C ; :at {TWO} .", True),
        (f":C owl:hasKey (:at) . :a :at {WHOLE} .", False),
        (f":C rdfs:subClassOf [ owl:onProperty :at ; owl:allValuesFrom {AFTER} ] . :a :at {ONE} .", True),
    ],
)
def test_times_blur_only_where_two_in_one_millisecond_can_meet(triples, expected):
    assert opened_turtle(CASES + triples).blurs_times is expected
