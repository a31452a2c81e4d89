"""Reading the frames of Manchester syntax, with the rules and general class axioms that Protégé adds."""

from collections.abc import Callable, Iterator

from reasoning.loading.owl.constructs import Argument, Construct, Names
from reasoning.loading.owl.manchester_expressions import ENTITY_FRAMES, ExpressionParser

_SWRL_BUILT_INS = "http://www.w3.org/2003/11/swrlb#"

# The sections that relate a frame's subject to each item of a list: the axiom, and what an item is.
_SECTIONS = {
    ("Class", "SubClassOf:"): ("SubClassOf", "description"),
    ("Class", "EquivalentTo:"): ("EquivalentClasses", "description"),
    ("Class", "DisjointWith:"): ("DisjointClasses", "description"),
    ("Datatype", "EquivalentTo:"): ("DatatypeDefinition", "range"),
    ("ObjectProperty", "Domain:"): ("ObjectPropertyDomain", "description"),
    ("ObjectProperty", "Range:"): ("ObjectPropertyRange", "description"),
    ("ObjectProperty", "SubPropertyOf:"): ("SubObjectPropertyOf", "property"),
    ("ObjectProperty", "EquivalentTo:"): ("EquivalentObjectProperties", "property"),
    ("ObjectProperty", "DisjointWith:"): ("DisjointObjectProperties", "property"),
    ("ObjectProperty", "InverseOf:"): ("InverseObjectProperties", "property"),
    ("DataProperty", "Domain:"): ("DataPropertyDomain", "description"),
    ("DataProperty", "Range:"): ("DataPropertyRange", "range"),
    ("DataProperty", "SubPropertyOf:"): ("SubDataPropertyOf", "name"),
    ("DataProperty", "EquivalentTo:"): ("EquivalentDataProperties", "name"),
    ("DataProperty", "DisjointWith:"): ("DisjointDataProperties", "name"),
    ("AnnotationProperty", "Domain:"): ("AnnotationPropertyDomain", "name"),
    ("AnnotationProperty", "Range:"): ("AnnotationPropertyRange", "name"),
    ("AnnotationProperty", "SubPropertyOf:"): ("SubAnnotationPropertyOf", "name"),
    ("NamedIndividual", "SameAs:"): ("SameIndividual", "name"),
    ("NamedIndividual", "DifferentFrom:"): ("DifferentIndividuals", "name"),
}
# The frames that are one axiom over a list. Object and data properties give the same triples here.
_LISTS = {
    "EquivalentClasses:": ("EquivalentClasses", "description"),
    "DisjointClasses:": ("DisjointClasses", "description"),
    "EquivalentProperties:": ("EquivalentObjectProperties", "property"),
    "DisjointProperties:": ("DisjointObjectProperties", "property"),
    "SameIndividual:": ("SameIndividual", "name"),
    "DifferentIndividuals:": ("DifferentIndividuals", "name"),
}
_CHARACTERISTICS = (
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
)
_FRAMES = {*ENTITY_FRAMES, *_LISTS, "Rule:"}


def read_manchester(text: str, names: Names) -> Iterator[Construct]:
    return _FrameParser(text, names).document()


class _FrameParser(ExpressionParser):
    def document(self) -> Iterator[Construct]:
        while self.accept("Prefix:"):
            prefix = self.take()
            if not prefix.text.endswith(":") or self.peek().kind != "iri":
                raise self.unexpected("a prefix and its IRI, as in 'Prefix: ex: <http://example.org/>',")
            self.names.declare(prefix.text[:-1], self.take().text[1:-1], prefix.line)
        self.names.prefixes.setdefault("", self.names.base.partition("#")[0] + "#")
        self.note_declarations()
        header = []
        if self.accept("Ontology:"):
            while self.at_name():
                header.append(self.name())
        yield self.make("Ontology", *header)
        while self.peek().kind != "end":
            yield from self._frame()

    def _frame(self) -> Iterator[Construct]:
        keyword = self.peek().text
        if keyword == "Annotations:":
            yield from self._annotations()
        elif self.accept("Import:"):
            yield self.make("Import", self.name())
        elif self.accept(*_LISTS):
            axiom, item = _LISTS[keyword]
            yield self.make(axiom, *self._annotations(), *self.separated(self._reader(item)))
        elif self.accept("Rule:"):
            yield self._rule()
        elif self.accept(*ENTITY_FRAMES):
            yield from self._entity(ENTITY_FRAMES[keyword])
        else:
            raise self.unexpected("a frame, such as 'Class:',")

    def _entity(self, kind: str) -> Iterator[Construct]:
        annotations = self._annotations()
        subject = self._reader({"Class": "description", "ObjectProperty": "property"}.get(kind, "name"))()
        if isinstance(subject, str) and subject.startswith("<"):
            yield self.make("Declaration", *annotations, self.make(kind, subject))
        while self.peek().kind == "keyword" and self.peek().text not in _FRAMES:
            yield from self._section(kind, subject)

    def _section(self, kind: str, subject: Argument) -> list[Construct]:
        def each(axiom: Callable[[], Construct]) -> list[Construct]:
            self.take()
            return self.separated(lambda: self._annotated(axiom))

        def one(axiom: Callable[[], Construct]) -> list[Construct]:
            self.take()
            return [self._annotated(axiom)]

        match kind, self.peek().text:
            case key if key in _SECTIONS:
                axiom, item = _SECTIONS[key]
                return each(lambda: self.make(axiom, subject, self._reader(item)()))
            case _, "Annotations:":
                return each(lambda: self.make("AnnotationAssertion", self.name(), subject, self.value()))
            case "Class", "SuperClassOf:":
                return each(lambda: self.make("SubClassOf", self.description(), subject))
            case "Class", "DisjointUnionOf:":
                return one(lambda: self.make("DisjointUnion", subject, *self.separated(self.description)))
            case "Class", "HasKey:":
                return one(lambda: self._key(subject))
            case "ObjectProperty", "SubPropertyChain:":
                return each(lambda: self.make("SubObjectPropertyOf", self._chain(), subject))
            case "ObjectProperty" | "DataProperty", "Characteristics:":
                return each(lambda: self._characteristic(kind, subject))
            case "NamedIndividual", "Types:":
                return each(lambda: self.make("ClassAssertion", self.description(), subject))
            case "NamedIndividual", "Facts:":
                return each(lambda: self._fact(subject))
        raise self.unexpected(f"a frame or a section of this {kind}")

    def _reader(self, item: str) -> Callable[[], Argument]:
        readers = {"description": self.description, "range": self.data_range, "property": self.property}
        return readers.get(item, self.name)

    def _annotated(self, axiom: Callable[[], Construct]) -> Construct:
        annotations = self._annotations()
        bare = axiom()
        return self.make(bare.name, *annotations, *bare.arguments)

    def _annotations(self) -> list[Construct]:
        if not self.accept("Annotations:"):
            return []
        return self.separated(
            lambda: self._annotated(lambda: self.make("Annotation", self.name(), self.value()))
        )

    def _chain(self) -> Construct:
        return self.make("ObjectPropertyChain", *self.separated(self.property, "o"))

    def _key(self, keyed: Argument) -> Construct:
        properties = [self.property()]
        while self.accept(",") or self.at_name() or self.peek().text == "inverse":
            properties.append(self.property())
        objects = self.make("", *(each for each in properties if not self.is_data_property(each)))
        return self.make("HasKey", keyed, objects, self.make("", *filter(self.is_data_property, properties)))

    def _characteristic(self, kind: str, subject: Argument) -> Construct:
        allowed = _CHARACTERISTICS if kind == "ObjectProperty" else ("Functional",)
        if self.peek().text not in allowed:
            raise self.unexpected(" or ".join(allowed))
        return self.make(self.take().text + kind, subject)

    def _fact(self, subject: Argument) -> Construct:
        negative = "Negative" if self.accept("not") else ""
        predicate = self.property()
        side = "Data" if self.at_literal() else "Object"
        return self.make(f"{negative}{side}PropertyAssertion", predicate, subject, self.value())

    def _rule(self) -> Construct:
        annotations = self._annotations()
        body = [] if self.peek().text == "->" else self.separated(self._atom)
        self.expect("->")
        head = [] if self.peek().kind in ("keyword", "end") else self.separated(self._atom)
        return self.make("DLSafeRule", *annotations, self.make("Body", *body), self.make("Head", *head))

    def _atom(self) -> Construct:
        word = self.peek().text
        if self.accept("SameAs", "DifferentFrom"):
            name = "SameIndividualAtom" if word == "SameAs" else "DifferentIndividualsAtom"
            return self.make(name, *self._atom_arguments())
        if word.startswith("swrlb:"):
            self.names.prefixes.setdefault("swrlb", _SWRL_BUILT_INS)
        if self.at_data_range():
            return self.make("DataRangeAtom", self.data_range(), *self._atom_arguments())
        predicate = self.property() if word == "inverse" else self.description()
        arguments = self._atom_arguments()
        if len(arguments) > 2 or (isinstance(predicate, str) and predicate.startswith(_SWRL_BUILT_INS, 1)):
            return self.make("BuiltInAtom", predicate, *arguments)
        if len(arguments) == 1:
            return self.make("ClassAtom", predicate, *arguments)
        is_data = self.is_data_property(predicate) or (
            isinstance(arguments[1], str) and arguments[1][0] == '"'
        )
        return self.make("DataPropertyAtom" if is_data else "ObjectPropertyAtom", predicate, *arguments)

    def _atom_arguments(self) -> list[Argument]:
        self.expect("(")
        arguments: list[Argument] = self.separated(
            lambda: self.make("Variable", self.name()) if self.accept("?") else self.value()
        )
        self.expect(")")
        return arguments
