import subprocess
import sys
from contextlib import suppress
from random import Random

import pytest

from app.sparql import QueryError, QuerySyntaxError, algebra, evaluate, parse_query
from app.sparql.iris import resolve
from app.sparql.parser.tokens import MAX_NESTING
from app.sparql.source import TriplePattern
from reasoning.atoms import Variable
from reasoning.errors import ScopsError
from tests.app.sparql.generated import Writer, random_trig
from tests.app.sparql.sources import PREFIXES, rows, source


@pytest.mark.parametrize(
    ("text", "line", "column", "reason"),
    [
        ("", 1, 1, "found the end of the text"),
        ("SELECT * {\n  ?s ex:p ?o }", 2, 6, "'ex:' is not declared"),
        ("SELECT * {\r\n?s ?p ?o\r\n?a ?b ?c }", 3, 1, "expected '.' or '}'"),
        ('ASK { ?s ?p "open }', 1, 13, "never closed"),
        ("ASK { ?s <a b> ?o }", 1, 10, "holds no space"),
        (r'ASK { FILTER REGEX(?s, "\d") }', 1, 24, "not a legal escape"),
        ("ASK { FILTER STRLEN(1, 2) }", 1, 14, "takes 1 argument, not 2"),
        ("ASK { FILTER(COUNT(*) > 1) }", 1, 14, "only in SELECT, HAVING or ORDER BY"),
        ("SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }", 1, 8, "?s is not grouped"),
        ("ASK { ?s ?p ?o BIND(1 AS ?o) }", 1, 26, "?o is already in use"),
        ("ASK { ?s ?p \u201cx\u201d }", 1, 13, "U+201C"),
        ("INSERT DATA { }", 1, 1, "an update"),
        ("ASK { } LIMIT -1", 1, 15, "a whole number"),
    ],
)
def test_an_error_names_cause_and_place(text, line, column, reason):
    with pytest.raises(QuerySyntaxError) as caught:
        parse_query(text)
    assert (caught.value.line, caught.value.column) == (line, column)
    assert reason in str(caught.value)


def test_a_basic_graph_pattern_stays_whole_and_in_order():
    group = parse_query("ASK { ?z <c> [ <b> 01 ] FILTER(?z) ?a ^<d>/<e> ?z }").pattern
    (step,) = group.steps
    z, one = Variable("z"), '"01"^^<http://www.w3.org/2001/XMLSchema#integer>'
    first, second = step.right.triples[0].object, step.right.triples[2].subject
    assert first[:2] == second[:2] == "_:" and first != second
    assert step.right == algebra.Bgp(
        (
            TriplePattern(z, "<c>", first),
            TriplePattern(first, "<b>", one),
            TriplePattern(second, "<d>", Variable("a")),
            TriplePattern(second, "<e>", z),
        )
    )


@pytest.mark.parametrize(
    ("reference", "resolved"),
    [
        ("#", "app://h/a/b?q#"),
        ("../../c", "app://h/c"),
        ("./", "app://h/a/"),
        ("//g/x", "app://g/x"),
        ("?r", "app://h/a/b?r"),
    ],
)
def test_relative_iris_resolve_under_any_scheme(reference, resolved):
    assert resolve(reference, "app://h/a/b?q#f") == resolved


def test_an_escaped_backslash_does_not_start_a_code_point():
    assert rows(r'SELECT ("\\u0041\u0022" AS ?\u0078) {}') == [('"\\u0041""',)]


@pytest.mark.parametrize(
    ("before", "opening", "middle", "closing", "after"),
    [
        ("", "{", "", "}", ""),
        ("", "OPTIONAL { BIND(1 AS ?x) ", "", "}", ""),
        ("", "FILTER EXISTS { ", "", "}", ""),
        ("", "{ SELECT DISTINCT * ", "{}", " LIMIT 1 }", ""),
        ("FILTER", "(1 || 1 && 1 = 1 + 1 * -", "1", ")", ""),
        ("?s ", "(", ":p", ")*", " ?o"),
        ("?s :p ", "[ :p ", "1", "]", ""),
    ],
)
def test_nesting_works_up_to_its_limit(before, opening, middle, closing, after, engine):
    def nested(depth):
        inside = opening * depth + middle + closing * depth
        return f"SELECT * {{ {before}{inside}{after} }}"

    assert len(rows(nested(MAX_NESTING - 2))) <= 1
    with pytest.raises(QuerySyntaxError, match=f"more than {MAX_NESTING} deep"):
        parse_query(PREFIXES + nested(5000))


def test_an_unknown_function_is_named():
    with pytest.raises(QueryError, match="<http://e/f> is not known"):
        rows("SELECT (:f(1) AS ?x) {}")


def test_damaged_queries_are_answered_or_refused():
    random, answered = Random(1), 0
    data = source(random_trig(random))
    for _ in range(1500):
        text = Writer(random).query()
        start, other = random.randrange(len(text)), random.randrange(len(text))
        inserted = random.choice(["", text[other : other + 6], random.choice("\"'\\<>@^_:.\0\ud800é#")])
        with suppress(ScopsError):
            evaluate(
                parse_query(PREFIXES + text[:start] + inserted + text[start + random.randrange(4) :]), data
            )
            answered += 1
    assert 100 < answered < 1400


def test_the_language_does_not_import_rdflib():
    code = "import sys, app.sparql, app.results; print('rdflib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
