import pytest

from app.results import Format, ResultFormatError, read


def with_term(term):
    return b'{"head": {"vars": ["x"]}, "results": {"bindings": [{"x": %s}]}}' % term


def test_older_and_redundant_spellings():
    typed = b'{"type": "typed-literal", "value": "a", "datatype": "http://www.w3.org/2001/XMLSchema#string"}'
    assert read(with_term(typed), Format.JSON).rows == [{"x": '"a"'}]
    tagged = b'{"type": "literal", "value": "a", "xml:lang": "en-GB"}'
    assert read(with_term(tagged), Format.JSON).rows == [{"x": '"a"@en-gb'}]


@pytest.mark.parametrize(
    ("document", "format", "reason"),
    [
        (b"<html>", Format.JSON, "line 1 column 1"),
        (b"[]", Format.JSON, "wrong structure"),
        (b'{"head": {}}', Format.JSON, "'results' is missing"),
        (with_term(b'{"type": "uri", "value": 1}'), Format.JSON, "wrong structure"),
        (with_term(b'{"type": "triple", "value": ""}'), Format.JSON, "not a type of term"),
        (with_term(rb'{"type": "literal", "value": "\ud800"}'), Format.JSON, "surrogate"),
        (b"<sparql>", Format.XML, "line 1"),
        (b"<html/>", Format.XML, "'results' is missing"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', Format.XML, "DOCTYPE"),
        (b"x\r\n", Format.CSV, "JSON or XML"),
    ],
)
def test_a_bad_document(document, format, reason):
    with pytest.raises(ResultFormatError, match=reason):
        read(document, format)
