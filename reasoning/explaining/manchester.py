"""Writes an axiom in Manchester syntax, on one line, as Protégé's explanations do.

It works from the triples, so an axiom keeps the form that its author chose, and one that is malformed can
still be shown.
"""

import re
from collections.abc import Callable, Iterator

from reasoning.owl.axioms import Trait
from reasoning.owl.expression_reader import CONSTRUCTORS
from reasoning.owl.schema_graph import MalformedError, SchemaGraph
from reasoning.owl.vocabulary import OWL, RDF, RDFS, SWRL, XSD

_INFIX = {
    RDF.type: "Type",
    RDFS.subClassOf: "SubClassOf",
    RDFS.subPropertyOf: "SubPropertyOf",
    RDFS.domain: "Domain",
    RDFS.range: "Range",
    OWL.equivalentClass: "EquivalentTo",
    OWL.equivalentProperty: "EquivalentTo",
    OWL.disjointWith: "DisjointWith",
    OWL.propertyDisjointWith: "DisjointWith",
    OWL.inverseOf: "InverseOf",
    OWL.sameAs: "SameAs",
    OWL.differentFrom: "DifferentFrom",
}
_BEFORE_LISTS = {OWL.disjointUnionOf: "DisjointUnionOf", OWL.hasKey: "HasKey"}
_FRAMES = {
    **{trait.value: trait.name.title().replace("_", "") for trait in Trait},
    OWL.Class: "Class",
    OWL.ObjectProperty: "ObjectProperty",
    OWL.DatatypeProperty: "DataProperty",
    OWL.AnnotationProperty: "AnnotationProperty",
    OWL.NamedIndividual: "Individual",
    OWL.Ontology: "Ontology",
    RDFS.Datatype: "Datatype",
}
_SETS = {OWL.AllDisjointClasses: "DisjointClasses", OWL.AllDisjointProperties: "DisjointProperties"}
_SYNTAX = {*_SETS, OWL.AllDifferent, OWL.Class}
_QUANTIFIERS = {OWL.someValuesFrom: "some", OWL.allValuesFrom: "only", OWL.hasValue: "value"}
_COUNTS = {
    **dict.fromkeys((OWL.minCardinality, OWL.minQualifiedCardinality), "min"),
    **dict.fromkeys((OWL.maxCardinality, OWL.maxQualifiedCardinality), "max"),
    **dict.fromkeys((OWL.cardinality, OWL.qualifiedCardinality), "exactly"),
}
_FACETS = {XSD.minInclusive: ">=", XSD.minExclusive: ">", XSD.maxInclusive: "<=", XSD.maxExclusive: "<"}
_DEEPEST, _LONGEST = 110, 20_000
_GAP = "…"


class Manchester:
    def __init__(self, graph: SchemaGraph, short: Callable[[str], str]) -> None:
        self._graph, self._short = graph, short
        self._open: set[int] = set()
        self._written: dict[int, tuple[str, bool]] = {}
        self.named: dict[int, None] = {}
        """The IRIs that it has written."""

    def axiom(self, subject: int, predicate: str, target: int) -> str:
        """The axiom or assertion whose main triple this is."""
        graph, whole = self._graph, self.expression
        if predicate == RDF.type and graph.text(target) == SWRL.Imp:
            return f"Rule: {self._atoms(subject, SWRL.body)} -> {self._atoms(subject, SWRL.head)}"
        if predicate == RDF.type and graph.text(target) in _FRAMES:
            return f"{_FRAMES[graph.text(target)]}: {whole(subject)}"
        if predicate in _INFIX:
            return f"{whole(subject)} {_INFIX[predicate]} {whole(target)}"
        if predicate in _BEFORE_LISTS:
            return f"{whole(subject)} {_BEFORE_LISTS[predicate]} {self._listed(target, ', ', whole)}"
        if predicate == OWL.propertyChainAxiom:
            return f"{self._listed(target, ' o ', whole)} SubPropertyOf {whole(subject)}"
        if predicate in (OWL.members, OWL.distinctMembers):
            kind = next((_SETS[one] for one in sorted(graph.types(subject)) if one in _SETS), None)
            return f"{kind or 'DifferentIndividuals'}: {self._listed(target, ', ', whole)}"
        if predicate == OWL.sourceIndividual:
            value = self._part(subject, OWL.targetIndividual, OWL.targetValue)
            return f"not ({whole(target)} {self._part(subject, OWL.assertionProperty)} {value})"
        if predicate in CONSTRUCTORS and graph.is_blank(subject):
            return whole(subject)
        if predicate in CONSTRUCTORS:
            return f"{whole(subject)} EquivalentTo {self._built(subject)[0]}"
        return f"{whole(subject)} {self._short(predicate)} {whole(target)}"

    def expression(self, node: int) -> str:
        return self._node(node)[0]

    def _operand(self, node: int) -> str:
        text, is_compound = self._node(node)
        return f"({text})" if is_compound else text

    def _node(self, node: int) -> tuple[str, bool]:
        """Its text, and whether that needs brackets inside another expression."""
        if not self._graph.is_blank(node):
            self.named[node] = None
            return self._short(self._graph.text(node)), False
        if node in self._open or len(self._open) > _DEEPEST:
            return _GAP, False
        if node not in self._written:
            self._open.add(node)
            text, is_compound = self._built(node)
            self._open.remove(node)
            # Shared parts can double the length at each level.
            is_cut = bool(self._open) and len(text) > _LONGEST
            self._written[node] = text[:_LONGEST] + _GAP if is_cut else text, is_compound
        return self._written[node]

    def _built(self, node: int) -> tuple[str, bool]:
        parts = list(self._parts(node))
        if len(parts) > 1:
            return " and ".join(f"({text})" if is_compound else text for text, is_compound in parts), True
        if parts:
            return parts[0]
        is_syntax = self._graph.about(node).keys() - {RDF.type} or not self._graph.types(node).isdisjoint(
            _SYNTAX
        )
        return f"[{_GAP}]" if is_syntax else self._graph.text(node), False

    def _parts(self, node: int) -> Iterator[tuple[str, bool]]:
        graph, about = self._graph, self._graph.about(node)
        for predicate, word in ((OWL.intersectionOf, " and "), (OWL.unionOf, " or ")):
            yield from ((self._listed(head, word, self._operand), True) for head in about.get(predicate, ()))
        yield from (
            (f"{{{self._listed(one, ', ', self._operand)}}}", False) for one in about.get(OWL.oneOf, ())
        )
        for operand in (*about.get(OWL.complementOf, ()), *about.get(OWL.datatypeComplementOf, ())):
            yield f"not {self._operand(operand)}", True
        if OWL.inverseOf in about and graph.is_blank(node):
            yield f"inverse {self._part(node, OWL.inverseOf)}", False
        if OWL.onDatatype in about:
            facets = (self._listed(head, ", ", self._facet) for head in about.get(OWL.withRestrictions, ()))
            yield f"{self._part(node, OWL.onDatatype)}[{', '.join(facets)}]", False
        conditions = list(self._conditions(node))
        if conditions or OWL.onProperty in about or OWL.Restriction in graph.types(node):
            role = self._part(node, OWL.onProperty)
            yield from ((f"{role} {condition}", True) for condition in conditions or [_GAP])

    def _conditions(self, node: int) -> Iterator[str]:
        about = self._graph.about(node)
        for predicate, targets in about.items():
            for target in targets:
                if predicate in _QUANTIFIERS:
                    yield f"{_QUANTIFIERS[predicate]} {self._operand(target)}"
                elif predicate == OWL.hasSelf:
                    yield "Self"
                elif predicate in _COUNTS:
                    digits = re.match(r'"\s*\+?([0-9]+)\s*"', self._graph.text(target))
                    qualified = OWL.onClass in about or OWL.onDataRange in about
                    filler = f" {self._part(node, OWL.onClass, OWL.onDataRange)}" if qualified else ""
                    yield f"{_COUNTS[predicate]} {digits[1] if digits else self._operand(target)}{filler}"

    def _facet(self, node: int) -> str:
        return ", ".join(
            f"{_FACETS.get(facet) or facet.rpartition('#')[2][:-1]} {self._operand(bound)}"
            for facet, bounds in self._graph.about(node).items()
            if facet != RDF.type
            for bound in bounds
        )

    def _atoms(self, rule: int, side: str) -> str:
        return ", ".join(
            self._listed(head, ", ", self._atom) for head in self._graph.about(rule).get(side, ())
        )

    def _atom(self, node: int) -> str:
        graph, about = self._graph, self._graph.about(node)
        arguments = [
            self._argument(one) for at in (SWRL.argument1, SWRL.argument2) for one in about.get(at, ())
        ]
        arguments += (self._listed(head, ", ", self._argument) for head in about.get(SWRL.arguments, ()))
        if SWRL.SameIndividualAtom in graph.types(node):
            name = "SameAs"
        elif SWRL.DifferentIndividualsAtom in graph.types(node):
            name = "DifferentFrom"
        else:
            name = self._part(node, SWRL.classPredicate, SWRL.propertyPredicate, SWRL.dataRange, SWRL.builtin)
        return f"{name}({', '.join(arguments)})"

    def _argument(self, node: int) -> str:
        if SWRL.Variable in self._graph.types(node):
            return "?" + re.split("[/#:]", self._graph.text(node).removesuffix(">"))[-1]
        return self._operand(node)

    def _part(self, node: int, *predicates: str) -> str:
        about = self._graph.about(node)
        return ", ".join(self._operand(one) for name in predicates for one in about.get(name, ())) or _GAP

    def _listed(self, head: int, separator: str, write: Callable[[int], str]) -> str:
        try:
            return separator.join(map(write, self._graph.items(head)))
        except MalformedError:
            return _GAP
