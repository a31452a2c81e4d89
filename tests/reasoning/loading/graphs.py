"""Loaded triples in forms that tests can compare."""

from pathlib import Path

import pyoxigraph as ox

from reasoning.loading import LoadOptions, load
from reasoning.terms import split_literal

SAMPLES = Path(__file__).parent / "samples"


def load_offline(*paths, **options):
    return load(paths, LoadOptions(offline=True, **options))


def texts(dataset, triples=None):
    triples = dataset.default if triples is None else triples
    columns = (triples.subjects, triples.predicates, triples.objects)
    return set(zip(*(dataset.terms.texts.gather(column) for column in columns), strict=True))


def canonical(dataset):
    """The default graph with blank nodes named by their structure."""
    return canonical_quads(ox.Quad(*map(_term, triple)) for triple in texts(dataset))


def canonical_quads(quads):
    graph = ox.Dataset(quads)
    graph.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, graph))


def _term(text):
    if text.startswith("<"):
        return ox.NamedNode(text[1:-1])
    if text.startswith("_"):
        return ox.BlankNode(text[2:])
    lexical, datatype, language = split_literal(text)
    return (
        ox.Literal(lexical, language=language)
        if language
        else ox.Literal(lexical, datatype=ox.NamedNode(datatype))
    )
