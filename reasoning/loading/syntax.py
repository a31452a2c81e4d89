"""The syntaxes that Scops reads, and how a document's is told."""

import re
from enum import Enum
from pathlib import PurePath


class Syntax(Enum):
    """Each member holds its name, its media type and its extensions."""

    RDF_XML = "RDF/XML", "application/rdf+xml", (".rdf", ".owl", ".rdfs")
    TURTLE = "Turtle", "text/turtle", (".ttl", ".turtle", ".n3")
    N_TRIPLES = "N-Triples", "application/n-triples", (".nt", ".ntriples")
    N_QUADS = "N-Quads", "application/n-quads", (".nq", ".nquads")
    TRIG = "TriG", "application/trig", (".trig",)
    JSON_LD = "JSON-LD", "application/ld+json", (".jsonld",)
    OWL_XML = "OWL/XML", "application/owl+xml", (".owx",)
    FUNCTIONAL = "OWL functional syntax", "text/owl-functional", (".ofn", ".fss")
    MANCHESTER = "Manchester syntax", "text/owl-manchester", (".omn",)
    OBO = "OBO", "text/obo", (".obo",)

    def __init__(self, title: str, media_type: str, extensions: tuple[str, ...]) -> None:
        self.title = title
        self.media_type = media_type
        self.extensions = extensions


COMPRESSED = (".gz", ".bz2")

_COMMENTS = re.compile(r"(?:\s++|[#!][^\n]*+)*+")
_XML_PROLOG = re.compile(
    r"""(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>"']|"[^"]*"|'[^']*')*+(?:\[.*?\]\s*)?>)*+""", re.DOTALL
)
_XML_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)((?:\s+[\w.:-]+\s*=\s*(?:\"[^\"]*\"|'[^']*'))*)\s*/?>")
_NODE = r"(?:<[^<>\s]*>|_:\S+)"
_STATEMENT = rf'{_NODE}[ \t]*{_NODE}[ \t]*(?:{_NODE}|"(?:[^"\\\n]|\\.)*+"(?:@[\w-]+|\^\^{_NODE})?)[ \t]*'
_OPENINGS = (
    (re.compile(r"(?:Prefix|Ontology)\s*\("), Syntax.FUNCTIONAL),
    (re.compile(r"(?:Prefix|Ontology|Class|ObjectProperty|Individual):(?:\s|$)"), Syntax.MANCHESTER),
    (re.compile(r"(?:format-version|data-version|ontology):\s|\[(?:Term|Typedef)\]"), Syntax.OBO),
    (re.compile(r'(?:\[\s*)?\{\s*["}]'), Syntax.JSON_LD),
    (re.compile(rf"{_STATEMENT}\."), Syntax.N_TRIPLES),
    (re.compile(rf"{_STATEMENT}{_NODE}[ \t]*\."), Syntax.N_QUADS),
    (
        re.compile(r"@prefix|@base|(?i:prefix\s+\S*:|base\s*<|graph\s+<)|<[^<>\s]*>\s+(?:<\w+:|a\s)"),
        Syntax.TURTLE,
    ),
)


def by_name(name: str) -> Syntax | None:
    """The syntax that a file's extension claims, compression aside."""
    path = PurePath(name.lower())
    if path.suffix in COMPRESSED:
        path = PurePath(path.stem)
    if path.name.endswith(".owl.xml"):
        return Syntax.OWL_XML
    return next((syntax for syntax in Syntax if path.suffix in syntax.extensions), None)


def by_content(head: str) -> Syntax | None:
    """The syntax that the start of a document shows, if it shows one."""
    if root := _XML_ROOT.match(head, _end_of(_XML_PROLOG, head)):
        name, attributes = root.groups()
        if name == "Ontology" and "xmlns" in attributes and not re.search(r":about\s*=", attributes):
            return Syntax.OWL_XML
        if name == "RDF" or (name != "html" and "22-rdf-syntax-ns#" in attributes):
            return Syntax.RDF_XML
    start = _end_of(_COMMENTS, head)
    return next((syntax for opening, syntax in _OPENINGS if opening.match(head, start)), None)


def candidates(name: str, head: str) -> tuple[Syntax, ...]:
    """The syntaxes to try in turn. If all fail, the one that got furthest has its error reported."""
    claimed, shown = by_name(name), by_content(head)
    if shown is None and re.match(r"\s*<(?:\?xml|!--|!DOCTYPE)", head):
        return (Syntax.OWL_XML if claimed is Syntax.OWL_XML else Syntax.RDF_XML,)
    if shown is None and claimed is Syntax.RDF_XML and not re.match(r"\s*<[\w:.-]+(?:\s|$)", head):
        shown = Syntax.TURTLE
    match shown or claimed:
        case None:
            return ()
        case Syntax.N_QUADS:
            return (Syntax.N_QUADS,)
        case Syntax.TURTLE | Syntax.TRIG:
            return (Syntax.TRIG if claimed is Syntax.TRIG else Syntax.TURTLE,)
        case Syntax.N_TRIPLES:
            # A first line that is a plain triple fits the whole family.
            first = Syntax.N_QUADS if claimed is Syntax.N_QUADS else Syntax.N_TRIPLES
            return (first, Syntax.TRIG if claimed is Syntax.TRIG else Syntax.TURTLE)
        case syntax:
            return (syntax,)


def is_web_page(head: str) -> bool:
    return re.match(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+)?html\b", head, re.IGNORECASE) is not None


def _end_of(skipped: re.Pattern[str], head: str) -> int:
    found = skipped.match(head)
    return found.end() if found else 0
