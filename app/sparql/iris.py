"""Resolves relative IRIs by RFC 3986. `urljoin` does so only for schemes it knows, and drops an empty `#`."""

import re

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_PARTS = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", re.DOTALL)
FORBIDDEN = re.compile(r'[\x00-\x20<>"{}|^`\\]')
"""Finds a character that no IRI holds."""


def is_absolute(iri: str) -> bool:
    return _SCHEME.match(iri) is not None


def resolve(reference: str, base: str | None) -> str:
    """With no base, a relative reference stays as it is."""
    if not base or is_absolute(reference):
        return reference
    _, authority, path, query, fragment = _split(reference)
    scheme, base_authority, base_path, base_query, _ = _split(base)
    if not authority:
        authority = base_authority
        if not path:
            return scheme + authority + base_path + (query or base_query) + fragment
        if not path.startswith("/"):
            folder = base_path[: base_path.rfind("/") + 1]
            path = (folder or ("/" if authority else "")) + path
    return scheme + authority + _without_dots(path) + query + fragment


def _split(iri: str) -> tuple[str, ...]:
    parts: tuple[str, ...] = _PARTS.findall(iri)[0]
    return parts


def _without_dots(path: str) -> str:
    root = "/" if path.startswith("/") else ""
    segments = path[len(root) :].split("/")
    kept: list[str] = []
    for segment in segments:
        if segment == "..":
            del kept[-1:]
        elif segment != ".":
            kept.append(segment)
    if segments[-1] in (".", ".."):
        kept.append("")
    return root + "/".join(kept)
