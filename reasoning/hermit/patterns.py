"""`xsd:pattern` facets, matched by the automata that HermiT uses, so that both builders agree."""

from functools import lru_cache

from reasoning.errors import ReasoningError
from reasoning.hermit.jvm import Java, java

_CLASSES = {"d": "0-9", "s": " \t\n\r", "w": "a-zA-Z0-9_ª-퟿", "i": "a-zA-Z_:", "c": "a-zA-Z0-9_:.\\-"}
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
_SPECIAL_ONLY_THERE = '&~#@"<>'


def translated(pattern: str) -> str:
    """An XML Schema pattern in the automaton library's syntax, which has no `\\d` and more operators."""
    pieces, inside, characters = [], False, iter(pattern)
    for character in characters:
        if character == "\\":
            escaped = next(characters, "")
            members = _CLASSES.get(escaped.lower())
            if escaped in ("p", "P") or (members and inside and escaped.isupper()):
                raise ValueError(f"\\{escaped} is not supported here")
            if members:
                pieces.append(members if inside else f"[{'^' * escaped.isupper()}{members}]")
            else:
                pieces.append(_CONTROLS.get(escaped, "\\" + escaped))
        elif character == "[" and inside:
            raise ValueError("subtraction of character classes is not supported")
        else:
            inside = character == "[" or (inside and character != "]")
            pieces.append("\\" + character if character in _SPECIAL_ONLY_THERE else character)
    return "".join(pieces)


def is_valid(pattern: str) -> bool:
    try:
        _automaton(pattern)
    except (ValueError, java("java.lang.IllegalArgumentException")):
        return False
    return True


def matches(pattern: str, text: str) -> bool:
    return bool(_automaton(pattern).run(text))


@lru_cache(maxsize=1024)
def _automaton(pattern: str) -> Java:
    exhausted = java("java.lang.VirtualMachineError")
    try:
        return java("dk.brics.automaton.RegExp")(translated(pattern)).toAutomaton()
    except exhausted:
        raise ReasoningError(
            f"The xsd:pattern {pattern[:60]!r} is too complex to hold. Simplify it."
        ) from None
