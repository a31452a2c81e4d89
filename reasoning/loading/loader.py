"""Loading from start to end: find the documents, read them, meet their imports, and number it all."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from reasoning.dataset import Dataset, Document, Triples
from reasoning.errors import LoadError
from reasoning.loading.blocks import DEFAULT_GRAPH, Block, Column, shared_dictionary
from reasoning.loading.entities import find_entities
from reasoning.loading.imports import ImportClosure, Part, close_imports
from reasoning.loading.iris import iri_fault
from reasoning.loading.options import LoadOptions
from reasoning.loading.origins import Share, merged
from reasoning.loading.parallel import map_in_order
from reasoning.loading.reading import Parsed, read
from reasoning.loading.sources import Source, find_sources
from reasoning.loading.syntax import Syntax
from reasoning.progress import Progress, silent
from reasoning.terms import Terms

_DEFAULTS = LoadOptions()

_Placement = tuple[int, str | None]
"""A given document's position, and the IRI of the graph that its triples go into, if not the default."""


def load(paths: Sequence[Path], options: LoadOptions = _DEFAULTS, progress: Progress = silent) -> Dataset:
    """Read files and folders with all that they import. Raises `LoadError`."""
    _check(options)
    warnings: list[str] = []
    sources, placements = _given(paths, options, warnings)

    parsed = options.parse_elsewhere(sources, options.base)

    def announced() -> Iterable[Source]:
        for source in sources:
            progress(f"Reading {source.location}")
            yield source

    def read_given(source: Source) -> Parsed:
        return parsed.get(source) or read(source, options, options.base)

    # A thread cannot be interrupted, so a large file is read by this one, which Ctrl-C reaches.
    in_threads = len(sources) > 1 and all(source.is_small for source in sources)
    given = list((map_in_order if in_threads else map)(read_given, announced()))
    graph_names = {name: position for position, name in placements if name is not None}
    closure = close_imports(given, graph_names, options, progress)
    progress("Indexing the triples")
    return _assemble(closure, placements, warnings)


def _check(options: LoadOptions) -> None:
    named = [("--graph", name) for name, _ in options.graphs]
    for option, iri in named if options.base is None else [*named, ("--base", options.base)]:
        if cause := iri_fault(iri):
            raise LoadError(f"{option}: {cause}.")


def _given(
    paths: Sequence[Path], options: LoadOptions, warnings: list[str]
) -> tuple[list[Source], list[_Placement]]:
    positions: dict[object, int] = {}
    sources: list[Source] = []
    placements: list[_Placement] = []
    for name, path in [*((None, path) for path in paths), *options.graphs]:
        for source in find_sources(Path(path), warnings.append):
            # Loaded into two graphs, a file is two documents, which share no blank node.
            position = positions.setdefault((source.identity, name), len(sources))
            if position == len(sources):
                sources.append(source)
                placements.append((position, name))
    loaded = tuple(f"{source.location} looks like " for source in sources)
    warnings[:] = [warning for warning in warnings if not warning.startswith(loaded)]
    return sources, placements


def _assemble(closure: ImportClosure, placements: Sequence[_Placement], warnings: Sequence[str]) -> Dataset:
    documents = closure.documents
    names = pl.Series([f"<{name}>" for _, name in placements if name], dtype=pl.String).unique(
        maintain_order=True
    )
    texts, mappings = _number_terms(documents, names)
    terms = Terms(texts)
    blocks = [each.block.renumbered(texts, ids) for each, ids in zip(documents, mappings, strict=True)]
    rows = {
        Part(position, graph): selection
        for position, document in enumerate(documents)
        for graph, selection in _rows_by_graph(document.block).items()
    }

    def triples(parts: Iterable[Part]) -> Triples:
        selected = [(part.document, blocks[part.document], rows[part]) for part in sorted(parts)]
        return merged(
            [
                Share(place, one.subjects[at], one.predicates[at], one.objects[at])
                for place, one, at in selected
            ]
        )

    graphs: defaultdict[int | None, list[Part]] = defaultdict(list)
    for position, name in placements:
        graphs[None if name is None else terms.id_of(f"<{name}>")].append(Part(position))
    for part in rows:
        if part.graph != DEFAULT_GRAPH:
            graphs[int(mappings[part.document][part.graph])].append(part)
    default = graphs.pop(None, [])
    named = {name: parts for name, parts in graphs.items() if name is not None}
    imported = {name: closure.reachable(parts) for name, parts in named.items()}
    notes = [*warnings, *(note for each in documents for note in each.warnings), *closure.warnings]
    return Dataset(
        terms=terms,
        default=triples({*default, *closure.reachable(default)}),
        named={name: triples(parts) for name, parts in named.items()},
        imported={name: triples(parts) for name, parts in imported.items() if parts},
        documents=tuple(_describe(closure, position, block, terms) for position, block in enumerate(blocks)),
        prefixes=_prefixes(documents),
        warnings=tuple(dict.fromkeys(notes)),
        complete=closure.complete,
        untranslated=tuple(note for each in documents if each.syntax is Syntax.OBO for note in each.warnings),
    )


def _number_terms(documents: Sequence[Parsed], graph_names: pl.Series) -> tuple[pl.Series, list[Column]]:
    """One dictionary for all documents. Blank nodes are labelled by order, which keeps documents apart."""
    dictionaries = []
    labelled = 0
    for document in documents:
        texts = document.block.texts
        blank = texts.str.starts_with("_").arg_true()
        if len(blank):
            labels = "_:b" + pl.int_range(labelled, labelled + len(blank), eager=True).cast(pl.String)
            texts = texts.clone().scatter(blank, labels)
            labelled += len(blank)
        dictionaries.append(texts)
    if len(dictionaries) == 1 and not len(graph_names):
        return dictionaries[0], [np.arange(len(dictionaries[0]), dtype=np.uint32)]
    texts, mappings = shared_dictionary([*dictionaries, graph_names])
    return texts, mappings[:-1]


def _rows_by_graph(block: Block) -> Mapping[int, slice | NDArray[np.intp]]:
    if block.graphs is None:
        return {DEFAULT_GRAPH: slice(None)}
    order = np.argsort(block.graphs, kind="stable")
    names, starts = np.unique(block.graphs[order], return_index=True)
    return {DEFAULT_GRAPH: slice(0)} | dict(zip(names.tolist(), np.split(order, starts[1:]), strict=True))


def _describe(closure: ImportClosure, position: int, block: Block, terms: Terms) -> Document:
    document = closure.documents[position]
    header = document.headers.get(DEFAULT_GRAPH)
    met = (each for graph in document.headers for each in closure.imports.get(Part(position, graph), ()))
    return Document(
        location=document.source.location,
        syntax=document.syntax.title,
        triples=len(block),
        ontology=terms.id_of(f"<{header.ontologies[0]}>") if header and header.ontologies else None,
        imports=tuple(dict.fromkeys(part.document for part in met if part.document != position)),
        entities=find_entities(block, terms),
    )


def _prefixes(documents: Sequence[Parsed]) -> dict[str, str]:
    """Where documents disagree about a prefix, the first one given decides."""
    prefixes: dict[str, str] = {}
    for document in documents:
        for prefix, namespace in sorted(document.prefixes.items()):
            prefixes.setdefault(prefix, namespace)
    return prefixes
