"""The row to explain, as a request or the command line gives it."""

from collections.abc import Mapping, Sequence

from app.results import Format, ResultFormatError
from app.results.reading import Bindings, read
from app.sparql import QueryError, QuerySyntaxError
from app.sparql.parser.terms import TermParser
from app.sparql.source import Term

_EXAMPLE = '{"x": {"type": "uri", "value": "http://example.org/x"}}'


def read_bindings(document: str | None) -> dict[str, Term]:
    """One row of SPARQL JSON results."""
    if not document:
        return {}
    try:
        found = read(b'{"head": {}, "results": {"bindings": [%b]}}' % document.encode(), Format.JSON)
    except ResultFormatError:
        found = False
    if not isinstance(found, Bindings) or len(found.rows) != 1:
        raise QueryError(f"bindings must be one row of SPARQL JSON results, such as {_EXAMPLE}.")
    return found.rows[0]


def read_flags(flags: Sequence[str], prefixes: Mapping[str, str], base: str | None) -> dict[str, Term]:
    """Each is `NAME=TERM`, with the term as a query would write it, or a blank node as results show it."""
    found = {}
    for flag in flags:
        name, _, text = (part.strip() for part in flag.partition("="))
        if not name or not text:
            raise QueryError(f"--bind cannot be {flag!r}: write it as NAME=TERM, such as x=<urn:x>.")
        try:
            found[name.lstrip("?$")] = text if text.startswith("_:") else _term(text, prefixes, base)
        except QuerySyntaxError as error:
            raise QueryError(f"--bind cannot be {flag!r}: {error.reason}.") from None
    return found


def _term(text: str, prefixes: Mapping[str, str], base: str | None) -> Term:
    if text.startswith(("http://", "https://")):
        text = f"<{text}>"
    parser = TermParser(text, base)
    parser.prefixes |= prefixes
    term = parser.constant("<an IRI>, a prefixed name or a literal")
    if parser.token:
        parser.expected("nothing after the term")
    return term
