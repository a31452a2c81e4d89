"""Driving pyoxigraph's parsers: their statements become blocks, and their errors faults with a line."""

import io
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import IO, cast

import pyoxigraph

from reasoning.loading.blocks import Block, concatenate
from reasoning.loading.columnar import LANGUAGE_TAG, read_block
from reasoning.loading.faults import Fault
from reasoning.loading.iris import iri_fault
from reasoning.loading.syntax import Syntax

Chunks = Callable[[], Iterable[bytes]]
"""Gives a document's bytes from the start, each time it is called."""

_STATEMENTS_PER_BLOCK = 50_000
_REFUSALS = (SyntaxError, ValueError, MemoryError)  # the last is for a term longer than its buffer
_POSITION = re.compile(r"^Parser error (?:at|between) line \d+[^:]*: ")


class _Stream(io.RawIOBase):
    """A file over chunks. One read never spans two of them."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._current = io.BytesIO()
        self.chunks_begun = 0

    def read(self, size: int = -1) -> bytes:
        if data := self._current.read(size):
            return data
        chunk = next(self._chunks, b"")
        self.chunks_begun += bool(chunk)
        self._current = io.BytesIO(chunk)
        return self._current.read(size)


def parse(chunks: Chunks, syntax: Syntax, base: str | None) -> tuple[Block, dict[str, str]]:
    """A document's statements and prefixes."""
    try:
        return _parse(chunks(), syntax, base)
    except _REFUSALS as error:
        if isinstance(error, SyntaxError) and error.lineno:
            raise Fault(_POSITION.sub("", error.msg), error.lineno) from None
    raise find_fault(chunks(), syntax, base)


def try_parse(
    chunks: Iterable[bytes], syntax: Syntax, base: str | None
) -> tuple[Block, dict[str, str]] | None:
    """As `parse`, without the second pass that says what is wrong."""
    try:
        return _parse(chunks, syntax, base)
    except _REFUSALS:
        return None


def find_fault(chunks: Iterable[bytes], syntax: Syntax, base: str | None) -> Fault:
    """Parse again a line at a time, since not every parser and no check of ours knows its position."""
    stream = _Stream(_lines(chunks))
    try:
        for quad in _parser(stream, syntax, base):
            if cause := _unsupported(quad):
                return Fault(cause, stream.chunks_begun)
    except SyntaxError as error:
        return Fault(_POSITION.sub("", error.msg), error.lineno or stream.chunks_begun)
    except (ValueError, MemoryError) as error:
        return Fault(str(error), stream.chunks_begun)
    return Fault("it holds a term that is not valid RDF 1.1")


def _parse(chunks: Iterable[bytes], syntax: Syntax, base: str | None) -> tuple[Block, dict[str, str]]:
    parser = _parser(_Stream(chunks), syntax, base)
    return concatenate(_blocks(parser)), dict(parser.prefixes)


def _parser(stream: _Stream, syntax: Syntax, base: str | None) -> pyoxigraph.QuadParser:
    # Lenient parsing skips the check of every use of an IRI; `read_block` checks each distinct one.
    rdf_format = pyoxigraph.RdfFormat.from_media_type(syntax.media_type)
    lenient = syntax is not Syntax.JSON_LD  # there the check decides which keys are properties
    rename = syntax in (Syntax.RDF_XML, Syntax.JSON_LD)  # they allow labels that N-Quads does not
    return pyoxigraph.parse(
        cast(IO[bytes], stream), rdf_format, base_iri=base, lenient=lenient, rename_blank_nodes=rename
    )


def _blocks(quads: Iterator[pyoxigraph.Quad]) -> Iterator[Block]:
    while data := pyoxigraph.serialize(
        itertools.islice(quads, _STATEMENTS_PER_BLOCK), format=pyoxigraph.RdfFormat.N_QUADS
    ):
        block = read_block(data)
        if block is None:
            raise ValueError("a term is not valid")
        yield block


def _lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    unfinished = b""
    for chunk in chunks:
        *lines, unfinished = (unfinished + chunk).split(b"\n")
        yield from (line + b"\n" for line in lines)
    yield unfinished


def _unsupported(quad: pyoxigraph.Quad) -> str | None:
    for term in (quad.subject, quad.predicate, quad.object, quad.graph_name):
        match term:
            case pyoxigraph.Triple():
                return (
                    "triple terms belong to RDF 1.2, and OWL 2 gives them no meaning; use owl:Axiom instead"
                )
            case pyoxigraph.Literal() if term.direction:
                return f"the text direction in {term} belongs to RDF 1.2; leave it out"
            case pyoxigraph.Literal() if term.language is not None:
                if not re.fullmatch(LANGUAGE_TAG, term.language):
                    return f"'{term.language}' is not a language tag"
            case pyoxigraph.Literal():
                if cause := iri_fault(term.datatype.value):
                    return cause
            case pyoxigraph.NamedNode():
                if cause := iri_fault(term.value):
                    return cause
    return None
