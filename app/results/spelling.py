"""How each format writes a term. One description serves both single terms and whole columns."""

import re
import string
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from app.sparql.source import Term


class Escapes:
    """Characters that a format writes in another way."""

    def __init__(self, replacements: Mapping[str, str]) -> None:
        self._replacements = dict(replacements)
        self._class = "[" + "".join(f"\\x{ord(character):02x}" for character in replacements) + "]"
        self._pattern = re.compile(self._class) if replacements else None

    def text(self, text: str) -> str:
        return self._pattern.sub(self._replacement, text) if self._pattern else text

    def _replacement(self, found: re.Match[str]) -> str:
        return self._replacements[found[0]]

    def column(self, texts: pl.Series) -> pl.Series:
        if self._pattern is None or not texts.str.contains(self._class).any():
            return texts
        return texts.str.replace_many(list(self._replacements), list(self._replacements.values()))


class _ElementEscapes(Escapes):
    """Some XML readers trim an element's text, so a space at either end is written as a reference."""

    def text(self, text: str) -> str:
        text = super().text(text)
        return re.sub("^ | $", "&#32;", text) if " " in (text[:1], text[-1:]) else text

    def column(self, texts: pl.Series) -> pl.Series:
        texts = super().column(texts)
        padded = (texts.str.starts_with(" ") | texts.str.ends_with(" ")).any()
        return texts.str.replace_all("^ | $", "&#32;") if padded else texts


Layout = tuple[str, ...]
"""Pieces to put together, among which VALUE and EXTRA (a tag or a datatype) stand for parts of the term."""

_SAFE_IN_ANY_FORMAT = f"{string.ascii_letters}{string.digits}:/.#_-~%?=@+".encode()
VALUE, EXTRA = "\0value", "\0extra"


@dataclass(frozen=True)
class Spelling:
    iri: Layout
    blank: Layout
    simple: Layout
    tagged: Layout
    typed: Layout
    in_text: Escapes
    in_iri: Escapes
    quote_if: str = ""
    """A term in which this regular expression is found is put in quotes, as CSV does."""
    unbound: str | None = ""

    def between(self, before: str, after: str) -> "Spelling":
        layouts = (self.iri, self.blank, self.simple, self.tagged, self.typed)
        iri, blank, simple, tagged, typed = ((before + x[0], *x[1:-1], x[-1] + after) for x in layouts)
        return replace(self, iri=iri, blank=blank, simple=simple, tagged=tagged, typed=typed)

    def term(self, term: Term | None) -> str | None:
        if term is None:
            return self.unbound
        extra = ""
        if term[0] == "<":
            layout, value = self.iri, self.in_iri.text(term[1:-1])
        elif term[0] == "_":
            layout, value = self.blank, self.in_iri.text(term[2:])
        else:
            value, _, suffix = term[1:].rpartition('"')
            value = self.in_text.text(value)
            layout = self.simple
            if suffix:
                layout, extra = (self.tagged, suffix[1:]) if suffix[0] == "@" else (self.typed, suffix[3:-1])
                extra = self.in_iri.text(extra)
        if len(layout) == 3:
            text = layout[0] + value + layout[2]
        else:
            text = "".join(
                [value if piece is VALUE else extra if piece is EXTRA else piece for piece in layout]
            )
        if self.quote_if and re.search(self.quote_if, text):
            return '"' + text.replace('"', '""') + '"'
        return text

    def terms(self, terms: Sequence[Term | None]) -> Sequence[str | None]:
        """As `term` on each. IRIs that need no escape, the usual case, are looked over all at once."""
        values = [term[1:-1] for term in terms if term is not None and term[0] == "<"]
        together = "".join(values)
        if len(values) < len(terms) or together.encode().translate(None, _SAFE_IN_ANY_FORMAT):
            return list(map(self.term, terms))
        before, _, after = self.iri
        return [f"{before}{value}{after}" for value in values] if before or after else values

    def column(self, terms: pl.Series) -> pl.Series:
        """Each kind of term is written by itself, so a column of one kind takes the fewest passes."""
        written = pl.Series([None], dtype=pl.String)
        for kind, wanted in _kinds(terms):
            if not wanted.any():
                continue
            if wanted.all():
                written = self._of_kind(kind, terms)
                break
            wanted = wanted.fill_null(False)
            part = self._of_kind(kind, terms.filter(wanted))
            written = part.gather(wanted.to_numpy().cumsum() - 1).zip_with(wanted, written)
        if self.quote_if and (special := written.str.contains(self.quote_if)).any():
            quoted = '"' + written.str.replace_all('"', '""', literal=True) + '"'
            written = quoted.zip_with(special.fill_null(False), written)
        return written if self.unbound is None or not written.has_nulls() else written.fill_null(self.unbound)

    def _of_kind(self, kind: str, terms: pl.Series) -> pl.Series:
        layout = {"<": self.iri, "_": self.blank, '"': self.simple, "@": self.tagged, ">": self.typed}[kind]
        parts = {}
        if kind in "@>":
            split = terms.str.extract_groups(r'(?s)^"(.*)"(?:@|\^\^<)([^"]*?)>?$').struct
            parts[VALUE], parts[EXTRA] = self.in_text.column(split[0]), self.in_iri.column(split[1])
        elif kind == "_":
            parts[VALUE] = self.in_iri.column(terms.str.slice(2))
        else:
            escapes = self.in_iri if kind == "<" else self.in_text
            parts[VALUE] = escapes.column(terms.str.slice(1).str.head(-1))
        pieces = [pl.lit(parts.get(piece, piece)) for piece in layout if piece]
        return pl.select(pl.concat_str(pieces)).to_series()


def _kinds(terms: pl.Series) -> Iterator[tuple[str, pl.Series]]:
    """Which terms are of each kind, named by a character that marks it. The common kinds come first."""
    yield "<", (iris := terms.str.starts_with("<"))
    yield '"', (simple := terms.str.ends_with('"'))
    yield ">", (typed := terms.str.ends_with(">") & ~iris)
    yield "_", (blanks := terms.str.starts_with("_"))
    yield "@", ~(iris | simple | typed | blanks)


_CONTROLS = {chr(code): f"\\u{code:04X}" for code in range(0x20)}
_BACKSLASHED = Escapes(_CONTROLS | {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})
_IN_IRIREF = Escapes({c: f"\\u{ord(c):04X}" for c in (*_CONTROLS, *' <>"{}|^`\\')})
_MARKUP = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"}
_IN_ELEMENT = _ElementEscapes(_MARKUP)
IN_ATTRIBUTE = Escapes(_MARKUP | {'"': "&quot;"})
_AS_IS = Escapes({})

N_TRIPLES = Spelling(
    iri=("<", VALUE, ">"),
    blank=("_:", VALUE, ""),
    simple=('"', VALUE, '"'),
    tagged=('"', VALUE, '"@', EXTRA, ""),
    typed=('"', VALUE, '"^^<', EXTRA, ">"),
    in_text=_BACKSLASHED,
    in_iri=_IN_IRIREF,
)
_BARE = ("", VALUE, "")
CSV = Spelling(_BARE, ("_:", VALUE, ""), _BARE, _BARE, _BARE, _AS_IS, _AS_IS, quote_if=r'[",\r\n]')
JSON = Spelling(
    iri=('{"type":"uri","value":"', VALUE, '"}'),
    blank=('{"type":"bnode","value":"', VALUE, '"}'),
    simple=('{"type":"literal","value":"', VALUE, '"}'),
    tagged=('{"type":"literal","value":"', VALUE, '","xml:lang":"', EXTRA, '"}'),
    typed=('{"type":"literal","value":"', VALUE, '","datatype":"', EXTRA, '"}'),
    in_text=_BACKSLASHED,
    in_iri=_BACKSLASHED,
    unbound=None,
)
XML = Spelling(
    iri=("<uri>", VALUE, "</uri>"),
    blank=("<bnode>", VALUE, "</bnode>"),
    simple=("<literal>", VALUE, "</literal>"),
    tagged=('<literal xml:lang="', EXTRA, '">', VALUE, "</literal>"),
    typed=('<literal datatype="', EXTRA, '">', VALUE, "</literal>"),
    in_text=_IN_ELEMENT,
    in_iri=IN_ATTRIBUTE,
)
JSON_LD_KEY = replace(JSON, iri=('"', VALUE, '"'), blank=('"_:', VALUE, '"'))
JSON_LD_OBJECT = replace(
    JSON,
    iri=('{"@id":"', VALUE, '"}'),
    blank=('{"@id":"_:', VALUE, '"}'),
    simple=('{"@value":"', VALUE, '"}'),
    tagged=('{"@value":"', VALUE, '","@language":"', EXTRA, '"}'),
    typed=('{"@value":"', VALUE, '","@type":"', EXTRA, '"}'),
)
# An XML name cannot start with a digit, as a blank node's label can.
RDF_XML_SUBJECT = replace(XML, iri=('rdf:about="', VALUE, '"'), blank=('rdf:nodeID="b', VALUE, '"'))
RDF_XML_OBJECT = replace(
    XML,
    iri=(' rdf:resource="', VALUE, '">'),
    blank=(' rdf:nodeID="b', VALUE, '">'),
    simple=(">", VALUE, ""),
    tagged=(' xml:lang="', EXTRA, '">', VALUE, ""),
    typed=(' rdf:datatype="', EXTRA, '">', VALUE, ""),
)
