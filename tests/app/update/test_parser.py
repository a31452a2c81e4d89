import pytest

from app.sparql import QuerySyntaxError
from app.update.parser import parse_update


@pytest.mark.parametrize(
    ("text", "column", "reason"),
    [
        ("INSERT DATA { <s> <p> ?o }", 23, "cannot hold a variable"),
        ("INSERT DATA { <s> <p> <o> . 1 <p> <o> }", 29, "literal cannot be a subject"),
        ("INSERT DATA { <s> <p>/<q> <o> }", 22, "expected an object"),
        ("INSERT DATA { <s> <p> <o> <s> <p> <o> }", 27, "expected '.' or '}'"),
        ("DELETE DATA { <s> <p> (1) }", 23, "blank node"),
        ("DELETE { ?s <p> _:o } WHERE {}", 17, "blank node"),
        ("INSERT DATA { _:a <p> 1 } ; INSERT DATA { _:a <p> 2 }", 43, "another operation"),
        ("WITH <g> INSERT DATA {}", 17, "expected '{'"),
        ("WITH <g> WHERE {}", 10, "DELETE or INSERT"),
        ("INSERT {} DELETE {} WHERE {}", 11, "expected WHERE"),
        ("CLEAR <g>", 7, "GRAPH, DEFAULT, NAMED or ALL"),
        ("DROP ALL DROP ALL", 10, "';' or the end"),
        ("ASK {}", 1, "starts a query"),
    ],
)
def test_an_error_has_its_place_and_cause(text, column, reason):
    with pytest.raises(QuerySyntaxError, match=reason) as raised:
        parse_update(text)
    assert (raised.value.line, raised.value.column) == (1, column)


def test_any_start_of_an_update_parses_or_gives_a_syntax_error():
    text = (
        "PREFIX : <urn:> WITH :g DELETE { ?s :p () GRAPH ?g { ?s :p 1 } . } INSERT { [] :p (?s) } "
        "USING NAMED :h WHERE { ?s :p ?o } ; LOAD SILENT :d INTO GRAPH :g ; MOVE DEFAULT TO GRAPH :g ; "
        "DELETE WHERE { ?s :p 2 }"
    )
    counts = set()
    for end in range(len(text) + 1):
        try:
            counts.add(len(parse_update(text[:end])))
        except QuerySyntaxError as error:
            assert error.column <= end + 1
    assert counts == {0, 1, 2, 3, 4}
