"""The OWL Working Group's approved test cases for OWL 2 DL under the Direct Semantics."""

import functools
from dataclasses import dataclass
from xml.etree import ElementTree

from reasoning.loading import LoadOptions, load
from tests.shared_data import shared

_TEST = "{http://www.w3.org/2007/OWL/testOntology#}"
_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"


@dataclass(frozen=True)
class Text:
    extension: str
    content: str

    def write(self, folder, name):
        path = folder / f"{name}.{self.extension}"
        path.write_text(self.content, encoding="utf-8")
        return path


@dataclass(frozen=True)
class Case:
    name: str
    kinds: frozenset
    """Such as `ConsistencyTest` or `PositiveEntailmentTest`."""
    premise: Text
    imports: tuple
    conclusion: Text | None
    non_conclusion: Text | None

    def load_premise(self, folder):
        texts = [self.premise, *self.imports]
        paths = [text.write(folder, f"premise{number}") for number, text in enumerate(texts)]
        return load(paths, LoadOptions(offline=True))


@functools.cache
def cases():
    root = ElementTree.parse(shared("data/owl2-conformance/all.rdf")).getroot()
    by_iri = {element.get(f"{_RDF}about"): element for element in root}
    found = []
    for element in root.iter(f"{_TEST}TestCase"):
        stated = (_names(element, f"{_TEST}{name}") for name in ("status", "semantics", "species"))
        if all(wanted in names for wanted, names in zip(("Approved", "DIRECT", "DL"), stated, strict=True)):
            imported = (
                by_iri[one.get(f"{_RDF}resource")] for one in element.findall(f"{_TEST}importedOntology")
            )
            found.append(
                Case(
                    element.findtext(f"{_TEST}identifier"),
                    _names(element, f"{_RDF}type"),
                    _text(element, "Premise"),
                    tuple(_text(one, "Input") for one in imported),
                    _text(element, "Conclusion"),
                    _text(element, "NonConclusion"),
                )
            )
    return sorted(found, key=lambda case: case.name)


def _names(element, tag):
    return frozenset(child.get(f"{_RDF}resource").rpartition("#")[2] for child in element.findall(tag))


def _text(element, part):
    for syntax, extension in (("rdfXml", "rdf"), ("fs", "ofn")):
        if (content := element.findtext(f"{_TEST}{syntax}{part}Ontology")) is not None:
            return Text(extension, content)
    return None
