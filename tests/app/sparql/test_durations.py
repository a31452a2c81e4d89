"""Durations and the partial dates in expressions. Cases follow XML Schema's and XPath's definitions."""

import pytest

from app.sparql.expressions.functions import function_named
from app.sparql.expressions.values import sort_key

XSD = "http://www.w3.org/2001/XMLSchema#"


def term(text):
    lexical, datatype = text.split()
    return f'"{lexical}"^^<{XSD}{datatype}>'


@pytest.mark.parametrize(
    ("left", "operator", "right", "expected"),
    [
        ("PT24H duration", "=", "P1D dayTimeDuration", "true boolean"),
        ("P1Y yearMonthDuration", "=", "P12M duration", "true boolean"),
        ("P1M duration", "=", "P30D duration", "false boolean"),
        ("P1M duration", "<", "P30D duration", None),
        ("P1M duration", "<", "P32D duration", "true boolean"),
        ("-PT0.5S duration", "<", "PT0S duration", "true boolean"),
        ("P duration", "<", "P1D duration", None),
        ("P1Y dayTimeDuration", "<", "P2Y duration", None),
        ("-0044 gYear", "<", "0014 gYear", "true boolean"),
        ("2020-11 gYearMonth", ">", "2020-02 gYearMonth", "true boolean"),
        ("2020 gYear", "<", "2021-01-01 date", None),
        ("10:00:00+02:00 time", "=", "08:00:00Z time", "true boolean"),
        ("2001-01-31 date", "+", "P1M duration", "2001-02-28 date"),
        (
            "2000-01-01T00:00:00+05:00 dateTime",
            "-",
            "PT0.5S duration",
            "1999-12-31T23:59:59.5+05:00 dateTime",
        ),
        ("2000-01-01T00:00:00Z dateTime", "-", "2000-01-02T01:30:00Z dateTime", "-P1DT1H30M dayTimeDuration"),
        ("P1D duration", "-", "PT24H duration", "PT0S dayTimeDuration"),
        ("P11M duration", "+", "P2M duration", "P1Y1M yearMonthDuration"),
        ("P1M duration", "-", "P1D duration", None),
    ],
)
def test_operators(left, operator, right, expected):
    assert function_named(operator, 2)(term(left), term(right)) == (expected and term(expected))


@pytest.mark.parametrize(
    ("function", "argument", "expected"),
    [
        ("YEAR", "-0044 gYear", "-44 integer"),
        ("MONTH", "2020 gYear", None),
        ("HOURS", "24:00:00 time", "0 integer"),
        (f"<{XSD}gYear>", "2020-05-06Z date", "2020Z gYear"),
        (f"<{XSD}date>", "2020 gYear", None),
    ],
)
def test_parts_and_casts(function, argument, expected):
    assert function_named(function, 1)(term(argument)) == (expected and term(expected))


def test_durations_sort_by_length():
    ordered = [term(f"{lexical} duration") for lexical in ("-P1Y", "PT90M", "PT2H", "P9D", "P1M")]
    assert sorted(ordered[2:] + ordered[:2], key=sort_key) == ordered
