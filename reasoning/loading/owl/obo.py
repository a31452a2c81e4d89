"""Reading OBO as OWL, after the mapping in the OBO 1.4 specification."""

import re
from collections.abc import Callable, Iterator, Sequence

from reasoning.loading import iris, syntax
from reasoning.loading.faults import Fault
from reasoning.loading.owl.constructs import Argument, Construct, Names, typed_literal
from reasoning.loading.owl.functional import read_functional
from reasoning.loading.owl.obo_stanzas import Clause, Stanza, read_stanzas, references, unescaped, unquoted
from reasoning.loading.vocabulary import term
from reasoning.terms import literal

_OBO = "http://purl.obolibrary.org/obo/"
_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"

_KINDS = {"Term": "Class", "Typedef": "ObjectProperty", "Instance": "NamedIndividual"}
_ANNOTATION_PROPERTIES = {
    "name": term("rdfs:label"),
    "comment": term("rdfs:comment"),
    "remark": term("rdfs:comment"),
    "is_obsolete": term("owl:deprecated"),
    "def": f"<{_OBO}IAO_0000115>",
    "replaced_by": f"<{_OBO}IAO_0100001>",
    "is_anti_symmetric": f"<{_OBO}IAO_0000427>",
    "xref": f"<{_IN_OWL}hasDbXref>",
    "alt_id": f"<{_IN_OWL}hasAlternativeId>",
    "namespace": f"<{_IN_OWL}hasOBONamespace>",
    "subset": f"<{_IN_OWL}inSubset>",
    "format-version": f"<{_IN_OWL}hasOBOFormatVersion>",
}
_BETWEEN_TWO = {
    ("Class", "is_a"): "SubClassOf",
    ("Class", "equivalent_to"): "EquivalentClasses",
    ("Class", "disjoint_from"): "DisjointClasses",
    ("ObjectProperty", "is_a"): "SubObjectPropertyOf",
    ("ObjectProperty", "equivalent_to"): "EquivalentObjectProperties",
    ("ObjectProperty", "disjoint_from"): "DisjointObjectProperties",
    ("ObjectProperty", "inverse_of"): "InverseObjectProperties",
    ("ObjectProperty", "domain"): "ObjectPropertyDomain",
    ("ObjectProperty", "range"): "ObjectPropertyRange",
    ("AnnotationProperty", "is_a"): "SubAnnotationPropertyOf",
}
_CHARACTERISTICS = {
    "is_transitive": "Transitive",
    "is_symmetric": "Symmetric",
    "is_asymmetric": "Asymmetric",
    "is_reflexive": "Reflexive",
    "is_functional": "Functional",
    "is_inverse_functional": "InverseFunctional",
}
_DEFINITIONS = {"intersection_of": "ObjectIntersectionOf", "union_of": "ObjectUnionOf"}
_CARDINALITIES = {"cardinality": "Exact", "minCardinality": "Min", "maxCardinality": "Max"}
_LOGICAL_QUALIFIERS = {*_CARDINALITIES, "all_only", "all_some", "gci_relation", "gci_filler"}
_NOT_TRANSLATED = re.compile(r"treat-xrefs-as-.*|expand_\w+_to|disjoint_over|intersection_of|union_of")
_SCOPES = ("EXACT", "BROAD", "NARROW", "RELATED")


def read_obo(text: str, names: Names, warn: Callable[[str], None]) -> Iterator[Construct]:
    header, *stanzas = read_stanzas(text)
    translator = _Translator(header, stanzas, names)
    yield from translator.header(header)
    for stanza in stanzas:
        yield from translator.stanza(stanza)
    for tag, line in translator.untranslated.items():
        warn(f"'{tag}:' (first on line {line}) is kept as an annotation and takes no part in reasoning")


class _Translator:
    def __init__(self, header: Stanza, stanzas: Sequence[Stanza], names: Names) -> None:
        self.untranslated: dict[str, int] = {}
        self._names = names
        self._line = 1
        self._name = header.first("ontology") or names.base.rpartition("/")[2].partition(".")[0]
        self._namespace = header.first("default-namespace")
        names.prefixes |= {"obo": _OBO, "oboInOwl": _IN_OWL}
        for clause in header.all("idspace"):
            prefix, namespace, *_ = map(unescaped, clause.words(2))
            names.declare(prefix, namespace, clause.line)
        typedefs = {stanza.first("id") or "": stanza for stanza in stanzas if stanza.kind == "Typedef"}
        # A relation with a readable id, such as part_of, takes its IRI from its cross-reference.
        self._shorthands: dict[str, str] = {}
        for name, stanza in typedefs.items():
            targets = [unescaped(clause.words(1)[0]) for clause in stanza.all("xref")]
            if targets and ":" not in name:
                self._shorthands[name] = min(targets, key=lambda each: not each.startswith(("BFO:", "RO:")))
        self._metadata, self._class_level = (
            {self._iri(name) for name, stanza in typedefs.items() if stanza.first(tag) == "true"}
            for tag in ("is_metadata_tag", "is_class_level")
        )

    def header(self, header: Stanza) -> Iterator[Construct]:
        name = self._name
        identity = [name if iris.is_absolute(name) else f"{_OBO}{name}.owl"]
        if (version := header.first("data-version")) and not iris.is_absolute(name):
            identity.append(f"{_OBO}{name}/{version}/{name}.owl")
        yield self._make("Ontology", *(f"<{iris.escaped(iri)}>" for iri in identity))
        for clause in header.clauses:
            self._line = clause.line
            match clause.tag:
                case "import":
                    is_id = not iris.is_absolute(clause.text) and not syntax.by_name(clause.text)
                    reference = f"{_OBO}{clause.text}.owl" if is_id else clause.text
                    yield self._make("Import", self._names.full(iris.escaped(reference), clause.line))
                case "owl-axioms":
                    yield from self._embedded(clause)
                case "subsetdef" | "synonymtypedef":
                    defined, description, *_ = clause.words(2)
                    is_subset = clause.tag == "subsetdef"
                    parent = f"<{_IN_OWL}{'SubsetProperty' if is_subset else 'SynonymTypeProperty'}>"
                    described = term("rdfs:comment" if is_subset else "rdfs:label")
                    subject, text = self._iri(defined), literal(unquoted(description))
                    yield self._make("SubAnnotationPropertyOf", subject, parent)
                    yield self._make("AnnotationAssertion", described, subject, text)
                case "ontology" | "data-version" | "idspace":
                    pass
                case _:
                    annotations, predicate, value = self._annotation(clause)
                    yield self._make("Annotation", *annotations, predicate, value)

    def stanza(self, stanza: Stanza) -> Iterator[Construct]:
        self._line = stanza.line
        name = stanza.first("id")
        if stanza.kind not in _KINDS:
            raise Fault(f"[{stanza.kind}] is none of [Term], [Typedef] and [Instance]", stanza.line)
        if not name:
            raise Fault(f"this [{stanza.kind}] has no id", stanza.line)
        subject = self._iri(name)
        kind = "AnnotationProperty" if subject in self._metadata else _KINDS[stanza.kind]
        yield self._make("Declaration", self._make(kind, subject))
        if self._namespace and not stanza.first("namespace"):
            namespace = literal(self._namespace)
            yield self._make("AnnotationAssertion", _ANNOTATION_PROPERTIES["namespace"], subject, namespace)
        for clause in stanza.clauses:
            self._line = clause.line
            if kind == "Class" and clause.tag in _DEFINITIONS:
                continue
            if axiom := self._logical(kind, subject, clause):
                yield self._make(axiom.name, *self._qualifiers(clause), *axiom.arguments)
            else:
                annotations, predicate, value = self._annotation(clause)
                yield self._make("AnnotationAssertion", *annotations, predicate, subject, value)
        for tag, connective in _DEFINITIONS.items():
            if kind == "Class" and (operands := [self._class(clause) for clause in stanza.all(tag)]):
                defined = self._make(connective, *operands) if len(operands) > 1 else operands[0]
                yield self._make("EquivalentClasses", subject, defined)

    def _make(self, name: str, *arguments: Argument) -> Construct:
        return Construct(name, arguments, self._line)

    def _iri(self, word: str) -> str:
        name = unescaped(word)
        name = self._shorthands.get(name, name)
        prefix, colon, local = name.partition(":")
        if not colon:
            iri = f"{self._name if iris.is_absolute(self._name) else _OBO + self._name}#{name}"
        elif prefix in ("http", "https", "ftp", "urn"):
            iri = name
        else:
            iri = self._names.prefixes.get(prefix, f"{_OBO}{prefix}_") + local
        return f"<{iris.escaped(iri)}>"

    def _embedded(self, clause: Clause) -> Iterator[Construct]:
        try:
            for construct in read_functional(clause.text, Names(self._names.base)):
                if construct.name != "Ontology":
                    yield self._make(construct.name, *construct.arguments)
        except Fault as fault:
            raise Fault(f"in owl-axioms, {fault.cause}", clause.line) from None

    def _logical(self, kind: str, subject: str, clause: Clause) -> Construct | None:
        """The axiom that a clause states, if it is more than an annotation."""

        def operands(count: int) -> list[str]:
            return [self._iri(word) for word in clause.words(count)[:count]]

        left: Argument = subject
        match clause.qualifiers:
            case {"gci_relation": relation, "gci_filler": filler} if kind == "Class":
                context = self._make("ObjectSomeValuesFrom", self._iri(relation), self._iri(filler))
                left = self._make("ObjectIntersectionOf", subject, context)
        match kind, clause.tag:
            case key if key in _BETWEEN_TWO:
                return self._make(_BETWEEN_TWO[key], left, *operands(1))
            case "Class", "relationship" if operands(2)[0] not in self._metadata:
                return self._make("SubClassOf", left, self._class(clause))
            case "ObjectProperty", tag if tag in _CHARACTERISTICS and clause.text == "true":
                return self._make(f"{_CHARACTERISTICS[tag]}ObjectProperty", subject)
            case "ObjectProperty", "transitive_over" | "holds_over_chain" | "equivalent_to_chain":
                links = [subject, *operands(1)] if clause.tag == "transitive_over" else operands(2)
                return self._make("SubObjectPropertyOf", self._make("ObjectPropertyChain", *links), subject)
            case "NamedIndividual", "instance_of":
                return self._make("ClassAssertion", *operands(1), subject)
            case "NamedIndividual", "relationship" if operands(2)[0] not in self._metadata:
                predicate, target = operands(2)
                return self._make("ObjectPropertyAssertion", predicate, subject, target)
        return None

    def _class(self, clause: Clause) -> Argument:
        """A named class, or a relation and its filler."""
        *relations, filler = map(self._iri, clause.words(1)[:2])
        if not relations:
            return filler
        relation, qualifiers = relations[0], clause.qualifiers
        parts = [
            self._make(f"Object{bound}Cardinality", qualifiers[key], relation, filler)
            for key, bound in _CARDINALITIES.items()
            if key in qualifiers
        ]
        if qualifiers.get("all_only") == "true":
            parts.append(self._make("ObjectAllValuesFrom", relation, filler))
        if not parts or qualifiers.get("all_some") == "true":
            some = "ObjectHasValue" if relation in self._class_level else "ObjectSomeValuesFrom"
            parts.append(self._make(some, relation, filler))
        return parts[0] if len(parts) == 1 else self._make("ObjectIntersectionOf", *parts)

    def _qualifiers(self, clause: Clause) -> list[Construct]:
        return [
            self._make("Annotation", self._property(key), literal(value))
            for key, value in clause.qualifiers.items()
            if key not in _LOGICAL_QUALIFIERS
        ]

    def _property(self, tag: str) -> str:
        if ":" in tag:
            return self._iri(tag)
        return _ANNOTATION_PROPERTIES.get(tag, f"<{_IN_OWL}{iris.escaped(tag)}>")

    def _annotation(self, clause: Clause) -> tuple[list[Construct], str, str]:
        """A clause as an annotation: the annotations on it, its property and its value."""
        tag = clause.tag
        notes, predicate, value = self._qualifiers(clause), self._property(tag), literal(clause.text)
        if _NOT_TRANSLATED.fullmatch(tag):
            self.untranslated.setdefault(tag, clause.line)
        if tag == "def" or tag.endswith("synonym"):
            text, *rest = clause.words(1)
            value = literal(unquoted(text)) if text.startswith('"') else value
            notes += (
                self._make("Annotation", self._property("xref"), literal(each)) for each in references(rest)
            )
            if tag != "def":
                scope = next(
                    (word for word in (*rest, tag.split("_")[0].upper()) if word in _SCOPES), "RELATED"
                )
                predicate = f"<{_IN_OWL}has{scope.title()}Synonym>"
                kinds = (word for word in rest if word not in _SCOPES and not word.startswith("["))
                notes += (
                    self._make("Annotation", f"<{_IN_OWL}hasSynonymType>", self._iri(each)) for each in kinds
                )
        elif tag == "xref" and (words := clause.words(1))[-1].startswith('"') and len(words) > 1:
            value = literal(unescaped(" ".join(words[:-1])))
            notes.append(self._make("Annotation", term("rdfs:label"), literal(unquoted(words[-1]))))
        elif tag in ("subset", "replaced_by"):
            value = self._iri(clause.words(1)[0])
        elif tag in ("property_value", "relationship"):
            relation, target, *datatype = clause.words(2)
            predicate = self._iri(relation)
            if datatype:
                value = typed_literal(unquoted(target), self._iri(datatype[0]), clause.line)
            else:
                value = literal(unquoted(target)) if target.startswith('"') else self._iri(target)
        elif tag.startswith("is_") and clause.text in ("true", "false"):
            value = typed_literal(clause.text, term("xsd:boolean"), clause.line)
        return notes, predicate, value
