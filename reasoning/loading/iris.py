"""Checking, mending and resolving IRIs."""

import re
from urllib.parse import quote

import pyoxigraph

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_FORBIDDEN = re.compile(r'[\x00-\x20<>"{}|^`\\]')


def is_absolute(iri: str) -> bool:
    return _SCHEME.match(iri) is not None


def iri_fault(iri: str) -> str | None:
    """Why RDF's syntaxes cannot write this IRI, if they cannot."""
    if forbidden := _FORBIDDEN.search(iri):
        return f"the IRI <{iri}> holds {forbidden[0]!r}; write it as {quote(forbidden[0])}"
    if not is_absolute(iri):
        return f"the IRI <{iri}> is not absolute"
    return None


def escaped(iri: str) -> str:
    """With the characters that no IRI may hold, such as spaces, percent-encoded."""
    return _FORBIDDEN.sub(lambda forbidden: quote(forbidden[0]), iri)


def resolve(reference: str, base: str) -> str:
    """The IRI that a reference free of forbidden characters stands for."""
    if is_absolute(reference):
        return reference
    if not reference or reference.startswith("#"):
        return base.partition("#")[0] + reference
    # urljoin knows only some schemes and drops an empty fragment, so the Turtle parser resolves it.
    statement = f"<{reference}> a <{reference}> ."
    (quad,) = pyoxigraph.parse(statement, pyoxigraph.RdfFormat.TURTLE, base_iri=base, lenient=True)
    return str(quad.subject)[1:-1]
