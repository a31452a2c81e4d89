"""N-Quads text to a block, with no loop over its lines.

Lines are cut at spaces, the pieces are numbered, and only the distinct ones are checked against the
grammar. This accepts the layout that programs write, one space between terms. It declines anything else,
valid or not, and leaves the verdict to a full parser.
"""

import numpy as np
import polars as pl

from reasoning.loading.blocks import DEFAULT_GRAPH, Block, number
from reasoning.terms import XSD_STRING

LANGUAGE_TAG = "[A-Za-z]+(?:-[A-Za-z0-9]+)*"

_CODE_POINT = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_ESCAPE = rf"""\\[tbnrf"'\\]|{_CODE_POINT}"""
_PLAIN_IRI = r'<[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>"{}|^`\\]*>'
_LABEL_CHAR = r"A-Za-z0-9_\x{B7}-\x{EFFFF}"
_NODE = rf"{_PLAIN_IRI}|_:[{_LABEL_CHAR}](?:[{_LABEL_CHAR}.:-]*[{_LABEL_CHAR}-])?"
_LITERAL = rf'"(?:[^"\\\r]|{_ESCAPE})*"(?:@{LANGUAGE_TAG}|\^\^{_PLAIN_IRI})?'
_PIECE = f"^(?:{_NODE}|(?:{_NODE}|{_LITERAL})(?: (?:{_NODE}))? \\.)$"
_GRAPH = r' ([<_][^ "]*)$'  # a literal ends at its last quote, so a graph holds none
_UNUSUAL = rf'\\|"@[^" ]*[A-Z]|"\^\^<{XSD_STRING}>'
_NAMED_ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "'": "'", "\\": "\\"}


def read_block(data: bytes) -> Block | None:
    """The statements in whole lines of N-Triples or N-Quads, or None if any line is unusual."""
    try:
        pieces = pl.concat(_pieces(data).get_columns())
    except pl.exceptions.PolarsError:  # not UTF-8
        return None
    if pieces.has_nulls():
        return None
    distinct, ids = number(pieces)
    subjects, predicates, objects = np.split(ids, 3)
    # Each call into Polars has a fixed cost, so all that is asked of the pieces is asked at once.
    piece = pl.first()
    text = piece.str.strip_suffix(" .")
    texts, is_valid, is_tail, is_iri, is_unusual, has_graph = distinct.to_frame().select(
        text=text,
        is_valid=piece.str.contains(_PIECE),
        is_tail=piece.str.ends_with(" ."),
        is_iri=piece.str.starts_with("<"),
        is_unusual=piece.str.contains(_UNUSUAL),
        has_graph=text.str.contains(_GRAPH),
    )
    if not (is_valid.all() and is_tail.to_numpy()[objects].all() and is_iri.to_numpy()[predicates].all()):
        return None
    graph_texts = texts.str.extract(_GRAPH) if has_graph.any() else None
    if graph_texts is not None:
        texts = texts.str.replace(_GRAPH, "")
    if is_unusual.any():
        try:
            texts = _canonical(texts, is_unusual.arg_true())
        except ValueError:  # an escape that is no character
            return None
    if graph_texts is None:
        return Block(texts, subjects, predicates, objects)
    names, name_ids = number(graph_texts.drop_nulls())
    graph_of_tail = np.full(len(texts), DEFAULT_GRAPH, dtype=np.uint32)
    graph_of_tail[has_graph.to_numpy()] = name_ids + len(texts)
    return Block(pl.concat([texts, names]), subjects, predicates, objects, graph_of_tail[objects])


def _pieces(data: bytes) -> pl.DataFrame:
    """Each statement's subject, its predicate, and the rest of its line."""
    # Polars decompresses what starts like a compressed file, which a statement never does.
    lines = pl.scan_lines(data if data.startswith((b"<", b"_")) else b"\n" + data, name="line")
    line = pl.col("line")
    statements = lines.filter((line != "") & ~line.str.starts_with("#"))
    return statements.select(line.str.splitn(" ", 3)).unnest("line").collect(engine="in-memory")


def _canonical(texts: pl.Series, unusual: pl.Series) -> pl.Series:
    """Bring the literals at these positions into the form of `reasoning.terms`."""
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
