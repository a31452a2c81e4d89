"""The one way in which loading parses XML: expat, with external entities refused.

Expat itself stops entities that expand out of all proportion, and it never opens a file or a connection.
"""

import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat

from reasoning.loading.faults import Fault

_DECLARATION = re.compile(rb"\A(\s*)<\?xml\s[^>]*\?>")
_SLICE_BYTES = 1 << 16


def new_parser(namespace_separator: str | None = None) -> expat.XMLParserType:
    parser = expat.ParserCreate("utf-8", namespace_separator)
    parser.buffer_text = True

    def refuse_external(context: str | None, base: str | None, system: str | None, public: str | None) -> int:
        cause = f"the external entity {system} is never read; put its text into the file"
        raise Fault(cause, parser.CurrentLineNumber)

    def refuse_skipped(name: str, is_parameter: int) -> None:
        if not is_parameter:
            cause = f"the entity &{name}; is not declared in the file, and an external DTD is never read"
            raise Fault(cause, parser.CurrentLineNumber)

    parser.ExternalEntityRefHandler = refuse_external
    parser.SkippedEntityHandler = refuse_skipped
    return parser


def without_declaration(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Drop `<?xml ...?>` but not its lines: the encoding that it names is no longer that of the bytes."""
    rest = iter(chunks)
    yield _DECLARATION.sub(lambda found: b"\n" * found[0].count(b"\n"), next(rest, b""))
    yield from rest


def feed(parser: expat.XMLParserType, chunks: Iterable[bytes]) -> Iterator[None]:
    """Run the parser's handlers over a document, pausing now and then for the caller to collect."""
    try:
        for chunk in chunks:
            for start in range(0, len(chunk), _SLICE_BYTES):
                parser.Parse(chunk[start : start + _SLICE_BYTES])
                yield
        parser.Parse(b"", True)
        yield
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause == expat.errors.XML_ERROR_NO_ELEMENTS:
            cause = "the file ends before its root element does"
        elif "amplification" in cause:
            cause = "its entities expand to over 100 times its size"
        raise Fault(f"the XML is not well-formed: {cause}", error.lineno) from None


def declared_prefixes(attributes: dict[str, str]) -> dict[str, str]:
    """The namespaces that an element declares. The default one has the empty prefix."""
    return {key[6:]: value for key, value in attributes.items() if key.partition(":")[0] == "xmlns"}
