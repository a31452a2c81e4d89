"""The W3C suites for SPARQL 1.0 and 1.1 queries, their syntax and their result formats."""

import csv
import io

import pytest

from app.results import Format, write
from app.sparql import QuerySyntaxError, evaluate, parse_query
from reasoning.loading import LoadOptions, load
from tests.app.sparql.sources import LocalServices, SimpleSource
from tests.w3c.answers import assert_answers_case, assert_same, expected_answer, parse_answer
from tests.w3c.manifest import Node, cases

CASES = cases(
    "sparql10/manifest-syntax.ttl",
    "sparql10/manifest-evaluation.ttl",
    "sparql11/manifest-sparql11-query.ttl",
    "sparql11/manifest-sparql11-results.ttl",
    "sparql11/manifest-sparql11-fed.ttl",
)
KINDS = {
    "legal": ("PositiveSyntaxTest", "PositiveSyntaxTest11"),
    "illegal": ("NegativeSyntaxTest", "NegativeSyntaxTest11"),
    "evaluation": ("QueryEvaluationTest",),
    "csv": ("CSVResultFormatTest",),
}
_RESPELLED = (
    "the expected file spells a double of the data differently, and RDF 1.1 Concepts (3.3) makes that "
    "another term, which no pattern can match"
)
EXCEPTIONS = dict.fromkeys(["sparql11/cast/cast-decimal", "sparql11/csv-tsv-res/tsv03"], _RESPELLED)


def each(kind):
    return pytest.mark.parametrize(
        "case",
        [
            pytest.param(
                case,
                id=case.name,
                marks=[pytest.mark.xfail(reason=EXCEPTIONS[case.name])] if case.name in EXCEPTIONS else [],
            )
            for case in CASES
            if case.kind in KINDS[kind]
        ],
    )


def parsed(case):
    return parse_query(case.query_text, base=case.query.as_uri())


def loaded(paths, graphs=()):
    return SimpleSource.of(load(paths, LoadOptions(offline=True, graphs=tuple(graphs))))


def answered(case, query):
    graphs = dict(case.graph_data)
    if query.dataset:  # these tests expect the files that FROM names to be at hand
        graphs |= {iri: Node(f"<{iri}>", {}).path for iri in query.dataset.default + query.dataset.named}
    services = LocalServices({iri: loaded(paths) for iri, paths in case.service_data.items()})
    return evaluate(query, loaded(case.data, graphs.items()), services=services)


def test_every_entry_is_run():
    assert {case.kind for case in CASES} == {kind for kinds in KINDS.values() for kind in kinds}


@each("legal")
def test_legal_syntax(case):
    assert parsed(case).form in case.query_text.upper()


@each("illegal")
def test_illegal_syntax(case):
    with pytest.raises(QuerySyntaxError):
        parsed(case)


@each("evaluation")
def test_evaluation(case, engine):
    query = parsed(case)
    result = answered(case, query)
    for format in Format.for_form(query.form):
        if format is not Format.CSV:
            assert_answers_case(parse_answer(b"".join(write(result, format)), format), case, query)


@pytest.mark.parametrize(
    "case", [case for case in CASES if case.name in EXCEPTIONS], ids=lambda case: case.name
)
def test_exceptions_differ_in_spelling_only(case):
    result = answered(case, parsed(case))
    actual = parse_answer(b"".join(write(result, Format.TSV)), Format.TSV)
    assert_same(actual, expected_answer(case.result), by_value=result.variables)


@each("csv")
def test_csv(case, engine):
    def table(document):
        reader = csv.DictReader(io.StringIO(document.decode(), newline=""))
        return reader.fieldnames, [{name: cell for name, cell in row.items() if cell} for row in reader]

    ours = table(b"".join(write(answered(case, parsed(case)), Format.CSV)))
    theirs = table(case.result.read_bytes())
    assert ours[0] == theirs[0]
    assert_same(ours[1], theirs[1], ordered=True)
