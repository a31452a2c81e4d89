"""The prologue, and the grammar of single terms."""

import re

from app.sparql.iris import FORBIDDEN, resolve
from app.sparql.parser.tokens import TokenReader, code_point
from app.sparql.source import Term
from reasoning.atoms import Variable
from reasoning.terms import literal

XSD = "http://www.w3.org/2001/XMLSchema#"

_ESCAPE = re.compile(r"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", re.DOTALL)
_CHARACTERS = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "'": "'", "\\": "\\"}


def is_variable(token: str) -> bool:
    return len(token) > 1 and token[0] in "?$"


def is_iri(token: str) -> bool:
    if token[:1] == "<":
        return token[-1] == ">"
    return ":" in token and token[0] not in "\"'_"


def is_number(token: str) -> bool:
    return token[-1:].isdigit() and token[0] in "0123456789+-."


class TermParser(TokenReader):
    def __init__(self, text: str, base: str | None) -> None:
        super().__init__(text)
        self.base = base
        self.prefixes: dict[str, str] = {}

    def prologue(self) -> None:
        while True:
            if self.accept("PREFIX"):
                prefix, colon, local = self.token.partition(":")
                if not colon or local or not is_iri(self.token):
                    self.expected("a prefix that ends with ':'")
                self.take()
                self.prefixes[prefix] = self._full_iri()
            elif self.accept("BASE"):
                self.base = self._full_iri()
            else:
                return

    def _full_iri(self) -> str:
        if self.token[:1] != "<":
            self.expected("an IRI in angle brackets")
        return self.iri()[1:-1]

    def variable(self) -> Variable:
        if not is_variable(self.token):
            self.expected("a variable")
        return Variable(self.take()[1:])

    def iri(self) -> Term:
        if not is_iri(self.token):
            self.expected("an IRI")
        term = self.expand(self.token)
        self.take()
        return term

    def expand(self, token: str) -> Term:
        """The IRI that a token stands for."""
        if token[0] == "<":
            iri = token[1:-1]
            if "\\" in iri and FORBIDDEN.search(iri := self._unescape(iri)):
                self.fail("an escape in this IRI stands for a character that no IRI can hold")
            return f"<{resolve(iri, self.base)}>"
        prefix, _, local = token.partition(":")
        if prefix not in self.prefixes:
            self.fail(f"the prefix '{prefix}:' is not declared; add PREFIX {prefix}: <...> before the query")
        return "<" + self.prefixes[prefix] + local.replace("\\", "") + ">"

    def variable_or_iri(self) -> Term | Variable:
        if is_iri(self.token):
            return self.iri()
        if not is_variable(self.token):
            self.expected("a variable or an IRI")
        return self.variable()

    def constant(self, what: str) -> Term:
        """An IRI or a literal. `what` tells the user what else could have stood here."""
        token = self.token
        if is_iri(token):
            return self.iri()
        if len(token) > 1 and token[0] in "\"'":
            lexical = self.string()
            if len(self.token) > 1 and self.token[0] == "@":
                return literal(lexical, language=self.take()[1:])
            return literal(lexical, self.iri()[1:-1]) if self.accept("^^") else literal(lexical)
        if is_number(token):
            datatype = "double" if "e" in token.lower() else "decimal" if "." in token else "integer"
            return literal(self.take(), XSD + datatype)
        if token.lower() not in ("true", "false"):
            self.expected(what)
        return literal(self.take().lower(), XSD + "boolean")

    def string(self) -> str:
        token = self.token
        if len(token) < 2 or token[0] not in "\"'":
            self.expected("a string")
        lexical = token[3:-3] if token.startswith(token[0] * 3) else token[1:-1]
        if "\\" in lexical:
            lexical = self._unescape(lexical)
        self.take()
        return lexical

    def _unescape(self, text: str) -> str:
        def character(found: re.Match[str]) -> str:
            escape = found[0]
            meant = code_point(escape) if len(escape) > 2 else _CHARACTERS.get(escape[1])
            if meant is None:
                self.fail(f"'{escape}' is not a legal escape; a backslash itself is written '\\\\'")
            return meant

        return _ESCAPE.sub(character, text)
