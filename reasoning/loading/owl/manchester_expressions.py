"""The tokens and expressions of Manchester syntax."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from reasoning.loading.faults import Fault
from reasoning.loading.owl.constructs import (
    QUOTED,
    Argument,
    Construct,
    Names,
    tagged_literal,
    typed_literal,
    unquoted,
)
from reasoning.loading.vocabulary import XSD, term

_Item = TypeVar("_Item")

_TOKEN = re.compile(
    rf"""(?:\s++|\#[^\n]*+)*+(?:
      (?P<iri><(?![=\s]|[+-]?[0-9.]+[fF]?\s*[,\]])[^<>"\n]*>)
    | (?P<string>{QUOTED})
    | (?P<tag>@[\w-]+)
    | (?P<mark>\^\^|[<>]=?|->|[()\[\]{{}},?])
    | (?P<number>[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[fF]?(?![\w:.-]))
    | (?P<word>(?:[^\s()\[\]{{}},<>"^\\]++|\\\S)++)
    | (?P<end>\Z)
    | (?P<other>.)
    )""",
    re.VERBOSE,
)
_KEYWORD = re.compile(r"[A-Z][A-Za-z]+:")
_RESTRICTIONS = {
    "some": "SomeValuesFrom",
    "only": "AllValuesFrom",
    "value": "HasValue",
    "Self": "HasSelf",
    "min": "MinCardinality",
    "max": "MaxCardinality",
    "exactly": "ExactCardinality",
}
_RESERVED = {*_RESTRICTIONS, "and", "or", "not", "that", "inverse"}
_FACETS = {"<=": "maxInclusive", "<": "maxExclusive", ">=": "minInclusive", ">": "minExclusive"} | {
    name: name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")
}
_BARE_DATATYPES = ("integer", "decimal", "float", "string")
_OTHER_DATATYPES = (
    "rdfs:Literal",
    "rdf:PlainLiteral",
    "rdf:XMLLiteral",
    "rdf:langString",
    "owl:real",
    "owl:rational",
)
ENTITY_FRAMES = {
    "Class:": "Class",
    "Datatype:": "Datatype",
    "ObjectProperty:": "ObjectProperty",
    "DataProperty:": "DataProperty",
    "AnnotationProperty:": "AnnotationProperty",
    "Individual:": "NamedIndividual",
}


@dataclass(frozen=True, slots=True)
class Token:
    kind: str
    text: str
    line: int


def _tokens(text: str) -> list[Token]:
    tokens = []
    line, counted = 1, 0
    for found in _TOKEN.finditer(text):
        kind = found.lastgroup or "end"
        line += text.count("\n", counted, found.start(kind))
        counted = found.start(kind)
        is_keyword = kind == "word" and _KEYWORD.fullmatch(found[kind])
        tokens.append(Token("keyword" if is_keyword else kind, found[kind], line))
    return tokens


class ExpressionParser:
    """A cursor over a document's tokens that reads names, literals, class expressions and data ranges."""

    def __init__(self, text: str, names: Names) -> None:
        self.names = names
        self._tokens = _tokens(text)
        self._at = 0
        self._declared: set[tuple[str, str]] = set()

    def note_declarations(self) -> None:
        """Look ahead for the kind of each name. To be called once the prefixes are known."""
        for keyword, name in itertools.pairwise(self._tokens):
            if keyword.text in ENTITY_FRAMES and name.kind in ("iri", "word"):
                self._declared.add((self._term(name), ENTITY_FRAMES[keyword.text]))

    def is_declared(self, name: Argument, kind: str) -> bool:
        return (name, kind) in self._declared

    def is_data_property(self, name: Argument) -> bool:
        built_in = name in (term("owl:topDataProperty"), term("owl:bottomDataProperty"))
        return built_in or self.is_declared(name, "DataProperty")

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._at + ahead, len(self._tokens) - 1)]

    def take(self) -> Token:
        self._at += 1
        return self.peek(-1)

    def accept(self, *texts: str) -> bool:
        found = self.peek().text in texts
        self._at += found
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"'{text}'")

    def unexpected(self, wanted: str) -> Fault:
        token = self.peek()
        found = "the file ends" if token.kind == "end" else f"it has '{token.text[:60]}'"
        return Fault(f"expected {wanted} where {found}", token.line)

    def make(self, name: str, *arguments: Argument) -> Construct:
        return Construct(name, arguments, self.peek(-1).line)

    def separated(self, item: Callable[[], _Item], *separators: str) -> list[_Item]:
        items = [item()]
        while self.accept(*separators or (",",)):
            items.append(item())
        return items

    def at_name(self) -> bool:
        return self.peek().kind in ("iri", "word") and self.peek().text not in _RESERVED

    def at_literal(self, ahead: int = 0) -> bool:
        token = self.peek(ahead)
        return token.kind in ("string", "number") or token.text in ("true", "false")

    def name(self) -> str:
        if not self.at_name():
            raise self.unexpected("a name")
        return self._term(self.take())

    def value(self) -> str:
        return self.literal() if self.at_literal() else self.name()

    def literal(self) -> str:
        if not self.at_literal():
            raise self.unexpected("a literal")
        token = self.take()
        lexical = token.text
        if token.kind == "string":
            if self.accept("^^"):
                return typed_literal(unquoted(lexical), self._datatype(), token.line)
            language = self.take().text[1:] if self.peek().kind == "tag" else ""
            return tagged_literal(unquoted(lexical), language, token.line)
        if token.kind == "word":
            datatype = "boolean"
        elif lexical[-1] in "fF":
            lexical, datatype = lexical[:-1], "float"
        else:
            datatype = "double" if "e" in lexical.lower() else "decimal" if "." in lexical else "integer"
        return typed_literal(lexical, f"<{XSD}{datatype}>", token.line)

    def property(self) -> Argument:
        if not self.accept("inverse"):
            return self.name()
        bracketed = self.accept("(")
        inverted = self.property()
        if bracketed:
            self.expect(")")
        return self.make("ObjectInverseOf", inverted)

    def description(self) -> Argument:
        return self._union("Object")

    def data_range(self) -> Argument:
        return self._union("Data")

    def at_data_range(self) -> bool:
        ahead = 0
        while self.peek(ahead).text in ("(", "not", "{"):
            ahead += 1
        token = self.peek(ahead)
        if self.at_literal(ahead) or token.text in _BARE_DATATYPES or self.peek(ahead + 1).text == "[":
            return True
        if token.kind not in ("iri", "word") or token.text in _RESERVED:
            return False
        name = self._term(token)
        return (
            name.startswith(XSD, 1)
            or name in map(term, _OTHER_DATATYPES)
            or self.is_declared(name, "Datatype")
        )

    def _term(self, token: Token) -> str:
        if token.kind == "iri":
            return self.names.full(token.text[1:-1], token.line)
        return self.names.abbreviated(token.text, token.line)

    def _datatype(self) -> str:
        return f"<{XSD}{self.take().text}>" if self.peek().text in _BARE_DATATYPES else self.name()

    def _union(self, side: str) -> Argument:
        """`side` is "Object" or "Data", as in the names of the constructs."""
        operands = self.separated(lambda: self._intersection(side), "or")
        return operands[0] if len(operands) == 1 else self.make(f"{side}UnionOf", *operands)

    def _intersection(self, side: str) -> Argument:
        operands = self.separated(lambda: self._primary(side), "and", "that")
        return operands[0] if len(operands) == 1 else self.make(f"{side}IntersectionOf", *operands)

    def _primary(self, side: str) -> Argument:
        if self.accept("not"):
            return self.make(f"{side}ComplementOf", self._primary(side))
        if self.accept("("):
            inner = self._union(side)
            self.expect(")")
            return inner
        if self.accept("{"):
            members = self.separated(self.value)
            self.expect("}")
            return self.make(f"{side}OneOf", *members)
        if side == "Data":
            return self._restricted(self._datatype())
        if self.peek().text == "inverse" or self.peek(1).text in _RESTRICTIONS:
            return self._restriction(self.property())
        if not self.at_name():
            raise self.unexpected("a class expression")
        return self.name()

    def _restricted(self, datatype: str) -> Argument:
        if not self.accept("["):
            return datatype
        facets = self.separated(lambda: (self._facet(), self.literal()))
        self.expect("]")
        return self.make("DatatypeRestriction", datatype, *itertools.chain(*facets))

    def _facet(self) -> str:
        if self.accept("langRange", "langPattern"):
            return term("rdf:langRange")
        return f"<{XSD}{_FACETS[self.take().text]}>" if self.peek().text in _FACETS else self.name()

    def _restriction(self, on: Argument) -> Construct:
        if self.peek().text not in _RESTRICTIONS:
            raise self.unexpected(f"one of {', '.join(_RESTRICTIONS)}")
        kind = _RESTRICTIONS[self.take().text]
        if kind == "HasSelf" or (kind == "SomeValuesFrom" and self.accept("Self")):
            return self.make("ObjectHasSelf", on)
        if kind == "HasValue":
            return self.make("DataHasValue" if self.at_literal() else "ObjectHasValue", on, self.value())
        arguments = [on]
        if kind.endswith("Cardinality"):
            if not self.peek().text.isdecimal():
                raise self.unexpected("a cardinality")
            arguments.insert(0, self.take().text)
        is_object = isinstance(on, Construct) or self.is_declared(on, "ObjectProperty")
        side = "Data" if self.is_data_property(on) or (not is_object and self.at_data_range()) else "Object"
        if len(arguments) == 1 or self.at_name() or self.peek().text in ("(", "{", "not", "inverse"):
            arguments.append(self._primary(side))
        return self.make(side + kind, *arguments)
