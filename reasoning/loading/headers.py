"""What each graph of a document says about itself: which ontologies it is, and which it imports."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from reasoning.loading.blocks import DEFAULT_GRAPH, Block
from reasoning.loading.vocabulary import OWL, RDF
from reasoning.terms import split_literal

_TYPE, _ONTOLOGY = f"<{RDF}type>", f"<{OWL}Ontology>"
_IMPORTS, _VERSION = f"<{OWL}imports>", f"<{OWL}versionIRI>"
_MENTIONS = [f"<{OWL}{name}>" for name in ("priorVersion", "backwardCompatibleWith", "incompatibleWith")]


@dataclass(frozen=True)
class Header:
    ontologies: tuple[str, ...] = ()
    """IRIs without brackets, the main one first. A file merged from others has several."""
    versions: tuple[str, ...] = ()
    imports: tuple[str, ...] = ()


def read_headers(block: Block) -> dict[int, Header]:
    wanted = block.texts.is_in([_TYPE, _ONTOLOGY, _IMPORTS, _VERSION, *_MENTIONS]).arg_true()
    ids = dict(zip(block.texts.gather(wanted), wanted, strict=True))
    if _ONTOLOGY not in ids and _IMPORTS not in ids:
        return {}
    is_typing = block.predicates == ids.pop(_TYPE, DEFAULT_GRAPH)
    selected = is_typing & (block.objects == ids.pop(_ONTOLOGY, DEFAULT_GRAPH))
    is_ontology = np.zeros(len(block.texts), dtype=bool)
    is_ontology[block.subjects[selected]] = True
    selected |= is_ontology[block.subjects] & ~is_typing
    for predicate in ids.values():
        selected |= block.predicates == predicate
    rows = np.flatnonzero(selected)
    graphs = [DEFAULT_GRAPH] * len(rows) if block.graphs is None else block.graphs[rows].tolist()
    columns = (
        block.texts.gather(column[rows]) for column in (block.subjects, block.predicates, block.objects)
    )
    statements: defaultdict[int, list[tuple[str, str, str]]] = defaultdict(list)
    for graph, statement in zip(graphs, zip(*columns, strict=True), strict=True):
        statements[graph].append(statement)
    return {graph: _header(found) for graph, found in statements.items()}


def _header(statements: list[tuple[str, str, str]]) -> Header:
    # OWL 1 documents also give the type owl:Ontology to those that they merely refer to.
    mentioned = {o for s, p, o in statements if s != o and (p == _IMPORTS or p in _MENTIONS)}
    described = {s for s, p, _ in statements if p != _TYPE}
    typed = [s for s, p, _ in statements if p == _TYPE]
    ontologies = [s for s in typed if s not in mentioned] + [s for s in typed if s in described]
    versions = [o for _, p, o in statements if p == _VERSION]
    imports = [o for _, p, o in statements if p == _IMPORTS]
    # An import written as a string is still meant as one, and must not go unnoticed.
    imports = [f"<{split_literal(o)[0].strip()}>" if o.startswith('"') else o for o in imports]
    return Header(_iris(ontologies), _iris(versions), _iris(imports))


def _iris(terms: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(term[1:-1] for term in terms if term.startswith("<")))
