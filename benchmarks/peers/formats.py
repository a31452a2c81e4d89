"""Writes a data set, or several copies of it, as N-Triples and as OWL/XML.

A copy is the same triples under other term texts. Triples whose texts a copy leaves alone are written once.
"""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl

from reasoning.dataset import Dataset, Triples
from reasoning.hermit.jvm import java
from reasoning.owl.ontology import read_ontology
from reasoning.owl.vocabulary import OWL, RDF
from reasoning.relation import pack, unpack
from reasoning.terms import Ids, Kind

_LEXICAL = r'(?s)^"(.*)"[^"]*$'


def write_n_triples(copies: Iterable[pl.Series], triples: Triples, path: Path) -> None:
    unfinished, original = path.with_suffix(".part"), None
    with unfinished.open("wb") as file:
        for texts in copies:
            lines = _lines(texts, triples)
            new = lines if original is None else lines.filter(lines != original)
            original = lines if original is None else original
            new.to_frame().write_csv(file, include_header=False, quote_style="never")
    unfinished.rename(path)


def write_owl_xml(copies: Iterable[pl.Series], dataset: Dataset, path: Path) -> None:
    """The OWL API writes the schema. The assertions, which would take it minutes, are written here."""
    terms, triples = dataset.terms, dataset.default
    ontology = read_ontology(terms, triples)
    pairs = pack(triples.subjects.astype(np.int64), triples.objects.astype(np.int64))
    plain = np.isin(triples.predicates, [*(name for name, arity in ontology.assertions if arity == 2)])
    classes = [name for name, arity in ontology.assertions if arity == 1]
    typed = (triples.predicates == terms.id_of(RDF.type)) & np.isin(triples.objects, classes)
    misfits = np.zeros(len(triples), dtype=bool)
    for name, relation in ontology.unreasoned.items():
        misfits |= (triples.predicates == name) & relation.contains(pairs)
    schema = _lines(terms.texts, triples).filter(~plain & ~typed & ~misfits)
    head, _, tail = _converted("\n".join(schema)).rpartition("</Ontology>")
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as file:
        file.write(head.encode())
        for texts in copies:
            lines = [_memberships(texts, pairs[typed]), _links(texts, terms.kinds, triples, plain & ~misfits)]
            pl.concat(lines).to_frame().write_csv(file, include_header=False, quote_style="never")
        file.write(f"</Ontology>{tail}".encode())
    unfinished.rename(path)


def _lines(texts: pl.Series, triples: Triples) -> pl.Series:
    """Without `owl:imports`, since what it names has been merged in."""
    escaped = texts.str.extract(_LEXICAL).str.replace_many(
        ["\\", '"', "\n", "\r"], ["\\\\", '\\"', "\\n", "\\r"]
    )
    spelled = ('"' + escaped + texts.str.extract(r'("[^"]*)$')).fill_null(texts)
    subjects, predicates, objects = (
        spelled.gather(ids) for ids in (triples.subjects, triples.predicates, triples.objects)
    )
    return (subjects + " " + predicates + " " + objects + " .").scatter(
        (predicates == OWL.imports).arg_true(), "#"
    )


def _converted(n_triples: str) -> str:
    manager = java("org.semanticweb.owlapi.apibinding.OWLManager").createOWLOntologyManager()
    ontology = manager.createOntology()
    source = java("org.semanticweb.owlapi.io.StringDocumentSource")(n_triples + "\n")
    java("uk.ac.manchester.cs.owl.owlapi.turtle.parser.TurtleOntologyParser")().parse(source, ontology)
    target = java("org.semanticweb.owlapi.io.StringDocumentTarget")()
    manager.saveOntology(ontology, java("org.semanticweb.owlapi.io.OWLXMLOntologyFormat")(), target)
    return str(target.toString())


def _escaped(texts: pl.Series) -> pl.Series:
    return texts.str.replace_many(["&", "<", '"'], ["&amp;", "&lt;", "&quot;"])


def _element(kind: str | pl.Series, texts: pl.Series) -> pl.Series:
    return "<" + kind + ' IRI="' + _escaped(texts.str.strip_chars("<>")) + '"/>'


def _memberships(texts: pl.Series, pairs: Ids) -> pl.Series:
    members, classes = (texts.gather(ids) for ids in unpack(pairs))
    return (
        "<ClassAssertion>"
        + _element("Class", classes)
        + _element("NamedIndividual", members)
        + "</ClassAssertion>"
    )


def _links(texts: pl.Series, kinds: np.ndarray, triples: Triples, chosen: np.ndarray) -> pl.Series:
    subjects, names, objects = (
        texts.gather(ids[chosen]) for ids in (triples.subjects, triples.predicates, triples.objects)
    )
    kind = pl.Series(
        np.where(kinds[triples.objects[chosen]] == Kind.LITERAL, "DataProperty", "ObjectProperty")
    )
    datatype = (' datatypeIRI="' + objects.str.extract(r"\^\^<([^>]*)>$") + '"').fill_null("")
    value = "<Literal" + datatype + ">" + _escaped(objects.str.extract(_LEXICAL)) + "</Literal>"
    parts = _element(kind, names) + _element("NamedIndividual", subjects)
    parts += value.fill_null(_element("NamedIndividual", objects))
    return "<" + kind + "Assertion>" + parts + "</" + kind + "Assertion>"
