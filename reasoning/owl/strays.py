"""Triples that use reserved vocabulary and yet spell no axiom: misspelt names, and loose parts."""

import re
from collections.abc import Iterator, Mapping, Set

from reasoning.owl.axioms import MainTriple, Trait
from reasoning.owl.expression_reader import BUILT_IN_CLASSES, BUILT_IN_PROPERTIES, CONSTRUCTORS
from reasoning.owl.omissions import HARMLESS, WHOLLY, Omission
from reasoning.owl.schema_graph import SchemaGraph
from reasoning.owl.vocabulary import (
    ANNOTATION_PROPERTIES,
    BUILT_IN_DATATYPES,
    OWL,
    RDF,
    RDFS,
    SWRL,
    XSD,
    is_reserved,
)

_QUALIFIERS = OWL.all("onClass onDataRange")
_QUALIFIED = OWL.all("minQualifiedCardinality maxQualifiedCardinality qualifiedCardinality")
_COUNTS = OWL.all("minCardinality maxCardinality cardinality") | _QUALIFIED
_CONDITIONS = OWL.all("someValuesFrom allValuesFrom hasValue hasSelf") | _COUNTS
_OF_NEGATION = OWL.all("assertionProperty targetIndividual targetValue")
_RELATING = RDFS.all("subClassOf subPropertyOf domain range") | OWL.all(
    "equivalentClass equivalentProperty disjointWith propertyDisjointWith inverseOf"
)
_OF_AXIOMS = _RELATING | OWL.all("disjointUnionOf hasKey propertyChainAxiom")
_MEANINGFUL = _OF_AXIOMS | OWL.all("sameAs differentFrom") | {RDF.type}
_FACETS = XSD.all("minInclusive maxInclusive minExclusive maxExclusive length minLength maxLength pattern")
_CONTAINED = re.compile(rf"<{re.escape(RDF.base)}_[1-9][0-9]*>")
_ORDINARY = RDF.all("value subject predicate object") | {RDFS.member}

_KNOWN = frozenset[str]().union(
    *(_CONDITIONS, _QUALIFIERS, _OF_NEGATION, _MEANINGFUL, _FACETS, _ORDINARY, CONSTRUCTORS),
    *(ANNOTATION_PROPERTIES, BUILT_IN_DATATYPES, BUILT_IN_CLASSES, BUILT_IN_PROPERTIES),
    (trait.value for trait in Trait),
    RDF.all("first rest nil List Property Statement Bag Seq Alt langRange"),
    RDFS.all("Class Datatype Container ContainerMembershipProperty"),
    OWL.all("Ontology imports versionIRI Class Restriction DataRange NamedIndividual ObjectProperty"),
    OWL.all("DatatypeProperty AnnotationProperty OntologyProperty DeprecatedClass DeprecatedProperty"),
    OWL.all("AllDifferent AllDisjointClasses AllDisjointProperties members distinctMembers"),
    OWL.all("NegativePropertyAssertion sourceIndividual onDatatype withRestrictions datatypeComplementOf"),
    OWL.all("Axiom Annotation annotatedSource annotatedProperty annotatedTarget onProperties"),
    SWRL.all("Imp Variable Builtin Atom AtomList ClassAtom DataRangeAtom BuiltinAtom IndividualPropertyAtom"),
    SWRL.all(
        "DatavaluedPropertyAtom SameIndividualAtom DifferentIndividualsAtom body head builtin dataRange"
    ),
    SWRL.all("classPredicate propertyPredicate argument1 argument2 arguments"),
    XSD.all("string boolean decimal integer float double anyURI hexBinary base64Binary QName NOTATION"),
    XSD.all("long int short byte unsignedLong unsignedInt unsignedShort unsignedByte positiveInteger"),
    XSD.all("nonNegativeInteger negativeInteger nonPositiveInteger normalizedString token language Name"),
    XSD.all("NCName NMTOKEN NMTOKENS ID IDREF IDREFS ENTITY ENTITIES anyType anySimpleType anyAtomicType"),
    XSD.all("dateTime dateTimeStamp date time gYear gYearMonth gMonth gMonthDay gDay duration"),
    XSD.all("dayTimeDuration yearMonthDuration totalDigits fractionDigits enumeration whiteSpace"),
)

_NEEDS: tuple[tuple[Set[str], Set[str], str], ...] = (
    (_CONDITIONS | _QUALIFIERS, {OWL.onProperty, OWL.Restriction}, "its subject has no owl:onProperty"),
    (_QUALIFIERS, _COUNTS, "it qualifies no cardinality"),
    ({OWL.withRestrictions}, {OWL.onDatatype}, "its subject has no owl:onDatatype"),
    (_OF_NEGATION, {OWL.sourceIndividual}, "its subject has no owl:sourceIndividual"),
    (SWRL.all("body head"), {SWRL.Imp}, "its subject is not typed swrl:Imp"),
    (
        OWL.all("AllDifferent AllDisjointClasses AllDisjointProperties"),
        OWL.all("members distinctMembers"),
        "it has no owl:members",
    ),
)
"""A node with one of the first predicates or types means something only with one of the second."""


def is_ordinary(predicate: str) -> bool:
    """Whether a reserved property is no syntax, so that axioms can describe it like any other."""
    return predicate in _ORDINARY or _CONTAINED.fullmatch(predicate) is not None


def strays(graph: SchemaGraph, reported: Set[MainTriple]) -> Iterator[Omission]:
    """`reported` are the axioms that already have a warning."""
    targets: set[int] = set()
    unknown: dict[str, list[MainTriple]] = {}
    for predicate in graph.predicates:
        pairs = list(graph.pairs(predicate))
        targets.update(target for _, target in pairs)
        if _is_unknown(predicate):
            unknown[predicate] = [(subject, predicate, target) for subject, target in pairs]
    odd = {node: graph.text(node) for node in targets if _is_unknown(graph.text(node))}
    for predicate in [one for one in graph.predicates if odd and one not in unknown]:
        for subject, target in graph.pairs(predicate):
            if target in odd and predicate not in (OWL.imports, RDF.rest):
                unknown.setdefault(odd[target], []).append((subject, predicate, target))
    yield from _unknown_names(graph, unknown)
    yield from (one for one in _redefinitions(graph) if one.triple not in reported)
    yield from _loose_parts(graph)
    for predicate in sorted(CONSTRUCTORS):
        for node, target in graph.pairs(predicate):
            is_used = node in targets or not _MEANINGFUL.isdisjoint(graph.about(node).keys() - {RDF.type})
            if graph.is_blank(node) and not is_used:
                targets.add(node)
                yield Omission((node, predicate, target), WHOLLY, "no axiom uses this expression", HARMLESS)


def _is_unknown(text: str) -> bool:
    return is_reserved(text) and text not in _KNOWN and not is_ordinary(text) and not text.endswith("#>")


def _unknown_names(graph: SchemaGraph, uses: Mapping[str, list[MainTriple]]) -> Iterator[Omission]:
    for name, triples in uses.items():
        from difflib import get_close_matches

        by_ending = {one.rpartition("#")[2][:-1].lower(): one for one in sorted(_KNOWN, reverse=True)}
        close = get_close_matches(name.rpartition("#")[2][:-1].lower(), by_ending, 1, 0.8)
        cause = f"{name} is not in its vocabulary" + (f" (is {by_ending[close[0]]} meant?)" if close else "")
        is_note = all(predicate == name and graph.is_literal(target) for _, predicate, target in triples)
        harmless = is_note and not (close and by_ending[close[0]] in _CONDITIONS | _FACETS)
        outcome = WHOLLY if triples[0][1] in (name, RDF.type) else "is reasoned with as it is spelled"
        yield Omission(triples[0], outcome, cause, HARMLESS if harmless else None, len(triples) - 1)


def _redefinitions(graph: SchemaGraph) -> Iterator[Omission]:
    """Axioms about the vocabulary itself, which only OWL Full gives a meaning."""
    for predicate in sorted(_RELATING):
        for subject, target in graph.pairs(predicate):
            name = next((one for one in map(graph.text, (subject, target)) if one in _MEANINGFUL), None)
            own = graph.text(subject)
            if name is None and is_reserved(own) and own not in BUILT_IN_CLASSES and any(graph.typed(own)):
                name = None if own in BUILT_IN_DATATYPES else own
            if name is not None:
                cause = f"OWL 2 DL allows no axiom about {name}"
                yield Omission((subject, predicate, target), WHOLLY, cause)


def _loose_parts(graph: SchemaGraph) -> Iterator[Omission]:
    for marks, needed, cause in _NEEDS:
        for mark in sorted(marks):
            typed = (
                (node, RDF.type, kind)
                for node in graph.typed(mark)
                for kind in graph.about(node)[RDF.type]
                if graph.text(kind) == mark
            )
            for triple in (*((node, mark, target) for node, target in graph.pairs(mark)), *typed):
                node = triple[0]
                types = graph.types(node) - (set() if graph.is_blank(node) else {OWL.Restriction})
                if needed.isdisjoint(graph.about(node)) and needed.isdisjoint(types):
                    yield Omission(triple, WHOLLY, cause)
