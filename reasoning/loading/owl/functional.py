"""Reading OWL 2's functional-style syntax. Which arguments a construct takes is checked by the mapping."""

import functools
import re
from collections.abc import Iterator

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

_NAME = r'(?:[^\s()<>"=\\^@\#]|\\\S)(?:[^\s()<>"=\\]++|\\\S)*+'
_IRI = r"<[^<>\n]*>"
_TOKEN = re.compile(
    rf"""(?:\s++|\#[^\n]*+)*+(?:
      (?P<close>\))
    | (?P<open>(?:[A-Za-z]++\s*+)?\()
    | (?P<number>[0-9]++(?![^\s()<\#]))
    | (?P<prefix>[^\s()<>"=:]*+:\s*+=)
    | (?P<name>{_IRI}|{_NAME})
    | (?P<literal>(?P<string>{QUOTED})(?:\s*\^\^\s*(?P<datatype>{_IRI}|{_NAME})|\s*@(?P<tag>[\w-]+))?)
    | (?P<end>\Z)
    | (?P<other>.)
    )""",
    re.VERBOSE,
)


def read_functional(text: str, names: Names) -> Iterator[Construct]:
    @functools.cache
    def term(name: str) -> str:
        if name.startswith("<"):
            return names.full(name[1:-1], line)
        if ":" not in name:
            raise Fault(f"'{name}' is neither an IRI nor followed by a bracket", line)
        return names.abbreviated(name, line)

    opened: list[tuple[str, list[Argument], int]] = []
    arguments: list[Argument] = []
    line, counted = 1, 0
    header_due = has_ontology = False
    for token in _TOKEN.finditer(text):
        kind = token.lastgroup or "end"
        start = token.start(kind)
        line += text.count("\n", counted, start)
        counted = start
        if header_due and kind in ("open", "close"):
            yield Construct("Ontology", tuple(arguments), line)
            header_due = False
        if kind == "open":
            name = token[kind][:-1].rstrip()
            if not opened:
                if has_ontology or name not in ("Prefix", "Ontology"):
                    raise Fault(
                        f"{name}( stands outside Ontology( ); look for a ')' too many before it", line
                    )
                header_due = has_ontology = name == "Ontology"
            opened.append((name, arguments, line))
            arguments = []
        elif kind == "end":
            break
        elif (
            not opened
            or kind == "other"
            or (len(opened) == 1 and has_ontology and not header_due and kind != "close")
        ):
            cause = "a string is never closed" if token[kind] == '"' else f"unexpected '{token[kind][:60]}'"
            raise Fault(cause, line)
        elif kind == "close":
            name, outer, first_line = opened.pop()
            construct, arguments = Construct(name, tuple(arguments), first_line), outer
            if len(opened) == 1 and has_ontology:
                yield construct
            elif opened:
                arguments.append(construct)
            elif name == "Prefix":
                _declare(construct, names)
                term.cache_clear()
        elif kind == "name":
            arguments.append(term(token[kind]))
        elif kind != "literal":
            arguments.append(token[kind])
        elif token["datatype"]:
            arguments.append(typed_literal(unquoted(token["string"]), term(token["datatype"]), line))
        else:
            arguments.append(tagged_literal(unquoted(token["string"]), token["tag"] or "", line))
    if opened:
        name, _, first_line = opened[min(1, len(opened) - 1)]
        raise Fault(f"the file ends before the {name}( of line {first_line} is closed", line)
    if not has_ontology:
        raise Fault("there is no Ontology( )", line)


def _declare(prefix: Construct, names: Names) -> None:
    match prefix.arguments:
        case str(name), str(iri) if name.endswith("=") and iri.startswith("<"):
            names.declare(name.partition(":")[0], iri[1:-1], prefix.line)
        case _:
            raise Fault("a prefix is declared as Prefix(name:=<IRI>)", prefix.line)
