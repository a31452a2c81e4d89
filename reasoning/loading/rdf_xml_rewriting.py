"""The tolerant way to read RDF/XML: expat writes it again as the plainest document that means the same.

The copy has no DTD, entities, comments, CDATA or XML literals. Each element stays on its line, so that
errors point into the user's file.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from reasoning.loading import iris, oxigraph
from reasoning.loading.blocks import Block, concatenate
from reasoning.loading.syntax import Syntax
from reasoning.loading.vocabulary import RDF
from reasoning.loading.xml_events import declared_prefixes, feed, new_parser

_NO_LANGUAGE = "x-no-language"  # stands in for xml:lang="", which pyoxigraph takes for a tag
_IRI_ATTRIBUTES = ("about", "resource", "datatype", "ID")
_ONCE_UNQUALIFIED = ("about", "resource", "ID", "parseType", "type")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_ATTRIBUTE = str.maketrans(
    {"&": "&amp;", "<": "&lt;", '"': "&quot;", "\r": "&#xD;", "\n": "&#xA;", "\t": "&#x9;"}
)


class _Role(Enum):
    """What an element stands for. Nodes and properties alternate."""

    NODE = auto()
    PROPERTY = auto()
    LITERAL = auto()


@dataclass(frozen=True, slots=True)
class _Scope:
    """What holds inside an open element."""

    children: _Role
    base: str
    prefixes: dict[str, str]
    written: dict[str, str]
    """Within an XML literal, the prefixes that its text has declared so far."""


def read_rewritten(
    chunks: oxigraph.Chunks, base: str, warn: Callable[[str], None]
) -> tuple[Block, dict[str, str]]:
    rewriter = _Rewriter(base)
    parsed = oxigraph.try_parse(rewriter.run(chunks()), Syntax.RDF_XML, base)
    if parsed is None:
        raise oxigraph.find_fault(_Rewriter(base).run(chunks()), Syntax.RDF_XML, base)
    if rewriter.first_mended:
        iri, line = rewriter.first_mended
        warn(f"characters that no IRI may hold were percent-encoded, first in <{iri}> on line {line}")
    block, _ = parsed
    untagged = replace(block, texts=block.texts.str.replace(f'"@{_NO_LANGUAGE}$', '"'))
    return concatenate([untagged]), rewriter.root_prefixes


class _Rewriter:
    def __init__(self, base: str) -> None:
        self.first_mended: tuple[str, int] | None = None
        self.root_prefixes: dict[str, str] = {}
        self._parser = new_parser()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text
        self._scopes = [_Scope(_Role.NODE, base, {}, {})]
        self._output: list[str] = []
        self._line = 1

    def run(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for _ in feed(self._parser, chunks):
            yield "".join(self._output).encode()
            self._output.clear()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        outer = self._scopes[-1]
        declared = declared_prefixes(attributes)
        prefixes = outer.prefixes | declared if declared else outer.prefixes
        if outer.children is _Role.LITERAL:
            self._start_in_literal(name, attributes, replace(outer, prefixes=prefixes))
            return
        is_root = len(self._scopes) == 1
        if is_root:
            self.root_prefixes = declared
        rdf = next((prefix for prefix, namespace in prefixes.items() if prefix and namespace == RDF), "rdf")
        attributes = self._tidy(attributes, rdf)
        if is_root:
            attributes.setdefault(f"xmlns:{rdf}", RDF)
        base = outer.base
        if "xml:base" in attributes:
            base = attributes["xml:base"] = iris.resolve(attributes["xml:base"], base)
        if outer.children is _Role.NODE:
            children = _Role.NODE if is_root and name.rpartition(":")[2] == "RDF" else _Role.PROPERTY
            if f"{rdf}:ID" in attributes and f"{rdf}:about" not in attributes:
                attributes[f"{rdf}:about"] = "#" + attributes.pop(f"{rdf}:ID")  # need not be an XML name
        elif (parse_type := attributes.get(f"{rdf}:parseType")) in (None, "Collection", "Resource"):
            children = _Role.PROPERTY if parse_type == "Resource" else _Role.NODE
        else:
            children = _Role.LITERAL
            del attributes[f"{rdf}:parseType"]
            attributes[f"{rdf}:datatype"] = f"{RDF}XMLLiteral"
        self._scopes.append(_Scope(children, base, prefixes, {}))
        behind = max(0, self._parser.CurrentLineNumber - self._line)
        self._line += behind
        self._output.append(_start_tag(name, attributes.items(), "\n" * behind))

    def _start_in_literal(self, name: str, attributes: dict[str, str], scope: _Scope) -> None:
        """Write a tag as exclusive canonical XML does: only the namespaces that it uses, all in order."""
        own = {key: value for key, value in attributes.items() if key.partition(":")[0] != "xmlns"}
        used = {name.rpartition(":")[0], *(key.partition(":")[0] for key in own if ":" in key)}
        new = {
            prefix: scope.prefixes[prefix]
            for prefix in sorted(used & scope.prefixes.keys())
            if scope.written.get(prefix, "") != scope.prefixes[prefix]
        }

        def expanded(key: str) -> tuple[str, str]:
            prefix, _, local = key.rpartition(":")
            return scope.prefixes.get(prefix, prefix) if prefix else "", local

        pairs = [(f"xmlns:{prefix}".rstrip(":"), namespace) for prefix, namespace in new.items()]
        pairs += [(key, own[key]) for key in sorted(own, key=expanded)]
        self._scopes.append(replace(scope, written=scope.written | new))
        self._output.append(_start_tag(name, pairs).translate(_IN_TEXT))

    def _end(self, name: str) -> None:
        self._scopes.pop()
        in_literal = self._scopes[-1].children is _Role.LITERAL
        self._output.append(f"&lt;/{name}&gt;" if in_literal else f"</{name}>")

    def _text(self, text: str) -> None:
        self._line += text.count("\n")
        text = text.translate(_IN_TEXT)
        self._output.append(text.translate(_IN_TEXT) if self._scopes[-1].children is _Role.LITERAL else text)

    def _tidy(self, attributes: dict[str, str], rdf: str) -> dict[str, str]:
        tidy = {}
        for written_key, value in attributes.items():
            key = f"{rdf}:{written_key}" if written_key in _ONCE_UNQUALIFIED else written_key
            prefix, _, local = key.partition(":")
            if key == "xml:lang":
                tidy[key] = value.replace("_", "-") or _NO_LANGUAGE
            elif key == "xml:base" or prefix == "xmlns" or (prefix == rdf and local in _IRI_ATTRIBUTES):
                tidy[key] = iris.escaped(value.strip())
                if tidy[key] != value.strip() and not self.first_mended:
                    self.first_mended = value, self._parser.CurrentLineNumber
            else:
                tidy[key] = value
        return tidy


def _start_tag(name: str, attributes: Iterable[tuple[str, str]], padding: str = "") -> str:
    written = "".join(f' {key}="{value.translate(_IN_ATTRIBUTE)}"' for key, value in attributes)
    return f"<{name}{written}{padding}>"
