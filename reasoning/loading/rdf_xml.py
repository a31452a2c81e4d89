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
from xml.parsers import expat

from reasoning.loading import oxigraph
from reasoning.loading.blocks import Block
from reasoning.loading.rdf_xml_rewriting import read_rewritten
from reasoning.loading.syntax import Syntax
from reasoning.loading.text import plain_line_ends
from reasoning.loading.xml_events import declared_prefixes, new_parser, without_declaration

_PLAIN_ENTITY = re.compile(r"""[^\s<>&"'%]{0,256}""")
_NOT_A_COMMENT = re.compile(rb"<![^-]")  # CDATA, or a second DTD
_XML_LITERAL = re.compile(rb"""parseType\s*=\s*["'](?!Resource|Collection|[A-Za-z]*\Z)""")
_SPREAD_ATTRIBUTE = re.compile(rb"""=\s*(?:"[^"<\n\t]*+|'[^'<\n\t]*+)[\n\t]""")


@dataclass(frozen=True)
class _Prolog:
    entities: dict[str, str]
    prefixes: dict[str, str]
    root: str
    root_offset: int


class _NotPlain(Exception):
    """The document needs a full XML parser."""


def read_rdf_xml(
    chunks: oxigraph.Chunks, base: str, warn: Callable[[str], None]
) -> tuple[Block, dict[str, str]]:
    def body() -> Iterator[bytes]:
        return without_declaration(plain_line_ends(chunks()))

    with contextlib.suppress(_NotPlain):
        return _read_directly(body, base)
    return read_rewritten(body, base, warn)


def _read_directly(body: Callable[[], Iterator[bytes]], base: str) -> tuple[Block, dict[str, str]]:
    rest = body()
    head = next(rest, b"")
    prolog = _prolog(head)
    declarations = "".join(f'<!ENTITY {name} "{value}">' for name, value in prolog.entities.items())
    doctype = f"<!DOCTYPE {prolog.root} [{declarations}]>".encode()
    elements = _plain_elements(itertools.chain([head[prolog.root_offset :]], rest), prolog.root)
    parsed = oxigraph.try_parse(itertools.chain([doctype], elements), Syntax.RDF_XML, base)
    if parsed is None:
        raise _NotPlain
    block, _ = parsed
    # XML reads a line end or tab in an attribute as a space. The search is slow, so it needs a reason.
    if block.texts.str.contains(r"[\n\t]").any() and any(map(_SPREAD_ATTRIBUTE.search, body())):
        raise _NotPlain
    return block, prolog.prefixes


def _plain_elements(chunks: Iterable[bytes], root: str) -> Iterator[bytes]:
    """Pass the chunks on. Raises `_NotPlain` before anything that would be misread, or at the very end."""
    tail = b""
    for chunk in chunks:
        seam = tail[-64:].rpartition(b">")[2] + chunk[:64]
        for text in (seam, chunk):
            if (b"!" in text and _NOT_A_COMMENT.search(text)) or _XML_LITERAL.search(text):
                raise _NotPlain
        yield chunk
        tail = (tail + chunk[-4096:])[-4096:]
    if not re.search(
        rb"</%s\s*>\s*(?:<!--(?:(?!-->).)*-->\s*)*\Z" % re.escape(root.encode()), tail, re.DOTALL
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
        found.append(_Prolog(entities, declared_prefixes(attributes), name, parser.CurrentByteIndex))
        raise StopIteration

    parser.EntityDeclHandler = declare
    parser.AttlistDeclHandler = refuse
    parser.StartElementHandler = start
    with contextlib.suppress(StopIteration, expat.ExpatError):
        parser.Parse(head)
    if not found:
        raise _NotPlain
    return found[0]
