"""XPath regular expressions, in a syntax that Polars and the `regex` package read alike."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar

from app.sparql.errors import QueryError
from app.sparql.limits import require_string
from reasoning.deadline import checkpoint, current_deadline

if TYPE_CHECKING:
    import regex

MAX_UNROLLED = 20_000
"""The engine writes out counted repeats, so a short pattern such as `(a{9999}){9999}` could fill memory."""
MAX_LENGTH = 100_000
"""Of a pattern or a replacement. Compiling one cannot be interrupted."""

_FIRST_SECONDS = 0.01

_T = TypeVar("_T")

_NAME_START = (
    ":A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_CLASSES = {
    "s": r"\x20\t\n\r",
    "W": r"\p{P}\p{Z}\p{C}",
    "i": _NAME_START,
    "c": _NAME_START + "\\-.0-9\xb7\u0300-\u036f\u203f\u2040",
}
_PIECE = re.compile(r"\\[pP]\{[^}]*\}|\\.|-\[|.", re.DOTALL)
_ATOM = re.compile(r"\{([0-9]{1,20})[0-9,]*\}|\\.|\[(?:\\.|[^\]\\])*+\]|.", re.DOTALL)
_REPLACEMENT = re.compile(r"\\([\\$])|\$([0-9]+)|([^\\$]+)|.", re.DOTALL)


def translate(pattern: str, flags: str, end: str) -> str | None:
    """None if a flag is unknown. `end` is how the engine writes the end of the text."""
    if not set(flags) <= set("smixq"):
        return None
    modes = "".join(flag for flag in "im" if flag in flags)
    pieces = [f"(?{modes})" if modes else ""]
    if "q" in flags:
        return pieces[0] + re.sub(r"[\\.+*?()|\[\]{}^$]", r"\\\g<0>", pattern)
    outside = {".": r"(?s:.)" if "s" in flags else r"[^\n\r]", "$": "$" if "m" in flags else end}
    if "x" in flags:
        outside |= dict.fromkeys(" \t\n\r", "")
    depth = 0
    for piece in _PIECE.findall(pattern):
        if piece[0] == "\\":
            piece = _escape(piece)
        elif piece[-1] == "[":
            piece = "-" + piece if depth and piece == "-[" else r"\[" if depth else piece
            depth += piece != r"\["
        elif depth:
            depth -= piece == "]"
            piece = f"\\x{ord(piece):x}" if piece in "&~|" else piece  # doubled, these are set operators
        else:
            piece = outside.get(piece, piece)
        pieces.append(piece)
    return "".join(pieces)


def _escape(piece: str) -> str:
    letter = piece[1:]
    if letter in _CLASSES:
        return f"[{_CLASSES[letter]}]"
    if letter.swapcase() in _CLASSES:
        return f"[^{_CLASSES[letter.swapcase()]}]"
    return letter if letter in ("<", ">") else piece.replace("{Is", "{Block=")


def _unrolled_size(pattern: str) -> int:
    open_groups, last = [0], 0
    for atom in _ATOM.finditer(pattern):
        if atom[1]:
            open_groups[-1] += last * max(int(atom[1]) - 1, 0)
            last *= int(atom[1])
        elif atom[0] == "(":
            open_groups.append(0)
        else:
            last = open_groups.pop() if atom[0] == ")" and len(open_groups) > 1 else 1
            open_groups[-1] += last
    return sum(open_groups)


@lru_cache(maxsize=128)
def compiled(pattern: str, flags: str) -> regex.Pattern[str] | None:
    """None if the pattern or the flags are not legal."""
    import regex  # most queries never need it, so it is kept out of start-up

    _require_short(pattern, flags)
    translated = translate(pattern, flags, r"\Z")
    if translated is None:
        return None
    if _unrolled_size(translated) > MAX_UNROLLED + len(translated):
        raise QueryError(
            f"The counted repeats in the regular expression {pattern[:60]!r} come to more than "
            f"{MAX_UNROLLED:,} items. Use smaller counts, or + and *."
        )
    try:
        return regex.compile(translated, regex.V1, cache_pattern=False)
    except (regex.error, OverflowError):
        return None


def replaced(text: str, pattern: str, replacement: str, flags: str) -> str | None:
    expression, parts = compiled(pattern, flags), replacement_parts(pattern, replacement, flags)
    if expression is None or parts is None:
        return None
    return _in_time(lambda **limits: expression.sub(_filler(parts), text, **limits))


def matches(expression: regex.Pattern[str], text: str) -> bool:
    return _in_time(lambda **limits: expression.search(text, **limits)) is not None


def _in_time(attempt: Callable[..., _T]) -> _T:
    """A match can only be given a time in advance, so it is started anew with ever more.

    The first attempt keeps the interpreter's lock, which costs less. Later ones let other threads run.
    """
    if (deadline := current_deadline()) is None:
        return attempt()
    seconds, is_slow = _FIRST_SECONDS, False
    while True:
        checkpoint()
        try:
            return attempt(timeout=seconds, concurrent=is_slow)
        except TimeoutError:
            seconds, is_slow = min(2 * seconds, deadline.remaining + _FIRST_SECONDS), True


def _filler(parts: tuple[str | int, ...]) -> Callable[[regex.Match[str]], str]:
    size = 0

    def fill(found: regex.Match[str]) -> str:
        nonlocal size
        size += sum(len(p) if isinstance(p, str) else found.end(p) - found.start(p) for p in parts)
        require_string(size)
        return "".join(p if isinstance(p, str) else found[p] or "" for p in parts)

    return fill


def _require_short(*texts: str) -> None:
    if max(map(len, texts)) > MAX_LENGTH:
        raise QueryError(
            f"A regular expression or its replacement has over {MAX_LENGTH:,} characters. Shorten it."
        )


@lru_cache(maxsize=128)
def replacement_parts(pattern: str, replacement: str, flags: str) -> tuple[str | int, ...] | None:
    """Texts and group numbers, or None if REPLACE is an error with these arguments.

    `$12` is group 1 and then "2" if there are fewer than 12 groups.
    """
    expression = compiled(pattern, flags)
    _require_short(replacement)
    if expression is None or matches(expression, ""):
        return None
    if "q" in flags:
        return (replacement,)
    groups = expression.groups
    parts: list[str | int] = []
    for escaped, digits, plain in _REPLACEMENT.findall(replacement):
        if not (escaped or digits or plain):
            return None
        length = min(len(digits), 9)
        while length > 1 and int(digits[:length]) > max(groups, 9):
            length -= 1
        if digits and int(digits[:length]) <= groups:
            parts.append(int(digits[:length]))
        parts.append(escaped or plain or digits[length:])
    return tuple(parts)
