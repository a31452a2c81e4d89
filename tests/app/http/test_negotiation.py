import pytest

from app.http.errors import ProtocolError
from app.http.negotiation import accepts_gzip, negotiate
from app.results import Format

JSON, XML = Format.JSON.media_type, Format.XML.media_type


@pytest.mark.parametrize(
    ("accept", "for_rows", "for_graphs"),
    [
        ("", JSON, "text/turtle"),
        ("*/*", JSON, "text/turtle"),
        ("text/*", "text/csv", "text/turtle"),
        ("application/*", JSON, "application/n-triples"),
        ("application/json, text/plain, */*", "application/json", "application/json"),
        (f"application/rdf+xml, {XML}, {JSON}", XML, "application/rdf+xml"),
        (f"{JSON};q=0.2, text/csv;q=0.8, text/turtle;q=.1, application/trig", "text/csv", "application/trig"),
        (f"*/*, {JSON};q=0, text/turtle;q=0", XML, "application/n-triples"),
        ("*/*, text/csv, application/ld+json", "text/csv", "application/ld+json"),
        ("TEXT/CSV; charset=utf-8 ; Q=0.5, Text/Turtle", "text/csv", "text/turtle"),
        ("text/html, image/gif, *; q=.2", JSON, "text/turtle"),
        ("text/html,application/xml;q=0.9,*/*;q=0.8", "application/xml", "application/xml"),
        (",,text/csv;q=high;;,text/n3;q=", "text/csv", "text/n3"),
    ],
)
def test_accept(accept, for_rows, for_graphs):
    assert negotiate("SELECT", [], accept).media_type == for_rows
    assert negotiate("CONSTRUCT", [], accept).media_type == for_graphs


@pytest.mark.parametrize("accept", ["image/png", "text/turtle", "*/*;q=0"])
def test_nothing_acceptable(accept):
    with pytest.raises(ProtocolError, match="Accept one of") as raised:
        negotiate("ASK", [], accept)
    assert raised.value.status == 406


@pytest.mark.parametrize(
    ("form", "name", "format"),
    [
        ("SELECT", "xml", Format.XML),
        ("DESCRIBE", "xml", Format.RDF_XML),
        ("DESCRIBE", "json-ld", Format.JSON_LD),
        ("DESCRIBE", "nt", Format.N_TRIPLES),
        ("ASK", "application/sparql-results json", Format.JSON),
        ("SELECT", "turtle", Format.TSV),
    ],
)
def test_a_named_format_wins_if_it_suits(form, name, format):
    assert negotiate(form, [name], "text/tab-separated-values").format is format


def test_gzip():
    assert all(map(accepts_gzip, ["gzip", "br, GZIP;q=0.5", "*"]))
    assert not any(map(accepts_gzip, ["", "identity", "gzip;q=0, *"]))
