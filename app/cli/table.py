"""Rows as aligned text for people, with IRIs shortened by the data's prefixes."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence

from rich.cells import cell_len

from app.cli.terminal import printable
from app.sparql import AskResult, GraphResult, Result
from app.sparql.source import Term
from reasoning.terms import split_literal

_XSD = "http://www.w3.org/2001/XMLSchema#"
_STANDARD = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": _XSD,
}
_BARE = {_XSD + name for name in ("integer", "decimal", "boolean")}
_IRI = re.compile(r"<[^<>\s]*>")
_WIDEST = 80
"""A longer cell is written whole, but does not widen its column."""


def table(result: Result, prefixes: Mapping[str, str]) -> Iterator[str]:
    """The lines, without their ends."""
    if isinstance(result, AskResult):
        yield "true" if result.value else "false"
        return
    names = _by_namespace(prefixes)
    cell = functools.cache(lambda term: printable(_short(term, names)) if term else "")
    head = ("subject", "predicate", "object") if isinstance(result, GraphResult) else result.variables
    rows = [tuple(map(cell, row)) for row in result.texts()]
    widths = [min(_WIDEST, max(map(cell_len, set(column)))) for column in zip(head, *rows, strict=True)]
    for row in (head, tuple("-" * width for width in widths), *rows):
        padded = (text + " " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True))
        yield "  ".join(padded).rstrip()
    yield f"({len(rows):,} {'row' if len(rows) == 1 else 'rows'})"


def aligned(rows: Sequence[Sequence[str]], numbers_from: int) -> Iterator[str]:
    """Cells in columns. From one column on, they stand to the right."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = (" " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True))
        cells = enumerate(zip(row, gaps, strict=True))
        yield "  ".join(text + gap if at < numbers_from else gap + text for at, (text, gap) in cells).rstrip()


def shortened(text: str, prefixes: Mapping[str, str]) -> str:
    """Any text as one printable line, with the IRIs in it shortened."""
    names = _by_namespace(prefixes)
    return printable(_IRI.sub(lambda found: _short(found[0], names), text))


def _by_namespace(prefixes: Mapping[str, str]) -> dict[str, str]:
    return {namespace: prefix for prefix, namespace in {**_STANDARD, **prefixes}.items()}


def _short(term: Term, names: Mapping[str, str]) -> str:
    if term.startswith("<"):
        split = max(term.rfind("#"), term.rfind("/")) + 1
        prefix = names.get(term[1:split])
        return term if prefix is None else f"{prefix}:{term[split:-1]}"
    if term.startswith('"') and term.endswith(">"):
        lexical, datatype, _ = split_literal(term)
        return lexical if datatype in _BARE else f'"{lexical}"^^{_short(f"<{datatype}>", names)}'
    return term
