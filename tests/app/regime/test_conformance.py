"""The OWL Working Group's entailment tests, each conclusion asked as one pattern."""

import pytest

from reasoning.loading import LoadOptions, load
from reasoning.owl.ontology import read_ontology
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import ANNOTATION_PROPERTIES, OWL, RDF, RDFS
from reasoning.terms import Kind, split_literal
from tests.app.regime.answering import Request, regime_of
from tests.owl2_conformance import cases
from tests.reasoning.test_conformance import TOO_HARD

CASES = [
    pytest.param(case, text, entailed, id=f"{case.name}-{'holds' if entailed else 'fails'}")
    for case in cases()
    for text, entailed in ((case.conclusion, True), (case.non_conclusion, False))
    if text is not None and case.name not in TOO_HARD
]
_DECLARATIONS = OWL.all("Class ObjectProperty DatatypeProperty NamedIndividual")


def _spelled(term):
    if not term.startswith('"'):
        return term
    lexical = split_literal(term)[0]
    escaped = lexical.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\r", "\\r")
    return f'"{escaped}{term[len(lexical) + 1 :]}'


def _says_more(ontology):
    """Plain assertions and the definitions of datatypes are not kept as axioms."""
    return len(ontology.individuals) or any(ontology.schema.pairs(OWL.equivalentClass))


def pattern_of(dataset):
    """The logical axioms, with their declarations. None if there is none, or an anonymous individual."""
    terms, ontology = dataset.terms, read_ontology(dataset.terms, dataset.default)
    if (terms.kinds[ontology.individuals.keys] == Kind.BLANK).any():
        return None
    if not (ontology.axioms or _says_more(ontology)):
        return None
    kinds = ontology.signature.properties
    annotations = {terms.text_of(name) for name, kind in kinds.items() if kind is PropertyKind.ANNOTATION}
    annotations |= ANNOTATION_PROPERTIES | OWL.all("imports versionIRI")
    remarks = set(map(terms.text_of, ontology.schema.typed(*OWL.all("Ontology Axiom Annotation"))))
    columns = dataset.default.subjects, dataset.default.predicates, dataset.default.objects
    triples = [tuple(map(terms.text_of, row)) for row in zip(*columns, strict=True)]
    triples = [
        (s, p, o)
        for s, p, o in triples
        if p not in annotations and s not in remarks | annotations and (p, o) != (RDF.type, RDFS.Datatype)
    ]
    used = {term for s, p, o in triples if p != RDF.type or o not in _DECLARATIONS for term in (s, p, o)}
    return " .\n".join(" ".join(map(_spelled, triple)) for triple in triples if triple[0] in used)


@pytest.mark.parametrize(("case", "text", "entailed"), CASES)
def test_conclusion(case, text, entailed, tmp_path):
    options = LoadOptions(offline=True, ignore_missing_imports=True)
    pattern = pattern_of(load([text.write(tmp_path, "conclusion")], options))
    if not pattern:
        pytest.skip("the conclusion has an anonymous individual, or no logical axiom")
    assert Request(regime_of(case.load_premise(tmp_path))).ask(pattern) is entailed, pattern
