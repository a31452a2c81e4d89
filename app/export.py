"""A whole dataset as one RDF document."""

from collections.abc import Iterator, Mapping

import numpy as np

from app.results import Format, ResultFormatError, spelling, write
from app.results.rows import Lines, write_rows
from app.sparql import GraphResult, tables
from app.sparql.lexicon import Lexicon
from reasoning.dataset import Triples
from reasoning.terms import Terms

Graphs = Mapping[str | None, GraphResult]
"""By the text of each graph's name, or None for the default graph."""


def as_result(triples: Triples, terms: Terms) -> GraphResult:
    order, _ = tables.sort(triples.subjects.astype(np.int64))
    s, p, o = (ids[order].astype(np.int64) for ids in (triples.subjects, triples.predicates, triples.objects))
    return GraphResult((s, p, o), Lexicon(terms))


def dataset_format(wanted: Format | None, has_named_graphs: bool) -> Format:
    """Raises `ResultFormatError` for a format that would lose graphs."""
    if has_named_graphs and wanted not in (None, Format.N_QUADS, Format.TRIG):
        raise ResultFormatError(
            f"The data has named graphs, which {wanted} cannot hold. Choose nquads or trig."
        )
    return wanted or (Format.N_QUADS if has_named_graphs else Format.N_TRIPLES)


def write_dataset(graphs: Graphs, format: Format) -> Iterator[bytes]:
    """`format` comes from `dataset_format`."""
    for name, graph in graphs.items():
        if name is None:
            yield from write(graph, format)
        elif format is Format.TRIG:
            yield f"{spelling.N_TRIPLES.term(name)} {{\n".encode()
            yield from write(graph, format)
            yield b"}\n"
        else:
            cells = [(ids, spelling.N_TRIPLES) for ids in graph.columns]
            lines = Lines(separator=" ", end=f" {spelling.N_TRIPLES.term(name)} .\n")
            yield from write_rows(cells, graph.rows, lines, graph.lexicon)
