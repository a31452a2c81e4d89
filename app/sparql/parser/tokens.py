"""Splits SPARQL text into tokens, and steps through them.

A token is just its text, whose first character tells its kind. Positions are worked out only for an error.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NoReturn

from app.sparql.errors import QuerySyntaxError
from reasoning.deadline import checkpoint

MAX_NESTING = 64
"""How deep brackets of any kind may nest."""
_SHORT = 2048
"""A longer text is split token by token, so that the work can be stopped."""

# These classes admit everything past ASCII, because the exact ones are slow to compile.
_LETTER = r"[^\x00-@\[-`{-\x7f]"
_WORD = r"[^\x00-/:-@\[-^`{-\x7f]"
_NAME = r"[^\x00-,./:-@\[-^`{-\x7f]"
_ESCAPED = r"%[0-9A-Fa-f]{2}|\\[_~.\-!$&'()*+,;=/?#@%]"
_LOCAL = rf"(?:{_WORD}|:|{_ESCAPED})(?:\.*+(?:{_NAME}++|:|{_ESCAPED}))*+"
_CODE_POINT = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_IRI = rf'<(?:[^\x00-\x20<>"{{}}|^`\\]++|{_CODE_POINT})*+>'
_STRING = "|".join(
    rf"{q}{q}{q}(?:{q}{{0,2}}(?:[^{q}\\]++|\\.))*+{q}{q}{q}|{q}(?:[^{q}\\\n\r]++|\\.)*+{q}" for q in "\"'"
)
_NUMBER = r"[+-]?(?:(?:[0-9]+\.[0-9]*|\.?[0-9]+)[eE][+-]?[0-9]+|[0-9]*\.[0-9]+|[0-9]+)"
_TOKEN = re.compile(
    r"(?:[ \t\r\n]++|#[^\r\n]*+)*+("
    rf"[?$]{_WORD}++|{_IRI}|(?:{_LETTER}(?:\.*+{_NAME}++)*+)?:(?:{_LOCAL})?|[A-Za-z][A-Za-z0-9_]*+"
    rf"|{_STRING}|{_NUMBER}|_:{_WORD}(?:\.*+{_NAME}++)*+|@[A-Za-z]++(?:-[A-Za-z0-9]++)*+"
    r"|\^\^|\|\||&&|[!<>]=|.|\Z)",
    re.DOTALL,
)
_SURROGATE = re.compile("[\ud800-\udfff]")


@cache
def _foreign_to_names() -> re.Pattern[str]:
    """Finds a character past ASCII that a name cannot hold, or cannot start with."""
    return re.compile(
        "[^\x00-\x7f\xb7\xc0-\xd6\xd8-\xf6\xf8-\u037d\u037f-\u1fff\u200c\u200d\u203f\u2040\u2070-\u218f"
        "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff]"
        "|(?:^|^[?$]|^[^:]*:)[\xb7\u0300-\u036f\u203f\u2040]"
    )


def code_point(escape: str) -> str | None:
    """The character of a `\\u` or `\\U` escape, if there is one."""
    number = int(escape[2:], 16)
    return None if number > 0x10FFFF or 0xD800 <= number <= 0xDFFF else chr(number)


def _unescape_names(text: str) -> str:
    """Replaces the code point escapes outside strings and IRIs, which see to their own."""

    def unescaped(found: re.Match[str]) -> str:
        checkpoint()
        return (found[1] and code_point(found[1])) or found[0]

    return re.sub(rf"{_STRING}|{_IRI}|#[^\r\n]*|({_CODE_POINT})|\\.", unescaped, text)


class TokenReader:
    def __init__(self, text: str) -> None:
        text = text.removeprefix("\ufeff")
        self._text = _unescape_names(text) if "\\u" in text or "\\U" in text else text
        self.tokens: list[str] = (
            _TOKEN.findall(self._text) if len(text) <= _SHORT else [found[1] for found in self._matches()]
        )
        self.at = 0
        self.token = self.tokens[0]
        """The next token to be read; empty at the end."""
        self._depth = 0
        self._next_look = _SHORT
        if not self._text.isascii():
            self._check_characters()

    def _matches(self) -> Iterator[re.Match[str]]:
        for found in _TOKEN.finditer(self._text):
            checkpoint()
            yield found

    def _check_characters(self) -> None:
        for at, token in enumerate(self.tokens):
            if not token.isascii():
                found = (_SURROGATE if token[0] in "<\"'" else _foreign_to_names()).search(token)
                if found:
                    self.fail(f"the character U+{ord(found[0][-1]):04X} is not allowed here", at)

    def take(self) -> str:
        if self.at > self._next_look:
            checkpoint()
            self._next_look = self.at + _SHORT
        token = self.token
        if token:
            self.at += 1
            self.token = self.tokens[self.at]
        return token

    def accept(self, wanted: str) -> bool:
        """Takes the next token if it is this symbol, or this upper-case keyword in any case."""
        if self.token.upper() != wanted:
            return False
        self.at += 1
        self.token = self.tokens[self.at]
        return True

    def expect(self, wanted: str) -> None:
        if not self.accept(wanted):
            self.expected(wanted if wanted.isalpha() else f"'{wanted}'")

    def open(self, bracket: str) -> None:
        self.expect(bracket)
        self._depth += 1
        if self._depth > MAX_NESTING:
            self.fail(f"brackets nest more than {MAX_NESTING} deep; flatten the query", self.at - 1)

    def close(self, bracket: str) -> None:
        self.expect(bracket)
        self._depth -= 1

    def expected(self, what: str) -> NoReturn:
        token = self.token
        if token in ('"', "'"):
            self.fail("this string is never closed")
        found = repr(token if len(token) <= 40 else token[:40] + "...") if token else "the end of the text"
        if token == "<":
            found += " (an IRI ends with '>' and holds no space)"
        self.fail(f"expected {what}, but found {found}")

    def fail(self, reason: str, at: int | None = None) -> NoReturn:
        """Raises an error at the next token, or at the one numbered `at`."""
        offset = next(islice(self._matches(), self.at if at is None else at, None)).start(1)
        lines = re.split(r"\r\n?|\n", self._text[:offset])
        raise QuerySyntaxError(reason, len(lines), len(lines[-1]) + 1)
