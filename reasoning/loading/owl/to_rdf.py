"""The RDF of an ontology's header, axioms and annotations, as OWL 2 maps them, and of SWRL rules."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from reasoning.loading.blocks import Block, concatenate, number
from reasoning.loading.faults import Fault
from reasoning.loading.owl.constructs import Argument, Construct
from reasoning.loading.owl.expressions import ENTITY_TYPES, TYPE, Graph
from reasoning.loading.vocabulary import BUILT_IN, term

_TEXTS_PER_BLOCK = 300_000

_ONE_TRIPLE = {
    "SubClassOf": ("rdfs:subClassOf", "class class"),
    "SubObjectPropertyOf": ("rdfs:subPropertyOf", "object object"),
    "SubDataPropertyOf": ("rdfs:subPropertyOf", "data data"),
    "SubAnnotationPropertyOf": ("rdfs:subPropertyOf", "note note"),
    "ObjectPropertyDomain": ("rdfs:domain", "object class"),
    "ObjectPropertyRange": ("rdfs:range", "object class"),
    "DataPropertyDomain": ("rdfs:domain", "data class"),
    "DataPropertyRange": ("rdfs:range", "data range"),
    "AnnotationPropertyDomain": ("rdfs:domain", "note iri"),
    "AnnotationPropertyRange": ("rdfs:range", "note iri"),
    "InverseObjectProperties": ("owl:inverseOf", "object object"),
    "DatatypeDefinition": ("owl:equivalentClass", "range range"),
}
_CHARACTERISTICS = {"FunctionalDataProperty": ("owl:FunctionalProperty", "data")} | {
    f"{name}ObjectProperty": (f"owl:{name}Property", "object")
    for name in (
        "Functional",
        "InverseFunctional",
        "Reflexive",
        "Irreflexive",
        "Symmetric",
        "Asymmetric",
        "Transitive",
    )
}
_EQUIVALENCES = {
    "EquivalentClasses": ("owl:equivalentClass", "class"),
    "EquivalentObjectProperties": ("owl:equivalentProperty", "object"),
    "EquivalentDataProperties": ("owl:equivalentProperty", "data"),
    "SameIndividual": ("owl:sameAs", "individual"),
}
_DISJOINTNESS = {
    "DisjointClasses": ("owl:disjointWith", "owl:AllDisjointClasses", "class"),
    "DisjointObjectProperties": ("owl:propertyDisjointWith", "owl:AllDisjointProperties", "object"),
    "DisjointDataProperties": ("owl:propertyDisjointWith", "owl:AllDisjointProperties", "data"),
    "DifferentIndividuals": ("owl:differentFrom", "owl:AllDifferent", "individual"),
}
_ASSERTIONS = {
    "ObjectPropertyAssertion": "object individual individual",
    "DataPropertyAssertion": "data individual literal",
    "AnnotationAssertion": "note individual value",
}
_NEGATIVE_ASSERTIONS = {
    "NegativeObjectPropertyAssertion": ("owl:targetIndividual", "object individual individual"),
    "NegativeDataPropertyAssertion": ("owl:targetValue", "data individual literal"),
}
_ATOMS = {
    "ClassAtom": ("swrl:ClassAtom", "swrl:classPredicate", "class someone"),
    "DataRangeAtom": ("swrl:DataRangeAtom", "swrl:dataRange", "range something"),
    "ObjectPropertyAtom": ("swrl:IndividualPropertyAtom", "swrl:propertyPredicate", "object someone someone"),
    "DataPropertyAtom": ("swrl:DatavaluedPropertyAtom", "swrl:propertyPredicate", "data someone something"),
    "SameIndividualAtom": ("swrl:SameIndividualAtom", None, "someone someone"),
    "DifferentIndividualsAtom": ("swrl:DifferentIndividualsAtom", None, "someone someone"),
}

_Triple = tuple[str, str, str]


def to_rdf(constructs: Iterable[Construct], *, declare_used: bool) -> Block:
    """`declare_used` adds the declaration of each class, datatype and property that lacks one."""
    return concatenate(_blocks(constructs, declare_used))


def _blocks(constructs: Iterable[Construct], declare_used: bool) -> Iterator[Block]:
    writer = _Writer()
    for construct in constructs:
        writer.write(construct)
        if len(writer.graph.texts) > _TEXTS_PER_BLOCK:
            yield _drain(writer.graph)
    if declare_used:
        writer.declare_used()
    yield _drain(writer.graph)


def _drain(graph: Graph) -> Block:
    texts, ids = number(pl.Series(graph.texts, dtype=pl.String))
    graph.texts.clear()
    return Block(texts, ids[0::3], ids[1::3], ids[2::3])


class _Writer:
    def __init__(self) -> None:
        self.graph = Graph()
        self._ontology = ""
        self._declared: set[tuple[str, str]] = set()

    def write(self, construct: Construct) -> None:
        graph = self.graph
        match construct.name:
            case "Ontology":
                iris = graph.operands(construct, "iri iri?") if construct.arguments else [graph.node(None)]
                self._ontology = iris[0]
                graph.add(self._ontology, TYPE, term("owl:Ontology"))
                for version in iris[1:]:
                    graph.add(self._ontology, term("owl:versionIRI"), version)
            case "Import":
                graph.add(self._ontology, term("owl:imports"), *graph.operands(construct, "iri"))
            case "Annotation":
                self._annotate(self._ontology, [construct])
            case _:
                annotations, axiom = _without_annotations(construct)
                for main in self._axiom(axiom):
                    if isinstance(main, str):
                        self._annotate(main, annotations)
                    else:
                        self._add(main, annotations, "owl:Axiom")

    def declare_used(self) -> None:
        for iri, entity in self.graph.used:
            if (iri, entity) not in self._declared and not iri.startswith(BUILT_IN, 1):
                self.graph.add(iri, TYPE, term(ENTITY_TYPES[entity]))

    def _add(self, triple: _Triple, annotations: Sequence[Construct], kind: str) -> None:
        self.graph.add(*triple)
        if annotations:
            places = ("owl:annotatedSource", "owl:annotatedProperty", "owl:annotatedTarget")
            self._annotate(self.graph.node(kind, *zip(places, triple, strict=True)), annotations)

    def _annotate(self, subject: str, annotations: Sequence[Construct]) -> None:
        for construct in annotations:
            nested, annotation = _without_annotations(construct)
            predicate, value = self.graph.operands(annotation, "note value")
            self._add((subject, predicate, value), nested, "owl:Annotation")

    def _axiom(self, axiom: Construct) -> Sequence[_Triple | str]:
        """The main triples of an axiom, or the blank node that stands for it: what its annotations go on."""
        graph, name = self.graph, axiom.name
        if name in _ASSERTIONS:
            predicate, subject, value = graph.operands(_without_inverse(axiom), _ASSERTIONS[name])
            return [(subject, predicate, value)]
        if name == "ClassAssertion":
            kind, member = graph.operands(axiom, "class individual")
            return [(member, TYPE, kind)]
        if name in _CHARACTERISTICS:
            kind, signature = _CHARACTERISTICS[name]
            return [(graph.operands(axiom, signature)[0], TYPE, term(kind))]
        if name in _EQUIVALENCES:
            predicate, sort = _EQUIVALENCES[name]
            if len(axiom.arguments) < 2:  # says nothing, but the OWL API writes it for a repeated operand
                graph.operands(axiom, sort)
            return [
                (graph.operand(left, sort, axiom), term(predicate), graph.operand(right, sort, axiom))
                for left, right in itertools.pairwise(axiom.arguments)
            ]
        if name in _DISJOINTNESS:
            predicate, kind, sort = _DISJOINTNESS[name]
            members = graph.operands(axiom, f"{sort}+")
            if len(members) == 1:
                return []
            if len(members) == 2:
                return [(members[0], term(predicate), members[1])]
            return [graph.node(kind, ("owl:members", graph.sequence(members)))]
        if name in _NEGATIVE_ASSERTIONS:
            target, signature = _NEGATIVE_ASSERTIONS[name]
            places = ("owl:assertionProperty", "owl:sourceIndividual", target)
            pairs = zip(places, graph.operands(axiom, signature), strict=True)
            return [graph.node("owl:NegativePropertyAssertion", *pairs)]
        return [self._irregular_axiom(axiom)]

    def _irregular_axiom(self, axiom: Construct) -> _Triple | str:
        graph = self.graph
        match axiom.name, axiom.arguments:
            case "Declaration", [Construct(kind) as entity] if kind in ENTITY_TYPES:
                (iri,) = graph.operands(entity, "iri")
                self._declared.add((iri, kind))
                return iri, TYPE, term(ENTITY_TYPES[kind])
            case "SubObjectPropertyOf", [Construct("ObjectPropertyChain") as chain, implied]:
                links = graph.sequence(graph.operands(chain, "object object+"))
                return graph.operand(implied, "object", axiom), term("owl:propertyChainAxiom"), links
            case "InverseObjectProperties", [Construct("ObjectInverseOf", [inner]), other]:
                # A blank node with two owl:inverseOf could not be read back, so say what it comes to.
                left, right = graph.operand(inner, "object", axiom), graph.operand(other, "object", axiom)
                return left, term("owl:equivalentProperty"), right
            case name, _ if name in _ONE_TRIPLE:
                predicate, signature = _ONE_TRIPLE[name]
                left, right = graph.operands(axiom, signature)
                return left, term(predicate), right
            case "DisjointUnion", _:
                whole, *parts = graph.operands(axiom, "class class class+")
                return whole, term("owl:disjointUnionOf"), graph.sequence(parts)
            case "HasKey", [keyed, Construct("", objects), Construct("", data)]:
                key = [graph.operand(each, "object", axiom) for each in objects]
                key += [graph.operand(each, "data", axiom) for each in data]
                return graph.operand(keyed, "class", axiom), term("owl:hasKey"), graph.sequence(key)
            case "DLSafeRule", [Construct("Body") as body, Construct("Head") as head]:
                return graph.node(
                    "swrl:Imp", ("swrl:body", self._atoms(body)), ("swrl:head", self._atoms(head))
                )
            case "Declaration" | "HasKey" | "DLSafeRule", _:
                raise Fault(f"this {axiom.name} does not have the form that OWL 2 gives it", axiom.line)
        raise Fault(f"{axiom.name}( ) is not an axiom of OWL 2", axiom.line)

    def _atoms(self, atoms: Construct) -> str:
        return self.graph.sequence([self._atom(atom, atoms.line) for atom in atoms.arguments])

    def _atom(self, atom: Argument, line: int) -> str:
        graph = self.graph
        if isinstance(atom, str) or (atom.name not in _ATOMS and atom.name != "BuiltInAtom"):
            raise Fault(f"{atom if isinstance(atom, str) else atom.name} is not an atom of a rule", line)
        if atom.name == "BuiltInAtom":
            function, *arguments = graph.operands(atom, "iri something+")
            return graph.node(
                "swrl:BuiltinAtom", ("swrl:builtin", function), ("swrl:arguments", graph.sequence(arguments))
            )
        kind, predicate, signature = _ATOMS[atom.name]
        places = filter(None, (predicate, "swrl:argument1", "swrl:argument2"))
        return graph.node(kind, *zip(places, graph.operands(_without_inverse(atom), signature), strict=False))


def _without_annotations(construct: Construct) -> tuple[list[Construct], Construct]:
    annotations = []
    for argument in construct.arguments:
        if isinstance(argument, str) or argument.name != "Annotation":
            break
        annotations.append(argument)
    if not annotations:
        return [], construct
    return annotations, Construct(construct.name, construct.arguments[len(annotations) :], construct.line)


def _without_inverse(assertion: Construct) -> Construct:
    """A predicate cannot be a blank node, so an inverse property swaps its two individuals instead."""
    match assertion.arguments:
        case [Construct("ObjectInverseOf", [inner]), subject, value] if assertion.name.startswith("Object"):
            return _without_inverse(Construct(assertion.name, (inner, value, subject), assertion.line))
    return assertion
