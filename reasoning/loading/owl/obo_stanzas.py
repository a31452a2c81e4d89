"""The lines of an OBO file, grouped into its header and stanzas."""

import re
from dataclasses import dataclass

from reasoning.loading.faults import Fault
from reasoning.loading.owl.constructs import QUOTED

_CLAUSE = re.compile(r"([\w.-]+):\s*(.*)")
_PAIR = re.compile(rf'([^\s=,{{}}"]+)\s*=\s*({QUOTED}|[^\s,{{}}"]+)')
_QUALIFIERS = re.compile(rf"(?<!\\)\{{((?:\s*{_PAIR.pattern}\s*,?)++)\}}$")
_BEFORE_COMMENT = re.compile(rf"(?:{QUOTED}|\\.|[^!]|(?<=[^\s\]}}])!)*+")
_WORD = re.compile(rf"{QUOTED}|\[(?:{QUOTED}|\\.|[^\]])*+\]|(?:\\.|\S)+")
_REFERENCE = re.compile(rf'((?:\\.|[^\s,"])(?:\\.|[^,"])*+)(?:{QUOTED})?(?:\s*\{{[^}}]*\}})?')
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


@dataclass(frozen=True, slots=True)
class Clause:
    tag: str
    raw: str
    """The value with its escapes, without qualifiers and comment."""
    qualifiers: dict[str, str]
    line: int

    @property
    def text(self) -> str:
        return unescaped(self.raw)

    def words(self, least: int) -> list[str]:
        """The identifiers, quoted strings and bracketed lists of the value, still escaped."""
        words = _WORD.findall(self.raw)
        if len(words) < least:
            raise Fault(f"'{self.tag}:' needs {least} value(s) but has {len(words)}", self.line)
        return words


@dataclass(frozen=True, slots=True)
class Stanza:
    kind: str
    """`Term`, `Typedef` or `Instance`; "" for the header."""
    clauses: list[Clause]
    line: int

    def all(self, tag: str) -> list[Clause]:
        return [clause for clause in self.clauses if clause.tag == tag]

    def first(self, tag: str) -> str | None:
        return next((clause.text for clause in self.clauses if clause.tag == tag), None)


def read_stanzas(text: str) -> list[Stanza]:
    """The header, then each stanza."""
    stanzas = [Stanza("", [], 1)]
    for number, raw_line in enumerate(text.split("\n"), 1):
        line = raw_line.strip()
        if not line or line.startswith("!"):
            continue
        if found := _CLAUSE.fullmatch(line):
            stanzas[-1].clauses.append(_clause(found[1], found[2], number))
        elif found := re.fullmatch(r"\[(\w+)\]\s*(?:!.*)?", line):
            stanzas.append(Stanza(found[1], [], number))
        else:
            raise Fault(
                f"expected 'tag: value' or a stanza such as [Term] where it has '{line[:60]}'", number
            )
    return stanzas


def unescaped(raw: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), raw) if "\\" in raw else raw


def unquoted(word: str) -> str:
    return unescaped(word[1:-1] if re.fullmatch(QUOTED, word) else word)


def references(words: list[str]) -> list[str]:
    """The identifiers in the bracketed lists among a clause's words."""
    lists = (word[1:-1] for word in words if word.startswith("["))
    return [unescaped(found[1].strip()) for listed in lists for found in _REFERENCE.finditer(listed)]


def _clause(tag: str, value: str, line: int) -> Clause:
    if tag == "owl-axioms":
        return Clause(tag, value, {}, line)
    if "!" in value and (kept := _BEFORE_COMMENT.match(value)):
        value = kept[0].rstrip()
    qualifiers = {}
    if value.endswith("}") and (found := _QUALIFIERS.search(value)):
        qualifiers = {key: unquoted(item) for key, item in _PAIR.findall(found[1])}
        value = value[: found.start()].rstrip()
    return Clause(tag, value, qualifiers, line)
