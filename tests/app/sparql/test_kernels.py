"""On columns, every operator and function gives what it gives on single terms."""

import pytest

from tests.app.sparql.sources import rows

NUMBERS = """0 -0 1 01 +7 -3 999999999999999 9007199254740993 123456789012345678901234567890 0.1 0.10
-2.5 -0.0 0.000000000000001 99999999.9999999 1.00000000000000000001 "5."^^xsd:decimal
1e0 0.1e0 -0e0 1e308 1e999
"NaN"^^xsd:double "0.1"^^xsd:float "16777217"^^xsd:float "3e38"^^xsd:float 16777217 "7"^^xsd:byte
"300"^^xsd:byte "1.5"^^xsd:integer "inf"^^xsd:double "-1"^^xsd:unsignedLong"""
MOMENTS = " ".join(
    [
        f'"{text}"^^xsd:dateTime'
        for text in [
            "2020-02-29T23:00:00Z",
            "2020-03-01T00:00:00+01:00",
            "2020-02-29T23:00:00",
            "2020-02-29T23:00:00.5-05:30",
            "2020-02-29T23:00:00.0001Z",
            "2020-02-29T24:00:00",
            "2021-02-29T00:00:00",
            "0000-01-01T00:00:00Z",
            "9999-12-31T23:59:59.999",
            "-0044-03-15T12:00:00Z",
        ]
    ]
    + [f'"{text}"^^xsd:date' for text in ("2020-02-29", "2020-02-29Z", "1999-12-31", "2020-13-01")]
)
OTHERS = r""" "" "a" "a b" "ab" "a!" "A\nb_$" "a\"" "1\"^^<x>" "ßİ😀é" "a"@en "ab"@en-gb "b\"@fr"@de ""@en
:a :a\/b <urn:x> true false "x"^^xsd:boolean "a"^^:custom "b"^^:custom UNDEF """
TERMS = f"{NUMBERS} {MOMENTS} {OTHERS}"

BINARY = [
    *(f"?x {symbol} ?y" for symbol in ["=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "||", "&&"]),
    *(
        f"{name}(?x, ?y)"
        for name in ["sameTerm", "STRSTARTS", "STRENDS", "CONTAINS", "CONCAT", "COALESCE", "STRAFTER"]
    ),
    "IF(?x, ?y, ?x)",
    "?x IN (?y, 1)",
    "(?x + ?y) * ?y - 0.5 > ?x",
    "STR(?x * ?y)",
]
UNARY = [
    *(
        f"{name}(?x)"
        for name in ["STR", "LANG", "DATATYPE", "STRLEN", "UCASE", "LCASE", "isIRI", "isLiteral", "isBlank"]
    ),
    *(f"{name}(?x)" for name in ["YEAR", "MONTH", "DAY", "ABS", "-", "!", "BOUND"]),
    *(
        f"{name}(?x, {part})"
        for name in ("STRBEFORE", "STRAFTER", "CONTAINS")
        for part in ('"b"', '""', '"a"@en')
    ),
    *(f"SUBSTR(?x, {bounds})" for bounds in ("2", "2, 1", "0, 2", "1.5", "9, 9")),
    *(f"?x {test}" for test in ('= "a"', "= :a", "!= :a", '!= "a"', 'IN ("a", :a, "a"@en)', "IN ()", "< 1")),
    *(
        f"REGEX(?x, {pattern})"
        for pattern in (
            *('"^a$"', '"^b", "m"', '"a.b", "si"', r'"\\w\\s\\w"', '"[a-z-[a]]"', r'"(.)\\1"', '"("'),
            *(
                '"$", "q"',
                '"a b", "x"',
                '"a", "?"',
                r'"^\\p{Lu}"',
                '"[a&&b]"',
                r'"[^\\W]$"',
                r'"\\p{IsBasicLatin}"',
            ),
        )
    ),
    *(
        f"REPLACE(?x, {arguments})"
        for arguments in (
            '"a", "$0$0"',
            '"(a)|(b)", "[$2$10]"',
            r'"b", "\\$"',
            '"a*", ""',
            '"a", "$"',
            '"$", "$1", "q"',
        )
    ),
    "IF(?x, 1, :a)",
    "STRLEN(?x) + 1",
    "1e0 / -?x",
]


def both_ways(query, monkeypatch):
    answers = []
    for few in (0, 10**9):
        monkeypatch.setattr("app.sparql.expressions.evaluation.FEW_ROWS", few)
        answers.append(rows(query))
    assert answers[0]
    assert [pair for pair in zip(*answers, strict=True) if pair[0] != pair[1]] == []


@pytest.mark.parametrize("expression", BINARY)
def test_two_operands(expression, monkeypatch):
    both_ways(
        f"SELECT * {{ VALUES ?x {{ {TERMS} }} VALUES ?y {{ {TERMS} }} BIND({expression} AS ?z) }}",
        monkeypatch,
    )


@pytest.mark.parametrize("expression", UNARY)
@pytest.mark.parametrize("terms", [TERMS, '"ab" "b"', "UNDEF UNDEF"], ids=["mixed", "strings", "unbound"])
def test_one_operand(expression, terms, monkeypatch):
    both_ways(f"SELECT * {{ VALUES ?x {{ {terms} }} BIND({expression} AS ?z) }}", monkeypatch)


@pytest.mark.parametrize("terms", [TERMS, "3 0.5 -1 0.50 10", "1e1 -2e0 2e0", MOMENTS, OTHERS], ids=range(5))
@pytest.mark.parametrize("key", ["?x", "DESC(?x)", "(?x * 2)", "(?x > 1)", "STR(?x)"])
def test_order(terms, key, monkeypatch):
    both_ways(f"SELECT * {{ VALUES ?x {{ {terms} }} }} ORDER BY {key}", monkeypatch)


@pytest.mark.parametrize("function", ["SUM", "AVG", "MIN", "MAX"])
def test_set_functions(function, monkeypatch):
    pairs = f"VALUES ?x {{ {NUMBERS} }} VALUES ?y {{ {NUMBERS} UNDEF }} VALUES ?n {{ 1 2 }}"
    both_ways(
        f"SELECT ?x ?y ({function}(IF(?n = 1, ?x, ?y)) AS ?z) {{ {pairs} }} GROUP BY ?x ?y", monkeypatch
    )
