"""The names that users and clients have for the result formats."""

from app.results.formats import Format

_ALIASES = {
    "xml": Format.RDF_XML,
    "rdf+xml": Format.RDF_XML,
    "rdf xml": Format.RDF_XML,  # the plus sign, left unescaped in a URL
    "json": Format.JSON_LD,
    "json-ld": Format.JSON_LD,
    "n3": Format.TURTLE,
    "n-triples": Format.N_TRIPLES,
    "n-quads": Format.N_QUADS,
}


def formats_named(name: str) -> list[Format]:
    """By name, extension or media type. `json` and `xml` each name one format for rows and one for graphs."""
    name = name.partition(";")[0].strip().lower()
    return [
        format
        for format in Format
        if name in (format.value, format.extension[1:])
        or name.replace(" ", "+") in format.media_types
        or _ALIASES.get(name) is format
    ]
