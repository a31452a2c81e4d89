"""Reading OWL/XML, whose elements are the constructs of functional syntax but for a few."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from reasoning.loading import iris
from reasoning.loading.faults import Fault
from reasoning.loading.owl.constructs import (
    PLAIN_LITERAL,
    Argument,
    Construct,
    Names,
    tagged_literal,
    typed_literal,
)
from reasoning.loading.xml_events import feed, new_parser, without_declaration

_ENTITIES = ("Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual")


@dataclass(slots=True)
class _Element:
    name: str
    attributes: dict[str, str]
    line: int
    base: str
    children: list[Argument] = field(default_factory=list)
    text: str = ""


def read_owl_xml(chunks: Iterable[bytes], names: Names) -> Iterator[Construct]:
    reader = _Reader(names)
    for _ in feed(reader.parser, without_declaration(chunks)):
        yield from reader.finished
        reader.finished.clear()


class _Reader:
    def __init__(self, names: Names) -> None:
        self.finished: list[Construct] = []
        self.parser = new_parser()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self._names = names
        self._open: list[_Element] = []

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        line = self.parser.CurrentLineNumber
        base = self._open[-1].base if self._open else self._names.base
        if "xml:base" in attributes:
            base = iris.resolve(iris.escaped(attributes["xml:base"]), base)
        element = _Element(tag.rpartition(":")[2], attributes, line, base)
        if not self._open:
            if element.name != "Ontology":
                raise Fault(f"the root element is {tag}, where OWL/XML has Ontology", line)
            keys = [key for key in ("ontologyIRI", "versionIRI") if key in attributes]
            header = tuple(self._iri(attributes[key], element) for key in keys)
            self.finished.append(Construct("Ontology", header, line))
        self._open.append(element)

    def _text(self, text: str) -> None:
        if len(self._open) > 1:
            self._open[-1].text += text

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        if not self._open:
            return
        try:
            if element.name == "Prefix":
                namespace = self._iri(element.attributes["IRI"], element)[1:-1]
                self._names.declare(element.attributes["name"], namespace, element.line)
                return
            arguments = self._arguments(element, self._open[-1].name)
        except KeyError as missing:
            raise Fault(f"{element.name} lacks the attribute {missing}", element.line) from None
        if len(self._open) > 1:
            self._open[-1].children += arguments
        elif isinstance(arguments[0], Construct):
            self.finished.append(arguments[0])
        else:
            raise Fault(f"{element.name} is not an axiom", element.line)

    def _arguments(self, element: _Element, parent: str) -> list[Argument]:
        """What an element adds to the arguments of its parent."""
        name, attributes, children, line = element.name, element.attributes, element.children, element.line
        match name:
            case _ if name in _ENTITIES or name == "Variable":
                entity = self._entity(element)
                keeps_kind = parent == "Declaration" or name == "Variable"
                keeps_kind |= parent == "HasKey" and name == "DataProperty"
                return [Construct(name, (entity,), line) if keeps_kind else entity]
            case "IRI":
                return [self._iri(element.text, element)]
            case "AbbreviatedIRI":
                return [self._names.abbreviated(element.text.strip(), line)]
            case "AnonymousIndividual":
                return ["_:" + attributes["nodeID"].removeprefix("_:")]
            case "Literal":
                return [self._literal(element)]
            case "FacetRestriction":
                return [self._iri(attributes["facet"], element), *children]
            case "Import":
                children = [self._iri(element.text, element)]
            case "BuiltInAtom":
                children = [self._entity(element), *children]
            case "HasKey":
                children = _grouped_key(children, line)
            case _ if name.endswith("Cardinality"):
                children = [attributes["cardinality"].strip(), *children]
        return [Construct(name, tuple(children), line)]

    def _iri(self, reference: str, element: _Element) -> str:
        return f"<{iris.resolve(iris.escaped(reference.strip()), element.base)}>"

    def _entity(self, element: _Element) -> str:
        if "abbreviatedIRI" in element.attributes:
            return self._names.abbreviated(element.attributes["abbreviatedIRI"], element.line)
        reference = element.attributes["IRI"]
        # Protégé shortens an IRI by cutting off the base, even one that ends in "#".
        if element.base.endswith("#") and not reference.startswith("#") and not iris.is_absolute(reference):
            return f"<{element.base}{iris.escaped(reference)}>"
        return self._iri(reference, element)

    def _literal(self, element: _Element) -> str:
        language = element.attributes.get("xml:lang", "")
        datatype = element.attributes.get("datatypeIRI")
        if language or datatype is None or f"<{datatype}>" == PLAIN_LITERAL:
            return tagged_literal(element.text, language, element.line)
        return typed_literal(element.text, self._iri(datatype, element), element.line)


def _grouped_key(children: list[Argument], line: int) -> list[Argument]:
    """Put a key's object properties and data properties into the two brackets of functional syntax."""

    def named(name: str) -> list[Construct]:
        return [child for child in children if isinstance(child, Construct) and child.name == name]

    annotations, data = named("Annotation"), named("DataProperty")
    rest = [child for child in children if child not in annotations and child not in data]
    data_properties = tuple(child.arguments[0] for child in data)
    return [
        *annotations,
        *rest[:1],
        Construct("", tuple(rest[1:]), line),
        Construct("", data_properties, line),
    ]
