"""N-Quads text to a block, with no loop over its lines.

Lines are cut at spaces, the pieces are numbered, and only the distinct ones are checked against the
grammar. This accepts the layout that programs write, one space between terms. It declines anything else,
valid or not, and leaves the verdict to a full parser.
"""

import numpy as np
import polars as pl

from reasoning.loading.blocks import DEFAULT_GRAPH, Block, Column, number
from reasoning.terms import XSD_STRING

LANGUAGE_TAG = "[A-Za-z]+(?:-[A-Za-z0-9]+)*"

_CODE_POINT = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_ESCAPE = rf"""\\[tbnrf"'\\]|{_CODE_POINT}"""
_PLAIN_IRI = r'<[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>"{}|^`\\]*>'
_LABEL_CHAR = r"A-Za-z0-9_\x{B7}-\x{EFFFF}"
_NODE = rf"{_PLAIN_IRI}|_:[{_LABEL_CHAR}](?:[{_LABEL_CHAR}.:-]*[{_LABEL_CHAR}-])?"
_LITERAL = rf'"(?:[^"\\\r]|{_ESCAPE})*"(?:@{LANGUAGE_TAG}|\^\^{_PLAIN_IRI})?'
_TERM = f"^(?:{_NODE}|{_LITERAL})$"
_NAMED_ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "'": "'", "\\": "\\"}


def read_block(data: bytes) -> Block | None:
    """The statements in whole lines of N-Triples or N-Quads, or None if any line is unusual."""
    try:
        pieces = _pieces(data)
    except pl.exceptions.PolarsError:  # not UTF-8
        return None
    if any(pieces.null_count().row(0)):
        return None
    (subject_texts, subjects), (predicate_texts, predicates), (tails, objects) = map(number, pieces)
    if not tails.str.ends_with(" .").all() or not predicate_texts.str.starts_with("<").all():
        return None
    object_texts, graph_texts = _without_graphs(tails.str.strip_suffix(" ."))
    named = graph_texts.is_not_null().to_numpy()
    graph_texts = graph_texts.drop_nulls()
    texts, ids = number(pl.concat([subject_texts, predicate_texts, object_texts, graph_texts]))
    if subject_texts.str.starts_with('"').any() or not texts.str.contains(_TERM).all():
        return None
    try:
        texts = _canonical(texts)
    except ValueError:  # an escape that is no character
        return None
    ends = np.cumsum([len(subject_texts), len(predicate_texts), len(object_texts)])
    subject_ids, predicate_ids, object_ids, graph_ids = np.split(ids, ends)
    graphs: Column | None = None
    if len(graph_ids):
        graph_of_tail = np.full(len(tails), DEFAULT_GRAPH, dtype=np.uint32)
        graph_of_tail[named] = graph_ids
        graphs = graph_of_tail[objects]
    return Block(texts, subject_ids[subjects], predicate_ids[predicates], object_ids[objects], graphs)


def _pieces(data: bytes) -> pl.DataFrame:
    """Each statement's subject, its predicate, and the rest of its line."""
    lines = pl.read_lines(b"\n" + data).to_series()
    lines = lines.filter((lines != "") & ~lines.str.starts_with("#"))
    return lines.str.splitn(" ", 3).struct.unnest()


def _without_graphs(tails: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Take `object graph` apart. A literal ends at its last quote, so a graph holds none."""
    graph = r' ([<_][^ "]*)$'
    if not tails.str.contains(graph).any():
        return tails, tails.clear(len(tails))
    return tails.str.replace(graph, ""), tails.str.extract(graph)


def _canonical(texts: pl.Series) -> pl.Series:
    """Terms in the form of `reasoning.terms`. Two spellings of a term may now be one text twice."""
    unusual = texts.str.contains(rf'\\|"@[^"]*[A-Z][^"]*$|"\^\^<{pl.escape_regex(XSD_STRING)}>$').arg_true()
    if not len(unusual):
        return texts
    literals = texts.gather(unusual).str.strip_suffix(f"^^<{XSD_STRING}>")
    tags = literals.str.extract(r'"(@[^"]*)$').fill_null("")
    literals = literals.str.strip_suffix(tags) + tags.str.to_lowercase()
    escapes = literals.str.extract_all(_ESCAPE).explode().drop_nulls().unique().to_list()
    if escapes:
        literals = literals.str.replace_many(escapes, [_unescaped(escape) for escape in escapes])
    return texts.scatter(unusual, literals)


def _unescaped(escape: str) -> str:
    if len(escape) == 2:
        return _NAMED_ESCAPES[escape[1]]
    code = int(escape[2:], 16)
    if 0xD800 <= code <= 0xDFFF or code > 0x10FFFF:
        raise ValueError(escape)
    return chr(code)
