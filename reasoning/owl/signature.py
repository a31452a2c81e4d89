"""What each name is: a class, a datatype, or an object, data or annotation property.

Declarations decide. A property that has none is typed by its axioms, then by its neighbours in the
property hierarchy, then by whether most of its values are literals.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from reasoning.owl.schema_graph import MalformedError, SchemaGraph
from reasoning.owl.vocabulary import ANNOTATION_PROPERTIES, OWL, RDF, RDFS, SWRL, is_built_in_datatype


class PropertyKind(Enum):
    OBJECT = auto()
    DATA = auto()
    ANNOTATION = auto()


@dataclass(frozen=True)
class Signature:
    properties: Mapping[int, PropertyKind]
    described: frozenset[int]
    """The properties that the schema declares or mentions, as opposed to those seen only in data."""
    datatypes: frozenset[int]


_OBJECT_TRAITS = OWL.all("TransitiveProperty SymmetricProperty AsymmetricProperty") | OWL.all(
    "ReflexiveProperty IrreflexiveProperty"
)
_RELATED = (RDFS.subPropertyOf, OWL.equivalentProperty, OWL.propertyDisjointWith)
_BUILT_IN = {
    **dict.fromkeys(ANNOTATION_PROPERTIES, PropertyKind.ANNOTATION),
    **dict.fromkeys(OWL.all("topObjectProperty bottomObjectProperty"), PropertyKind.OBJECT),
    **dict.fromkeys(OWL.all("topDataProperty bottomDataProperty"), PropertyKind.DATA),
}


def read_signature(graph: SchemaGraph, by_values: Mapping[int, PropertyKind]) -> Signature:
    """`by_values` types each predicate of the data by its values alone."""
    datatypes = _datatypes(graph)
    described = set(mentioned_properties(graph))
    kinds = {node: _BUILT_IN[graph.text(node)] for node in described if graph.text(node) in _BUILT_IN}
    declared_data = set(graph.typed(OWL.DatatypeProperty))
    for node in graph.typed(OWL.ObjectProperty):
        both = node in declared_data
        kinds.setdefault(node, by_values.get(node, PropertyKind.OBJECT) if both else PropertyKind.OBJECT)
    kinds = dict.fromkeys(declared_data, PropertyKind.DATA) | kinds
    kinds = (
        dict.fromkeys(graph.typed(OWL.AnnotationProperty, OWL.OntologyProperty), PropertyKind.ANNOTATION)
        | kinds
    )
    for node, kind in _evidence(graph, datatypes):
        kinds.setdefault(node, kind)
    _spread(graph, kinds)
    kinds = {**by_values, **kinds}
    _spread(graph, kinds)
    kinds = dict.fromkeys(described, PropertyKind.OBJECT) | kinds
    return Signature(kinds, frozenset(described), datatypes)


def is_data_range(graph: SchemaGraph, node: int, datatypes: frozenset[int]) -> bool:
    """Whether a node spells a data range rather than a class expression."""
    seen = set()
    while node not in seen:
        seen.add(node)
        about = graph.about(node)
        if node in datatypes or graph.is_literal(node) or is_built_in_datatype(graph.text(node)):
            return True
        if OWL.onDatatype in about or OWL.datatypeComplementOf in about:
            return True
        inner = about.get(OWL.oneOf) or about.get(OWL.unionOf) or about.get(OWL.intersectionOf)
        node = (inner or about.get(RDF.first) or [node])[0]
    return False


def _datatypes(graph: SchemaGraph) -> frozenset[int]:
    declared = frozenset(graph.typed(RDFS.Datatype, OWL.DataRange))
    defined = (
        name for name, body in graph.pairs(OWL.equivalentClass) if is_data_range(graph, body, declared)
    )
    return declared.union(defined)


def mentioned_properties(graph: SchemaGraph) -> Iterator[int]:
    yield from graph.typed(
        *OWL.all("ObjectProperty DatatypeProperty AnnotationProperty OntologyProperty FunctionalProperty"),
        *_OBJECT_TRAITS,
        OWL.InverseFunctionalProperty,
        RDF.Property,
    )
    for pair in graph.pairs(*_RELATED, OWL.inverseOf):
        yield from pair
    yield from (node for node, _ in graph.pairs(RDFS.domain, RDFS.range, OWL.propertyChainAxiom))
    yield from (
        node for _, node in graph.pairs(OWL.onProperty, OWL.assertionProperty, SWRL.propertyPredicate)
    )
    lists = [head for _, head in graph.pairs(OWL.propertyChainAxiom, OWL.hasKey)]
    for node in graph.typed(OWL.AllDisjointProperties):
        lists += graph.about(node).get(OWL.members, ())
    for head in lists:
        yield from _members(graph, head)


def _members(graph: SchemaGraph, head: int) -> list[int]:
    with suppress(MalformedError):  # reported when the axiom is read
        return graph.items(head)
    return []


def _evidence(graph: SchemaGraph, datatypes: frozenset[int]) -> Iterator[tuple[int, PropertyKind]]:
    def by_filler(filler: int) -> PropertyKind:
        return PropertyKind.DATA if is_data_range(graph, filler, datatypes) else PropertyKind.OBJECT

    objects = [*graph.typed(*_OBJECT_TRAITS), *(node for pair in graph.pairs(OWL.inverseOf) for node in pair)]
    for node, head in graph.pairs(OWL.propertyChainAxiom):
        objects += [node, *_members(graph, head)]
    yield from ((node, PropertyKind.OBJECT) for node in objects)
    for node, filler in graph.pairs(RDFS.range):
        if graph.text(filler) != RDFS.Resource:
            yield node, by_filler(filler)
    fillers = OWL.all(
        "someValuesFrom allValuesFrom hasValue onClass onDataRange targetIndividual targetValue"
    )
    for owner, node in graph.pairs(OWL.onProperty, OWL.assertionProperty):
        about = graph.about(owner)
        yield from ((node, by_filler(about[name][0])) for name in sorted(fillers.intersection(about)))
    for owner, node in graph.pairs(SWRL.propertyPredicate):
        valued = SWRL.DatavaluedPropertyAtom in graph.types(owner)
        yield node, PropertyKind.DATA if valued else PropertyKind.OBJECT


def _spread(graph: SchemaGraph, kinds: dict[int, PropertyKind]) -> None:
    neighbours = defaultdict(list)
    for first, second in graph.pairs(*_RELATED):
        neighbours[first].append(second)
        neighbours[second].append(first)
    # Being under rdfs:label does not stop a property from having a domain that reasons.
    waiting = [node for node in neighbours if kinds.get(node) in (PropertyKind.OBJECT, PropertyKind.DATA)]
    for node in waiting:
        for other in neighbours[node]:
            if other not in kinds:
                kinds[other] = kinds[node]
                waiting.append(other)
