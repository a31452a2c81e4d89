"""Tells the triples of a pattern that spell an axiom from those that ask how one is spelled.

Blank nodes that make up a whole expression, inside an axiom, are syntax. Where the expression is partial, or
one of its nodes is a variable, the triples around it can only mean the asserted graph.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.sparql.source import Term, TriplePattern
from reasoning.atoms import Variable
from reasoning.logic.role_box import reachable
from reasoning.owl.axioms import Trait
from reasoning.owl.vocabulary import OWL, RDF, RDFS, XSD, is_reserved

Node = Term | Variable

TRAITS = frozenset(trait.value for trait in Trait)
BETWEEN_CLASSES = OWL.all("equivalentClass disjointWith") | {RDFS.subClassOf}
BETWEEN_PROPERTIES = OWL.all("equivalentProperty propertyDisjointWith inverseOf") | {RDFS.subPropertyOf}
OF_PROPERTIES = RDFS.all("domain range") | {OWL.propertyChainAxiom}
_CONNECTIVES = OWL.all("intersectionOf unionOf complementOf oneOf")
_AXIOMS = BETWEEN_CLASSES | BETWEEN_PROPERTIES | OF_PROPERTIES | OWL.all("disjointUnionOf hasKey")
_WHOLE_AXIOMS = OWL.all("members distinctMembers sourceIndividual")
_PLAIN_COUNTS = OWL.all("minCardinality maxCardinality cardinality")
_QUALIFIED_COUNTS = OWL.all("minQualifiedCardinality maxQualifiedCardinality qualifiedCardinality")
_FIXED = _PLAIN_COUNTS | _QUALIFIED_COUNTS | OWL.all("hasSelf onDatatype")
_FACETS = XSD.all("minInclusive maxInclusive minExclusive maxExclusive length minLength maxLength pattern")
_FACETS |= {RDF.langRange}
_CONDITIONS = _PLAIN_COUNTS | _QUALIFIED_COUNTS | OWL.all("someValuesFrom allValuesFrom hasValue hasSelf")
_QUALIFIERS = OWL.all("onClass onDataRange")
_TARGETS = OWL.all("targetIndividual targetValue")
_PARTS = _CONNECTIVES | _CONDITIONS | _QUALIFIERS | _FACETS | _WHOLE_AXIOMS | _TARGETS | RDF.all("first rest")
_PARTS |= OWL.all("onProperty onDatatype withRestrictions datatypeComplementOf assertionProperty")
_TO_LISTS = OWL.all("intersectionOf unionOf oneOf withRestrictions members distinctMembers disjointUnionOf")
_TO_LISTS |= OWL.all("hasKey propertyChainAxiom") | {RDF.rest}
_SETS = OWL.all("AllDifferent AllDisjointClasses AllDisjointProperties")
_SHAPE_TYPES = _SETS | OWL.all("Restriction NegativePropertyAssertion") | {RDF.List}
_OWN_TYPES = _SHAPE_TYPES | OWL.all("Class ObjectProperty DataRange") | RDFS.all("Class Datatype")

_NEEDS: tuple[tuple[frozenset[str], frozenset[str]], ...] = (
    (frozenset((OWL.Restriction, OWL.onProperty)), _CONDITIONS),
    (_CONDITIONS, OWL.all("onProperty")),
    (_QUALIFIED_COUNTS, _QUALIFIERS),
    (_QUALIFIERS, _QUALIFIED_COUNTS | _PLAIN_COUNTS),
    (RDF.all("List rest"), RDF.all("first")),
    (RDF.all("first"), RDF.all("rest")),
    (OWL.all("onDatatype"), OWL.all("withRestrictions")),
    (OWL.all("withRestrictions"), OWL.all("onDatatype")),
    (_SETS, _WHOLE_AXIOMS),
    (OWL.all("members"), _SETS),
    (OWL.all("NegativePropertyAssertion assertionProperty") | _TARGETS, OWL.all("sourceIndividual")),
    (OWL.all("sourceIndividual"), OWL.all("assertionProperty")),
    (OWL.all("sourceIndividual"), _TARGETS),
)
"""A node that has one of the first predicates or types is whole only with one of the second."""


@dataclass(frozen=True)
class Statement:
    """One axiom."""

    main: TriplePattern
    parts: tuple[TriplePattern, ...] = ()
    """The triples of the blank nodes that spell its expressions."""


@dataclass(frozen=True)
class Shapes:
    statements: dict[TriplePattern, Statement]
    """By their main triples."""
    parts: set[TriplePattern]
    asserted: set[TriplePattern]


def is_blank(node: Node) -> bool:
    return isinstance(node, str) and node.startswith("_:")


def is_open(node: Node) -> bool:
    return isinstance(node, Variable) or is_blank(node)


def shapes_of(patterns: Sequence[TriplePattern]) -> Shapes:
    nodes = {triple.subject for triple in patterns if is_open(triple.subject) and _shapes(triple, patterns)}
    touching: dict[Node, list[TriplePattern]] = defaultdict(list)
    for triple in patterns if nodes else ():
        for end in nodes & {triple.subject, triple.object}:
            touching[end].append(triple)

    def neighbours(triple: TriplePattern) -> list[TriplePattern]:
        return [*touching.pop(triple.subject, ()), *touching.pop(triple.object, ())]

    found, seen = Shapes({}, set(), set()), set[TriplePattern]()
    for first in patterns:
        if first in seen or not (_states_axiom(first, nodes) or {first.subject, first.object} & nodes):
            continue
        seen.update(group := reachable(first, neighbours))
        parts = tuple(triple for triple in group if _is_part(triple, nodes))
        mains = [triple for triple in group if not _is_part(triple, nodes)]
        if mains and all(_states_axiom(main, nodes) for main in mains) and all(_is_whole(group, nodes)):
            found.statements.update({main: Statement(main, parts) for main in mains})
            found.parts.update(parts)
        else:
            found.asserted.update(filter(_is_syntax, group))
    return found


def _shapes(triple: TriplePattern, patterns: Sequence[TriplePattern]) -> bool:
    """Whether the triple makes its subject a node of an expression, a list or an axiom."""
    if triple.predicate == OWL.inverseOf and is_blank(triple.subject):
        others = (one for one in patterns if one != triple and triple.subject in (one.subject, one.object))
        return any(one.predicate in _PARTS or _states_axiom(one, set()) for one in others)
    return triple.predicate in _PARTS or (triple.predicate == RDF.type and triple.object in _SHAPE_TYPES)


def _is_part(triple: TriplePattern, nodes: set[Node]) -> bool:
    if triple.subject not in nodes or triple.predicate in _WHOLE_AXIOMS:
        return False
    if triple.predicate == RDF.type:
        return triple.object in _OWN_TYPES
    return triple.predicate in _PARTS or triple.predicate == OWL.inverseOf


def _states_axiom(triple: TriplePattern, nodes: set[Node]) -> bool:
    if triple.predicate == RDF.type:
        return triple.object in TRAITS or triple.object in nodes
    if triple.predicate in _WHOLE_AXIOMS:
        return is_blank(triple.subject)
    return triple.predicate in _AXIOMS or triple.predicate in _CONNECTIVES


def _is_whole(group: list[TriplePattern], nodes: set[Node]) -> Iterator[bool]:
    features: dict[Node, set[Node]] = defaultdict(set)
    for triple in group:
        if triple.subject in nodes:
            features[triple.subject].add(triple.object if triple.predicate == RDF.type else triple.predicate)
    for node, own in features.items():
        yield is_blank(node)
        yield from (own.isdisjoint(some) or not own.isdisjoint(needed) for some, needed in _NEEDS)
    for triple in group:
        if triple.predicate in _TO_LISTS:
            yield triple.object == RDF.nil or RDF.first in features.get(triple.object, ())
        elif triple.predicate in _FIXED or triple.predicate in _FACETS:
            yield not is_open(triple.object)


def _is_syntax(triple: TriplePattern) -> bool:
    """False of a class or property assertion, which is entailed wherever it is asserted."""
    named = triple.object if triple.predicate == RDF.type else triple.predicate
    return isinstance(triple.predicate, str) and (is_open(named) or is_reserved(str(named)))
