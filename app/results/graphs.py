"""Writes the results of CONSTRUCT and DESCRIBE in the RDF formats."""

import re
from collections.abc import Iterator

import numpy as np

from app.results import spelling
from app.results.errors import ResultFormatError
from app.results.formats import Format
from app.results.rows import Cell, Lines, write_rows
from app.results.xml_text import require_xml_characters
from app.sparql import tables
from app.sparql.result import GraphResult
from reasoning.relation import distinct, run_starts

_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_RDF_XML_SYNTAX = (
    "RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID"
)
_NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_REVERSED_NAME = f"[{_NAME_START}.0-9\xb7\u0300-\u036f\u203f\u2040-]*[{_NAME_START}]"


def write_graph(result: GraphResult, format: Format) -> Iterator[bytes]:
    """N-Quads and TriG hold the triples in their default graph."""
    subjects, predicates, objects = result.columns
    cells: list[Cell]
    match format:
        case Format.TURTLE | Format.TRIG:
            cells, lines = _turtle(result)
        case Format.RDF_XML:
            cells, lines = _rdf_xml(result)
        case Format.JSON_LD:
            cells = [
                (subjects, spelling.JSON_LD_KEY.between('"@id":', ",")),
                (predicates, spelling.JSON_LD_KEY.between("", ":")),
                (objects, spelling.JSON_LD_OBJECT.between("[", "]")),
            ]
            lines = Lines("[", start="\n{", separator=" ", end="}", joiner=",", tail="\n]\n")
        case _:
            cells = [(ids, spelling.N_TRIPLES) for ids in result.columns]
            lines = Lines(separator=" ", end=" .\n")
    return write_rows(cells, result.rows, lines, result.lexicon)


def _turtle(result: GraphResult) -> tuple[list[Cell], Lines]:
    """Each subject is written once, above its predicates and objects."""
    subjects, predicates, objects = result.columns
    firsts = run_starts(subjects)
    cells: list[Cell] = [
        (np.where(firsts, subjects, tables.UNBOUND), spelling.N_TRIPLES.between("", "\n")),
        (predicates, spelling.N_TRIPLES.between("   ", "")),
        (objects, spelling.N_TRIPLES),
        (np.roll(firsts, -1).astype(np.int64), {0: ";", 1: "."}),
    ]
    return cells, Lines(separator=" ")


def _rdf_xml(result: GraphResult) -> tuple[list[Cell], Lines]:
    require_xml_characters(result.columns, result.lexicon)
    subjects, predicates, objects = result.columns
    prefixes = {_RDF: "rdf"}
    names = {}
    for predicate in distinct(predicates).tolist():
        namespace, local = _split(result.lexicon.text_of(predicate)[1:-1])
        names[predicate] = f"{prefixes.setdefault(namespace, f'ns{len(prefixes)}')}:{local}"
    declared = "".join(f' xmlns:{name}="{spelling.IN_ATTRIBUTE.text(iri)}"' for iri, name in prefixes.items())
    cells: list[Cell] = [
        (subjects, spelling.RDF_XML_SUBJECT),
        (predicates, {predicate: f"><{name}" for predicate, name in names.items()}),
        (objects, spelling.RDF_XML_OBJECT),
        (predicates, {predicate: f"</{name}>" for predicate, name in names.items()}),
    ]
    head = f'<?xml version="1.0" encoding="utf-8"?>\n<rdf:RDF{declared}>\n'
    return cells, Lines(head, start="<rdf:Description ", end="</rdf:Description>\n", tail="</rdf:RDF>\n")


def _split(iri: str) -> tuple[str, str]:
    """A namespace, and the longest XML name that ends the IRI."""
    found = re.match(_REVERSED_NAME, iri[:0:-1])
    if found is None or (iri.startswith(_RDF) and iri[len(_RDF) :] in _RDF_XML_SYNTAX.split()):
        raise ResultFormatError(
            f"RDF/XML cannot hold the predicate <{iri}>, because no element name can stand for it. "
            "Ask for another format, such as Turtle."
        )
    return iri[: -found.end()], iri[-found.end() :]
