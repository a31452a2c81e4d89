"""The result formats, with their media types and file extensions."""

from enum import StrEnum
from typing import Self


class Format(StrEnum):
    """The value is the name that users type. Each kind of result has its default format first."""

    media_types: tuple[str, ...]
    """The registered one, then others that clients ask for it by."""
    extension: str
    for_graphs: bool
    """True for the formats of CONSTRUCT and DESCRIBE, false for those of SELECT and ASK."""

    JSON = "json", ".srj", False, "application/sparql-results+json application/json"
    XML = "xml", ".srx", False, "application/sparql-results+xml application/xml text/xml"
    CSV = "csv", ".csv", False, "text/csv"
    TSV = "tsv", ".tsv", False, "text/tab-separated-values"
    TURTLE = "turtle", ".ttl", True, "text/turtle application/x-turtle application/turtle text/n3"
    N_TRIPLES = "ntriples", ".nt", True, "application/n-triples text/plain"
    RDF_XML = "rdfxml", ".rdf", True, "application/rdf+xml application/xml text/xml"
    JSON_LD = "jsonld", ".jsonld", True, "application/ld+json application/json"
    N_QUADS = "nquads", ".nq", True, "application/n-quads"
    TRIG = "trig", ".trig", True, "application/trig"

    def __new__(cls, name: str, extension: str = "", for_graphs: bool = False, media_types: str = "") -> Self:
        member = str.__new__(cls, name)
        member._value_ = name
        member.extension, member.for_graphs = extension, for_graphs
        member.media_types = tuple(media_types.split())
        return member

    @property
    def media_type(self) -> str:
        return self.media_types[0]

    @property
    def content_type(self) -> str:
        """The media type with its charset, where it needs one."""
        return self.media_type + ("; charset=utf-8" if self.media_type.startswith("text/") else "")

    @classmethod
    def for_form(cls, form: str) -> tuple["Format", ...]:
        """The formats that can hold the result of a query of this form, the default first."""
        return tuple(member for member in cls if member.for_graphs == (form in ("CONSTRUCT", "DESCRIBE")))
