"""What is written reads back the same, through an independent parser."""

import csv
import io

import pytest

from app.results import Format, ResultFormatError, read, write
from app.sparql import evaluate, parse_query
from reasoning.terms import split_literal
from tests.app.sparql.sources import source_of
from tests.w3c.answers import assert_same, parse_answer

TEXTS = ["", " ", 'a "b", c', "\\n\\", "\t\r\n", "<a>&amp;]]>", "é😀\u2028", '"@en', '"^^<x>', "{0}$1"]
OBJECTS = [
    *(f'"{text}"{suffix}' for text in TEXTS for suffix in ("", "@en-gb", "^^<http://e/t?a&b>")),
    "<http://e/o?a=1,2&b='é'>",
    "_:1",
]


def answer(query, objects=OBJECTS, predicate="<http://e/a&b#1p>"):
    subjects = ["<http://e/s>", "_:1"]
    triples = [(subjects[at % 2], predicate, term) for at, term in enumerate(objects)]
    return evaluate(parse_query(query), source_of({None: triples}))


def query_for(format):
    if format.for_graphs:
        return "CONSTRUCT WHERE { ?s ?p ?o }"
    return "SELECT ?never ?s ?o ?none { { ?s ?p ?o } UNION {} }"


def as_rows(result):
    names = getattr(result, "variables", "spo")
    return [{name: term for name, term in zip(names, row, strict=True) if term} for row in result.texts()]


@pytest.mark.parametrize("format", [format for format in Format if format is not Format.CSV])
@pytest.mark.parametrize("objects", [OBJECTS, OBJECTS[:1], []], ids=len)
def test_round_trip(format, objects, engine, monkeypatch):
    monkeypatch.setattr("app.results.rows.BATCH_ROWS", 7)
    result = answer(query_for(format), objects)
    document = b"".join(write(result, format))
    assert_same(parse_answer(document, format), as_rows(result))
    if format in (Format.JSON, Format.XML):
        assert read(document, format).rows == as_rows(result)


def test_csv(engine):
    result = answer("SELECT ?o ?none { ?s ?p ?o FILTER isLiteral(?o) }")
    table = list(csv.reader(io.StringIO(b"".join(write(result, Format.CSV)).decode(), newline="")))
    assert table == [["o", "none"], *([split_literal(term)[0], ""] for term, _ in result.texts())]


@pytest.mark.parametrize("format", [Format.JSON, Format.XML])
def test_booleans_and_rows_without_variables(format, engine):
    assert read(b"".join(write(answer("ASK {}"), format)), format) is True
    assert read(b"".join(write(answer("ASK { FILTER(false) }"), format)), format) is False
    assert read(b"".join(write(answer("SELECT * { {} UNION {} }"), format)), format).rows == [{}, {}]


def test_a_large_result_comes_in_pieces(monkeypatch):
    monkeypatch.setattr("app.results.rows.FEW_ROWS", 100)
    monkeypatch.setattr("app.results.rows.BATCH_ROWS", 500)
    pieces = write(answer("SELECT ?o { ?s ?p ?o }", [f'"{n}"' for n in range(1200)]), Format.TSV)
    assert [piece.count(b"\n") for piece in pieces] == [501, 500, 200]


@pytest.mark.parametrize("format", [format for format in Format if format is not Format.CSV])
def test_control_characters(format, engine):
    result = answer(query_for(format), ['"a\0\x0b"'])
    if format in (Format.XML, Format.RDF_XML):
        with pytest.raises(ResultFormatError, match=r"U\+0000"):
            write(result, format)
    else:
        assert_same(parse_answer(b"".join(write(result, format)), format), as_rows(result))


def test_a_predicate_that_rdf_xml_cannot_name():
    with pytest.raises(ResultFormatError, match="<http://e/1>"):
        write(answer("CONSTRUCT WHERE { ?s ?p ?o }", predicate="<http://e/1>"), Format.RDF_XML)


def test_a_format_for_another_form():
    with pytest.raises(ResultFormatError, match="json, xml, csv, tsv"):
        write(answer("ASK {}"), Format("turtle"))
