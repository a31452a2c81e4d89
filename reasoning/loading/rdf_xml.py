"""Reading RDF/XML.

pyoxigraph is fast but no full XML parser: it misreads DTDs, expands entities without limit and takes a
truncated file for a whole one. So expat reads the DTD, and pyoxigraph gets the body directly only where
that is safe. Any other file is first rewritten by expat into the plainest XML that means the same.
"""

import contextlib
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from xml.parsers import expat

from reasoning.loading import iris, oxigraph
from reasoning.loading.blocks import Block
from reasoning.loading.syntax import Syntax
from reasoning.loading.text import plain_line_ends
from reasoning.loading.vocabulary import RDF
from reasoning.loading.xml_events import feed, new_parser, without_declaration

_PLAIN_ENTITY = re.compile(r"""[^\s<>&"'%]{0,256}""")
_IRI_ATTRIBUTES = ("about", "resource", "datatype", "ID")
_ONCE_UNQUALIFIED = ("about", "resource", "ID", "parseType", "type")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_IN_ATTRIBUTE = _IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


@dataclass(frozen=True)
class _Prolog:
    entities: dict[str, str]
    root: str
    root_offset: int


class _Role(Enum):
    """What an element stands for. Nodes and properties alternate."""

    NODE = auto()
    PROPERTY = auto()
    LITERAL = auto()


class _NotPlain(Exception):
    """The document needs a full XML parser."""


def read_rdf_xml(
    chunks: oxigraph.Chunks, base: str, warn: Callable[[str], None]
) -> tuple[Block, dict[str, str]]:
    def body() -> Iterator[bytes]:
        return without_declaration(plain_line_ends(chunks()))

    with contextlib.suppress(_NotPlain):
        if parsed := oxigraph.try_parse(_direct(body()), Syntax.RDF_XML, base):
            return parsed
    mended: dict[str, int] = {}
    parsed = oxigraph.parse(lambda: _Rewriter(mended).run(body()), Syntax.RDF_XML, base)
    if mended:
        iri, line = next(iter(mended.items()))
        warn(f"characters that no IRI may hold were percent-encoded, first in <{iri}> on line {line}")
    return parsed


def _direct(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The document with a DTD that pyoxigraph reads rightly. Raises `_NotPlain`, possibly at the very end."""
    head = next(chunks, b"")
    prolog = _prolog(head)
    declarations = "".join(f'<!ENTITY {name} "{value}">' for name, value in prolog.entities.items())
    if declarations:
        yield f"<!DOCTYPE {prolog.root} [{declarations}]>".encode()
    tail = b""
    for chunk in itertools.chain([head[prolog.root_offset :]], chunks):
        if b"<!DOCTYPE" in (tail[-8:] + chunk).upper():
            raise _NotPlain
        yield chunk
        tail = (tail + chunk[-4096:])[-4096:]
    if not re.search(
        rb"</%s\s*>\s*(?:<!--(?:(?!-->).)*-->\s*)*\Z" % re.escape(prolog.root.encode()), tail, re.S
    ):
        raise _NotPlain


def _prolog(head: bytes) -> _Prolog:
    parser = new_parser()
    entities: dict[str, str] = {}
    found: list[_Prolog] = []

    def declare(name: str, is_parameter: int, value: str | None, *_: str | None) -> None:
        if is_parameter or value is None or not _PLAIN_ENTITY.fullmatch(value):
            raise _NotPlain
        entities.setdefault(name, value)

    def refuse(*_: object) -> None:
        raise _NotPlain

    def start(name: str, attributes: dict[str, str]) -> None:
        found.append(_Prolog(entities, name, parser.CurrentByteIndex))
        raise StopIteration

    parser.EntityDeclHandler = declare
    parser.AttlistDeclHandler = refuse
    parser.StartElementHandler = start
    with contextlib.suppress(StopIteration, expat.ExpatError):
        parser.Parse(head)
    if not found:
        raise _NotPlain
    return found[0]


class _Rewriter:
    """Writes a document again without DTD, entities or comments, each element on the line where it was."""

    def __init__(self, mended: dict[str, int]) -> None:
        self._mended = mended
        self._parser = new_parser()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text
        self._written: list[str] = []
        self._line = 1
        self._rdf_prefix = "rdf"
        self._expected = [_Role.NODE]

    def run(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for _ in feed(self._parser, chunks):
            yield "".join(self._written).encode()
            self._written.clear()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        role = self._expected[-1]
        behind = 0
        if role is not _Role.LITERAL:
            attributes = self._tidy(attributes)
            behind = max(0, self._parser.CurrentLineNumber - self._line)
        rdf = self._rdf_prefix
        if role is _Role.NODE and f"{rdf}:ID" in attributes and f"{rdf}:about" not in attributes:
            attributes[f"{rdf}:about"] = "#" + attributes.pop(f"{rdf}:ID")  # which need not be an XML name
        match role, attributes.get(f"{rdf}:parseType"):
            case _Role.NODE, _:
                is_root = len(self._expected) == 1 and name.rpartition(":")[2] == "RDF"
                self._expected.append(_Role.NODE if is_root else _Role.PROPERTY)
            case _Role.PROPERTY, None | "Collection":
                self._expected.append(_Role.NODE)
            case _Role.PROPERTY, "Resource":
                self._expected.append(_Role.PROPERTY)
            case _:
                self._expected.append(_Role.LITERAL)
        written = "".join(f' {key}="{value.translate(_IN_ATTRIBUTE)}"' for key, value in attributes.items())
        self._line += behind
        self._written.append("<" + name + written + "\n" * behind + ">")

    def _end(self, name: str) -> None:
        self._expected.pop()
        self._written.append(f"</{name}>")

    def _text(self, text: str) -> None:
        self._line += text.count("\n")
        self._written.append(text.translate(_IN_TEXT))

    def _tidy(self, attributes: dict[str, str]) -> dict[str, str]:
        for key, value in attributes.items():
            if value == RDF and key.startswith("xmlns:"):
                self._rdf_prefix = key.removeprefix("xmlns:")
        tidy = {}
        for written_key, value in attributes.items():
            key = f"{self._rdf_prefix}:{written_key}" if written_key in _ONCE_UNQUALIFIED else written_key
            prefix, _, local = key.partition(":")
            is_iri = key == "xml:base" or prefix == "xmlns"
            is_iri |= prefix == self._rdf_prefix and local in _IRI_ATTRIBUTES
            tidy[key] = iris.escaped(value.strip()) if is_iri else value
            if tidy[key] != value:
                self._mended.setdefault(value, self._parser.CurrentLineNumber)
        return tidy
