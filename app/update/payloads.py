"""Reads an RDF document that came over HTTP. Nothing that it names is fetched or opened."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from app.results import Format
from app.update.errors import UpdateError
from app.update.templates import DEFAULT, ByGraph, by_graph, intern_with_new_blanks
from reasoning.dataset import NO_TRIPLES
from reasoning.errors import LoadError
from reasoning.loading import LoadOptions
from reasoning.loading.blocks import DEFAULT_GRAPH, Block
from reasoning.loading.faults import Fault
from reasoning.loading.json_ld import read_json_ld
from reasoning.loading.reading import read
from reasoning.loading.sources import Source
from reasoning.loading.syntax import Syntax, candidates
from reasoning.terms import Terms

_log = logging.getLogger("scops")
_SYNTAXES = {syntax.media_type: syntax for syntax in Syntax}
_SYNTAXES |= {
    media_type: _SYNTAXES[format.media_type]
    for format in Format.for_form("CONSTRUCT")
    for media_type in format.media_types
}
_COMPRESSED = (b"\x1f\x8b", b"BZh")


@dataclass(frozen=True, eq=False)
class Payload:
    title: str
    block: Block
    size: int
    """In bytes, unpacked."""

    def numbered(self, terms: Terms, one_graph: bool) -> ByGraph:
        """With blank nodes of its own. The default graph is always among the graphs."""
        block = self.block
        if one_graph and block.graphs is not None:
            raise UpdateError(f"{self.title} has named graphs, so it does not fit into one graph.")
        ids = intern_with_new_blanks(block.texts, terms)
        graphs = np.full(len(block), DEFAULT)
        if block.graphs is not None:
            named = block.graphs != DEFAULT_GRAPH
            graphs[named] = ids[block.graphs[named]]
        columns = [ids[column] for column in (block.subjects, block.predicates, block.objects)]
        return {None: NO_TRIPLES, **by_graph(np.vstack([graphs, *columns]))}


def syntax_of(content_type: str) -> Syntax | None:
    return _SYNTAXES.get(content_type.partition(";")[0].strip().lower())


def read_payload(content: bytes, title: str, syntax: Syntax | None, base: str, most_bytes: float) -> Payload:
    """Raises `LoadError`. With no syntax, the content must show it. It may unpack to `most_bytes`."""
    source = Source(title, "urn:payload" + (syntax.extensions[0] if syntax else ""), Path(), content=content)
    try:
        content = _unpacked(source, most_bytes)
        source = replace(source, content=content)
        if Syntax.JSON_LD in candidates(source.name, source.head()) and content.strip():
            return Payload(title, read_json_ld(source.chunks, base, base, _no_context)[0], len(content))
    except Fault as fault:
        raise fault.within(title) from None
    except RecursionError:
        raise LoadError(f"{title}: it is nested too deeply.") from None
    parsed = read(source, LoadOptions(offline=True), base)
    for warning in parsed.warnings if len(parsed.block) else ():
        _log.warning(warning)
    return Payload(title, parsed.block, len(content))


def _unpacked(source: Source, most_bytes: float) -> bytes:
    text = bytearray()
    for chunk in source.chunks():
        text += chunk
        if len(text) > most_bytes:
            raise Fault(f"it unpacks to more than {most_bytes / 1e6:g} MB; send it in parts")
    if text.startswith(_COMPRESSED):
        raise Fault("it is compressed twice")
    return bytes(text)


def _no_context(url: str, referrer: str) -> NoReturn:
    raise Fault("an update fetches no contexts")
