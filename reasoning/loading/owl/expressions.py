"""The RDF of class expressions, data ranges and the other operands of axioms, as OWL 2 maps them."""

import itertools
import re
from collections.abc import Sequence

from reasoning.loading.faults import Fault
from reasoning.loading.owl.constructs import Argument, Construct
from reasoning.loading.vocabulary import XSD, term

TYPE = term("rdf:type")

ENTITY_TYPES = {
    "Class": "owl:Class",
    "Datatype": "rdfs:Datatype",
    "ObjectProperty": "owl:ObjectProperty",
    "DataProperty": "owl:DatatypeProperty",
    "AnnotationProperty": "owl:AnnotationProperty",
    "NamedIndividual": "owl:NamedIndividual",
}

# A signature names the sort of each operand. "+" after the last one means one or more, "?" at most one.
# Each sort: what messages call it, the first characters of its terms, and the entity that an IRI is there.
_SORTS = {
    "class": ("a class expression", "<", "Class"),
    "range": ("a data range", "<", "Datatype"),
    "object": ("an object property", "<", "ObjectProperty"),
    "data": ("a data property", "<", "DataProperty"),
    "note": ("an annotation property", "<", "AnnotationProperty"),
    "individual": ("an individual", "<_", None),
    "literal": ("a literal", '"', None),
    "value": ("an IRI, an anonymous individual or a literal", '<_"', None),
    "iri": ("an IRI", "<", None),
    "number": ("a cardinality", "0123456789", None),
    "someone": ("an individual or a variable", "<_", None),
    "something": ("a literal or a variable", '"', None),
}
_LISTS = {
    ("class", "ObjectIntersectionOf"): ("owl:intersectionOf", "class+"),
    ("class", "ObjectUnionOf"): ("owl:unionOf", "class+"),
    ("class", "ObjectOneOf"): ("owl:oneOf", "individual+"),
    ("range", "DataIntersectionOf"): ("owl:intersectionOf", "range+"),
    ("range", "DataUnionOf"): ("owl:unionOf", "range+"),
    ("range", "DataOneOf"): ("owl:oneOf", "literal+"),
}
_RESTRICTIONS = {
    "ObjectSomeValuesFrom": ("owl:someValuesFrom", "object class"),
    "ObjectAllValuesFrom": ("owl:allValuesFrom", "object class"),
    "ObjectHasValue": ("owl:hasValue", "object individual"),
    "DataSomeValuesFrom": ("owl:someValuesFrom", "data range"),
    "DataAllValuesFrom": ("owl:allValuesFrom", "data range"),
    "DataHasValue": ("owl:hasValue", "data literal"),
}
_CARDINALITY = re.compile("(Object|Data)(Min|Max|Exact)Cardinality")
_CARDINALITY_PREDICATES = {
    "Min": ("owl:minCardinality", "owl:minQualifiedCardinality"),
    "Max": ("owl:maxCardinality", "owl:maxQualifiedCardinality"),
    "Exact": ("owl:cardinality", "owl:qualifiedCardinality"),
}


class Graph:
    """The triples written so far, as a flat list of subject, predicate and object texts."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.used: dict[tuple[str, str], None] = {}
        """Each IRI that stood where an entity must, with the kind of that entity."""
        self._labels = itertools.count()

    def add(self, subject: str, predicate: str, value: str) -> None:
        self.texts += (subject, predicate, value)

    def node(self, kind: str | None, *pairs: tuple[str, str]) -> str:
        """A fresh blank node. Its type and predicates are prefixed names."""
        node = f"_ {next(self._labels)}"  # no label in a document starts so
        if kind:
            self.add(node, TYPE, term(kind))
        for predicate, value in pairs:
            self.add(node, term(predicate), value)
        return node

    def sequence(self, members: Sequence[str]) -> str:
        rest = term("rdf:nil")
        for member in reversed(members):
            rest = self.node(None, ("rdf:first", member), ("rdf:rest", rest))
        return rest

    def operands(self, construct: Construct, signature: str) -> list[str]:
        """The term for each argument, with the triples of those that are expressions written out."""
        sorts = _sorts_of(construct, signature)
        return [self.operand(*each, construct) for each in zip(construct.arguments, sorts, strict=False)]

    def operand(self, argument: Argument, sort: str, parent: Construct) -> str:
        described, starts, entity = _SORTS[sort]
        if isinstance(argument, Construct):
            if node := self._expression(argument, sort):
                return node
            raise Fault(f"{parent.name} needs {described} where it has {argument.name}( )", argument.line)
        if not argument or argument[0] not in starts or (sort == "number" and not argument.isdecimal()):
            raise Fault(f"{parent.name} needs {described} where it has {argument[:80]}", parent.line)
        if entity:
            self.used[argument, entity] = None
        return f'"{argument}"^^<{XSD}nonNegativeInteger>' if sort == "number" else argument

    def _expression(self, construct: Construct, sort: str) -> str | None:
        name = construct.name
        kind = "owl:Class" if sort == "class" else "rdfs:Datatype"
        match sort, name:
            case key if key in _LISTS:
                predicate, signature = _LISTS[sort, name]
                return self.node(kind, (predicate, self.sequence(self.operands(construct, signature))))
            case "class", "ObjectComplementOf":
                return self.node(kind, ("owl:complementOf", self.operands(construct, "class")[0]))
            case "class", _:
                return self._restriction(construct)
            case "range", "DataComplementOf":
                return self.node(kind, ("owl:datatypeComplementOf", self.operands(construct, "range")[0]))
            case "range", "DatatypeRestriction":
                pairs = max(1, len(construct.arguments) // 2)
                datatype, *facets = self.operands(construct, "range" + " iri literal" * pairs)
                nodes = [self.node(None) for _ in range(pairs)]
                for node, facet, value in zip(nodes, facets[::2], facets[1::2], strict=True):
                    self.add(node, facet, value)
                return self.node(
                    kind, ("owl:onDatatype", datatype), ("owl:withRestrictions", self.sequence(nodes))
                )
            case "object", "ObjectInverseOf":
                return self.node(None, ("owl:inverseOf", self.operands(construct, "object")[0]))
            case "someone" | "something", "Variable":
                (variable,) = self.operands(construct, "iri")
                self.add(variable, TYPE, term("swrl:Variable"))
                return variable
        return None

    def _restriction(self, construct: Construct) -> str | None:
        name = construct.name
        if name in ("DataSomeValuesFrom", "DataAllValuesFrom") and len(construct.arguments) > 2:
            *properties, filler = self.operands(construct, "data " * (len(construct.arguments) - 1) + "range")
            on_all = ("owl:onProperties", self.sequence(properties))
            return self.node("owl:Restriction", on_all, (_RESTRICTIONS[name][0], filler))
        if name in _RESTRICTIONS:
            predicate, signature = _RESTRICTIONS[name]
            on, filler = self.operands(construct, signature)
            pairs = [(predicate, filler)]
        elif name == "ObjectHasSelf":
            (on,) = self.operands(construct, "object")
            pairs = [("owl:hasSelf", f'"true"^^<{XSD}boolean>')]
        elif found := _CARDINALITY.fullmatch(name):
            is_object = found[1] == "Object"
            signature = "number object class?" if is_object else "number data range?"
            number, on, *fillers = self.operands(construct, signature)
            pairs = [(_CARDINALITY_PREDICATES[found[2]][len(fillers)], number)]
            pairs += [("owl:onClass" if is_object else "owl:onDataRange", filler) for filler in fillers]
        else:
            return None
        return self.node("owl:Restriction", ("owl:onProperty", on), *pairs)


def _sorts_of(construct: Construct, signature: str) -> list[str]:
    """The sort of each argument. Raises `Fault` if there are too few or too many."""
    sorts, count = signature.rstrip("+?").split(), len(construct.arguments)
    least = len(sorts) - signature.endswith("?")
    if count > len(sorts) and signature.endswith("+"):
        return sorts + sorts[-1:] * (count - len(sorts))
    if not least <= count <= len(sorts):
        expected = {"+": f"at least {least}", "?": f"{least} or {least + 1}"}.get(signature[-1], str(least))
        raise Fault(f"{construct.name} takes {expected} operand(s) but has {count}", construct.line)
    return sorts
