"""Corners of the functions that the W3C suites leave out. None is an error."""

import pytest

from app.sparql import QueryError
from tests.app.sparql.sources import rows

TRUE, FALSE = '"true"^^boolean', '"false"^^boolean'


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("9007199254740993 > 9007199254740992", TRUE),
        (f"{'9' * 5000} + 1", "1" + "0" * 5000),
        ("0.1 + 0.2 = 0.3", TRUE),
        ("0.1e0 + 0.2e0", '"3.0000000000000004E-1"^^double'),
        ("1 / 3", f'"0.{"3" * 28}"^^decimal'),
        ("1 / 0", None),
        ("0 / 0", None),
        ("-1 / 0e0", '"-INF"^^double'),
        ("2 -1 * 3", "-1"),
        ('"NaN"^^xsd:double != "NaN"^^xsd:double', TRUE),
        ("ROUND(-2.5)", '"-2.0"^^decimal'),
        ("ROUND(0.49999999999999994e0)", '"0.0E0"^^double'),
        ('CEIL("NaN"^^xsd:float)', '"NaN"^^float'),
        ("xsd:integer(-2.9e0)", "-2"),
        ('xsd:int(" 12 ")', '"12"^^int'),
        ("xsd:byte(128)", None),
        ('xsd:string("-INF"^^xsd:double)', '"-INF"'),
        ("xsd:string(1e7)", '"1.0E7"'),
        ('xsd:date("2020-12-31T24:00:00Z"^^xsd:dateTime)', '"2021-01-01Z"^^date'),
        ('YEAR("-12345-01-01"^^xsd:date)', "-12345"),
        ('"2020-01-01T00:00:00.0000001Z"^^xsd:dateTime > "2020-01-01T01:00:00+01:00"^^xsd:dateTime', TRUE),
        ('TIMEZONE("2020-01-01T00:00:00-00:30"^^xsd:dateTime)', '"-PT30M"^^dayTimeDuration'),
        ('"a" < "a b"', TRUE),
        ('SUBSTR("abcde", 0, 3)', '"ab"'),
        ('SUBSTR("abcde", 1.5, "INF"^^xsd:double)', '"bcde"'),
        (r'REGEX("a\n", "a$")', FALSE),
        ('REGEX("e", "[a-z-[aeiou]]")', FALSE),
        (r'REGEX("abab", "^(ab)\\1$")', TRUE),
        ('REGEX("a", "(")', None),
        ('REPLACE("ab"@en, "(a)|(x)", "$2$1$1")', '"aab"@en'),
        ('REPLACE("ab", "x*", "-")', None),
        ('STRLANG("a", "not a tag")', None),
        ('IRI("a b")', None),
        ("1 IN (1 / 0, 1)", TRUE),
        ("1 NOT IN (1 / 0, 2)", None),
        ("NOW() = NOW() && UUID() != UUID() && BNODE() != BNODE()", TRUE),
    ],
    ids=lambda value: str(value)[:40],
)
def test_value(expression, expected, engine):
    assert rows(f"SELECT ({expression} AS ?x) {{}}") == [(expected,)]


def test_a_regular_expression_too_large_to_compile():
    assert rows('SELECT (REGEX("a", "(a{100}){100}") AS ?x) {}') == [(FALSE,)]
    with pytest.raises(QueryError, match="counted repeats"):
        rows('SELECT (REGEX("a", "(a{200}){200}") AS ?x) {}')
