"""The classes and properties that a document declares or uses."""

import numpy as np

from reasoning.loading.blocks import Block, Column
from reasoning.loading.vocabulary import BUILT_IN, OWL, RDF, RDFS
from reasoning.terms import Kind, Mask, Terms


def _texts(namespace: str, names: str) -> list[str]:
    return [f"<{namespace}{name}>" for name in names.split()]


_TYPE = f"<{RDF}type>"
_ENTITY_TYPES = [
    f"<{RDF}Property>",
    f"<{RDFS}Class>",
    *_texts(OWL, "Class ObjectProperty DatatypeProperty AnnotationProperty FunctionalProperty"),
    *_texts(OWL, "InverseFunctionalProperty TransitiveProperty SymmetricProperty AsymmetricProperty"),
    *_texts(OWL, "ReflexiveProperty IrreflexiveProperty"),
]
_BETWEEN_ENTITIES = [
    *_texts(RDFS, "subClassOf subPropertyOf domain range"),
    *_texts(OWL, "equivalentClass disjointWith complementOf equivalentProperty propertyDisjointWith"),
    *_texts(OWL, "inverseOf onProperty onClass someValuesFrom allValuesFrom assertionProperty"),
    *_texts(OWL, "unionOf intersectionOf disjointUnionOf propertyChainAxiom hasKey oneOf"),
]
_LISTS_OF_ENTITIES = _texts(OWL, "unionOf intersectionOf disjointUnionOf propertyChainAxiom hasKey")
_DISJOINTNESS = _texts(OWL, "AllDisjointClasses AllDisjointProperties")


def find_entities(block: Block, terms: Terms) -> frozenset[int]:
    """`block` is numbered by `terms`. The built-in vocabulary is left out."""
    subjects, predicates, objects = block.subjects, block.predicates, block.objects

    def among(column: Column, texts: list[str]) -> Mask:
        ids = [term for term in map(terms.id_of, texts) if term is not None]
        return np.isin(column, ids)

    typing = among(predicates, [_TYPE])
    typed, types = subjects[typing], objects[typing]
    schema = among(predicates, _BETWEEN_ENTITIES)
    groups = typed[among(types, _DISJOINTNESS)]
    heads = among(predicates, _LISTS_OF_ENTITIES)
    heads |= among(predicates, [f"<{OWL}members>"]) & np.isin(subjects, groups)
    first, rest = among(predicates, [f"<{RDF}first>"]), among(predicates, [f"<{RDF}rest>"])
    cells = _cells(
        objects[heads].tolist(), dict(zip(subjects[rest].tolist(), objects[rest].tolist(), strict=True))
    )
    listed = objects[first][np.isin(subjects[first], cells)]
    uses = (predicates, types, typed[among(types, _ENTITY_TYPES)], subjects[schema], objects[schema], listed)
    found = np.unique(np.concatenate([np.unique(use) for use in uses]))
    found = found[terms.kinds[found] == Kind.IRI]
    built_in = terms.texts.gather(found).str.contains_any([f"<{each}" for each in BUILT_IN]).to_numpy()
    return frozenset(found[~built_in].tolist())


def _cells(heads: list[int], following: dict[int, int]) -> list[int]:
    cells = []
    while heads:
        cells.append(heads.pop())
        if cells[-1] in following:
            heads.append(following.pop(cells[-1]))
    return cells
