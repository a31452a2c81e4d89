"""Reads a basic graph pattern as a conjunction of atoms, and says how each triple was read.

The reading depends on the pattern and the ontology alone, never on the bindings that come with it, so the
order in which a query is evaluated cannot change its answer.
"""

from collections import defaultdict
from collections.abc import Sequence

from app.regime.assertions import Assertions, Conjunction
from app.regime.axioms import Axioms
from app.regime.bindings import ABSENT, triple_atom
from app.regime.context import Context
from app.regime.lookup import among, in_pairs
from app.regime.ontologies import SCOPS
from app.regime.shapes import (
    BETWEEN_CLASSES,
    BETWEEN_PROPERTIES,
    OF_PROPERTIES,
    TRAITS,
    Node,
    Statement,
    is_open,
    shapes_of,
)
from app.regime.statements import text_of, triple_text
from app.sparql.source import TriplePattern
from reasoning.atoms import Variable
from reasoning.owl.expression_reader import BUILT_IN_CLASSES, BUILT_IN_PROPERTIES
from reasoning.owl.expressions import TOP_DATA
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import ANNOTATION_PROPERTIES, OWL, RDF, RDFS, Namespace, is_reserved
from reasoning.schema.inquiry import Inquiry
from reasoning.schema.names import Sort

SESAME = Namespace("http://www.openrdf.org/schema/sesame#")

_DECLARATIONS: dict[Node, Sort] = {
    OWL.Class: Sort.CLASS,
    OWL.ObjectProperty: Sort.OBJECT_PROPERTY,
    OWL.DatatypeProperty: Sort.DATA_PROPERTY,
    OWL.NamedIndividual: Sort.INDIVIDUAL,
}
_BUILT_IN_DECLARATIONS = {
    *((name, Sort.OBJECT_PROPERTY) for name in OWL.all("topObjectProperty bottomObjectProperty")),
    *((name, Sort.DATA_PROPERTY) for name in OWL.all("topDataProperty bottomDataProperty")),
}
_NOT_OF_INDIVIDUALS = TRAITS | OWL.all("Class ObjectProperty DatatypeProperty AnnotationProperty Ontology")
_NOT_OF_INDIVIDUALS |= {RDFS.Class, RDFS.Datatype, RDF.Property}


class Translation:
    def __init__(self, context: Context, patterns: Sequence[TriplePattern], inquiry: Inquiry) -> None:
        self.conjunction = Conjunction()
        self.readings: dict[TriplePattern, str] = dict.fromkeys(patterns, "")
        self._context, self._names = context, context.names
        self._shapes = shapes_of(list(self.readings))
        self._declared: dict[Node, set[Sort]] = defaultdict(set)
        for triple in filter(self._is_declaration, patterns):
            self._declared[triple.subject].add(_DECLARATIONS[triple.object])
        self._assertions = Assertions(context, inquiry, self.conjunction)
        self._axioms = Axioms(context, inquiry, self.conjunction, self._declared)
        self._add = self.conjunction.atoms.append
        # A name's declaration comes last, since its use in an axiom can stand in for one in the ontology.
        for triple in sorted(
            self.readings, key=lambda one: self._is_declaration(one) and not is_open(one.subject)
        ):
            self.readings[triple] = self._read(triple)

    def _read(self, triple: TriplePattern) -> str:
        shapes, assertions = self._shapes, self._assertions
        if triple in shapes.parts:
            return "part of an expression"
        if triple in shapes.asserted or (triple in shapes.statements and self._is_of_annotations(triple)):
            return self._asserted(triple)
        if triple in shapes.statements:
            return self._axioms.state(shapes.statements[triple])
        subject, target = assertions.argument(triple.subject), assertions.argument(triple.object)
        match triple.predicate:
            case Variable():
                return self._any_triple(triple)
            case RDF.type:
                return self._read_type(triple)
            case OWL.sameAs:
                assertions.related(subject, self._context.session.premodel.same_as, target)
                return "equality"
            case OWL.differentFrom:
                assertions.different((subject, target))
                return "inequality"
            case SESAME.directType:
                assertions.direct_member(subject, target)
                return "direct type"
            case SESAME.directSubClassOf:
                self._axioms.direct_subclass(triple)
                return "direct subclass"
            case OWL.imports:
                pairs = self._context.ontologies.imports
            case SCOPS.holds:
                pairs = self._context.ontologies.holds
            case SCOPS.holdsDirectly:
                pairs = self._context.ontologies.holds_directly
            case _:
                return self._read_property(triple)
        self._add(in_pairs(triple_text(triple), (subject, target), pairs))
        return "loaded ontologies"

    def _read_type(self, triple: TriplePattern) -> str:
        subject, name = triple.subject, triple.object
        if self._is_declaration(triple):
            return self._declaration(subject, _DECLARATIONS[name])
        if is_open(name) and self._is_no_individual(subject):
            return self._any_triple(triple)
        if is_reserved(text_of(name)) and name not in BUILT_IN_CLASSES:
            return self._asserted(triple)
        if Sort.INDIVIDUAL in self._declared.get(subject, ()) and self._lacks(subject, Sort.INDIVIDUAL):
            return self._axioms.state(Statement(triple))
        name = OWL.Thing if name == RDFS.Resource else name
        self._assertions.member(self._assertions.argument(subject), self._assertions.argument(name))
        return "class assertion"

    def _read_property(self, triple: TriplePattern) -> str:
        assertions, text = self._assertions, text_of(triple.predicate)
        name = BUILT_IN_PROPERTIES.get(text, self._names.terms.id_of(text))
        kind = self._names.ontology.signature.properties.get(ABSENT if name is None else name)
        if name is None or (text not in BUILT_IN_PROPERTIES and kind in (None, PropertyKind.ANNOTATION)):
            return self._asserted(triple)
        if name == TOP_DATA and text_of(triple.object).startswith('"'):
            assertions.member(assertions.argument(triple.subject), self._names.thing)
        else:
            assertions.related(assertions.argument(triple.subject), name, assertions.value(triple.object))
        return "property assertion"

    def _declaration(self, subject: Node, sort: Sort) -> str:
        if (subject, sort) not in self._axioms.used and (subject, sort) not in _BUILT_IN_DECLARATIONS:
            members = self._names.with_iris if sort is Sort.INDIVIDUAL else self._names.of(sort)
            text = f"{sort.name.lower()}({text_of(subject)})"
            self._add(among(text, self._assertions.argument(subject), members))
        return "declaration"

    def _any_triple(self, triple: TriplePattern) -> str:
        atom = triple_atom(triple, self._names.terms)
        self._assertions.any_triple(
            atom.subject, atom.predicate, atom.object, self._assertions.value(triple.object)
        )
        return "asserted triple or entailed fact"

    def _asserted(self, triple: TriplePattern) -> str:
        self._add(triple_atom(triple, self._names.terms))
        return "asserted triple"

    def _is_declaration(self, triple: TriplePattern) -> bool:
        is_plain = triple not in self._shapes.parts and triple not in self._shapes.asserted
        return triple.predicate == RDF.type and triple.object in _DECLARATIONS and is_plain

    def _is_of_annotations(self, triple: TriplePattern) -> bool:
        """Whether it is an axiom about an annotation property, which has no logical meaning."""
        kinds = self._names.ontology.signature.properties
        ends = [triple.subject, *[triple.object] * (triple.predicate in BETWEEN_PROPERTIES)]
        is_about_properties = (
            triple.predicate in BETWEEN_PROPERTIES | OF_PROPERTIES or triple.object in TRAITS
        )
        return is_about_properties and any(
            end in ANNOTATION_PROPERTIES
            or (
                isinstance(name := self._assertions.argument(end), int)
                and kinds.get(name) is PropertyKind.ANNOTATION
            )
            for end in ends
        )

    def _lacks(self, node: Node, sort: Sort) -> bool:
        name = self._assertions.argument(node)
        return isinstance(name, int) and not self._names.has(name, sort)

    def _is_no_individual(self, node: Node) -> bool:
        """Whether the ontology or the pattern makes it a class, a property or an ontology."""
        if not is_open(node):
            return self._lacks(node, Sort.INDIVIDUAL) and Sort.INDIVIDUAL not in self._declared.get(node, ())
        for triple in self.readings:
            if triple.predicate in BETWEEN_CLASSES | BETWEEN_PROPERTIES | OF_PROPERTIES | {OWL.imports}:
                if node in (triple.subject, triple.object):
                    return True
            elif (triple.subject, triple.predicate) == (
                node,
                RDF.type,
            ) and triple.object in _NOT_OF_INDIVIDUALS:
                return True
        return False
