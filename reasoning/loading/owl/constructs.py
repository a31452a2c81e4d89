"""OWL's structural specification as a plain tree, and the names and literals at its leaves."""

import re
from dataclasses import dataclass

from reasoning.loading import iris
from reasoning.loading.columnar import LANGUAGE_TAG
from reasoning.loading.faults import Fault
from reasoning.loading.vocabulary import RDF, STANDARD_PREFIXES
from reasoning.terms import XSD_STRING, literal

PLAIN_LITERAL = f"<{RDF}PlainLiteral>"
QUOTED = r'"(?:[^"\\]++|\\[\s\S])*+"'
"""A string in functional or Manchester syntax."""


@dataclass(frozen=True, slots=True)
class Construct:
    """`Name(argument ...)`, as functional syntax writes it.

    A reader yields one `Ontology`, holding only the ontology's IRI and version IRI, and then each import,
    annotation and axiom. The bare brackets of `HasKey` have the name "".
    """

    name: str
    arguments: tuple["Argument", ...]
    line: int


Argument = Construct | str
"""A string is a term's text, or the digits of a cardinality."""


class Names:
    """The base IRI and the prefixes of one document."""

    def __init__(self, base: str) -> None:
        self.base = base
        self.prefixes = dict(STANDARD_PREFIXES)

    def declare(self, prefix: str, reference: str, line: int) -> None:
        self.prefixes[prefix] = self.full(reference, line)[1:-1]

    def full(self, reference: str, line: int) -> str:
        if iris.escaped(reference) != reference:
            raise Fault(str(iris.iri_fault(reference)), line)
        return f"<{iris.resolve(reference, self.base)}>"

    def abbreviated(self, name: str, line: int) -> str:
        """The term for `prefix:local`, `_:label`, or a bare name in the default prefix."""
        prefix, local = name.split(":", 1) if ":" in name else ("", name)
        if prefix == "_":
            return name
        if prefix not in self.prefixes:
            raise Fault(f"the prefix '{prefix}:' of {name} is not declared", line)
        return self.full(self.prefixes[prefix] + re.sub(r"\\(.)", r"\1", local), line)


def unquoted(string: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", string[1:-1]) if "\\" in string else string[1:-1]


def tagged_literal(lexical: str, language: str, line: int) -> str:
    if language and not re.fullmatch(LANGUAGE_TAG, language):
        raise Fault(f"'{language}' is not a language tag", line)
    return literal(lexical, XSD_STRING, language)


def typed_literal(lexical: str, datatype: str, line: int) -> str:
    """`datatype` is a term. RDF writes an `rdf:PlainLiteral` as the string that it stands for."""
    if not datatype.startswith("<"):
        raise Fault(f"a datatype must be an IRI, and {datatype} is not", line)
    if datatype != PLAIN_LITERAL:
        return literal(lexical, datatype[1:-1])
    found = re.fullmatch(rf"(.*)@({LANGUAGE_TAG})?", lexical, re.DOTALL)
    return tagged_literal(found[1], found[2] or "", line) if found else literal(lexical)
