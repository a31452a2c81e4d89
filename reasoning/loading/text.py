"""Bytes in whatever encoding they announce, as UTF-8 with plain line ends.

A byte-order mark, the zero bytes of UTF-16 and an XML declaration are believed. Nothing is guessed:
other text must be UTF-8.
"""

import codecs
import itertools
import re
from collections.abc import Iterable, Iterator

from reasoning.loading.faults import Fault

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']""")
_FIRST_LINE_END = re.compile(rb"\r\n?|\n")


def decode(data: bytes, name: str = "the text") -> str:
    """The text of a small file. `name` is what a `LoadError` calls it."""
    try:
        return as_text(to_utf8([data]))
    except Fault as fault:
        raise fault.within(name) from None


def as_text(chunks: Iterable[bytes]) -> str:
    """Join chunks that should be UTF-8."""
    return "".join(_decoded(chunks, "utf-8"))


def require_utf8(chunks: Iterable[bytes]) -> None:
    for _ in _decoded(chunks, "utf-8"):
        pass


def to_utf8(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Recode a stream. What already claims to be UTF-8 passes unchecked, since every parser checks it."""
    rest = iter(chunks)
    head = next(rest, b"")
    encoding, mark = _encoding(head)
    recoded: Iterator[bytes] = itertools.chain([head[mark:]], rest)
    if encoding != "utf-8":
        recoded = (text.encode(errors="surrogatepass") for text in _decoded(recoded, encoding))
    head = next(recoded, b"")
    recoded = itertools.chain([head], recoded)
    # A carriage return in a file whose lines end without one is content.
    line_end = _FIRST_LINE_END.search(head)
    return plain_line_ends(recoded) if line_end and line_end[0] != b"\n" else recoded


def plain_line_ends(chunks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in filter(None, chunks):
        fresh = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        yield fresh.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in fresh else fresh


def _encoding(head: bytes) -> tuple[str, int]:
    """The encoding, and the length of its byte-order mark."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding, len(mark)
    if len(head) >= 2 and head[:2].count(0) == 1:
        return "utf-16-le" if head[0] else "utf-16-be", 0
    declared = _DECLARED.match(head)
    if not declared:
        return "utf-8", 0
    name = declared[1].decode()
    try:
        # The declaration was legible as ASCII, so an encoding that writes it otherwise is not the file's.
        return (codecs.lookup(name).name if "<?xml".encode(name) == b"<?xml" else "utf-8"), 0
    except (LookupError, UnicodeError):
        raise Fault(f"the declared encoding {name} is unknown; save the file as UTF-8", 1) from None


def _decoded(chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in chunks:
            text = decoder.decode(chunk)
            line += text.count("\n")
            yield text
        yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object[: error.start].decode(encoding, "replace").count("\n")
        byte = error.object[error.start]
        cause = f"the byte 0x{byte:02X} is not valid {encoding.upper()}; save the file as UTF-8"
        raise Fault(cause, line) from None
