"""Reading JSON-LD. pyoxigraph loads no context by itself, so those given by URL are put in place first."""

import json
from collections.abc import Callable
from typing import Any

from reasoning.loading import iris, oxigraph
from reasoning.loading.blocks import Block
from reasoning.loading.faults import Fault
from reasoning.loading.syntax import Syntax
from reasoning.loading.text import as_text

Json = Any

ContextReader = Callable[[str, str], str]
"""Gives the text at a URL, for the document at another URL. Raises `Fault` if it cannot be had."""

_MAX_CONTEXT_DEPTH = 16


def read_json_ld(
    chunks: oxigraph.Chunks, url: str, base: str, read_context: ContextReader
) -> tuple[Block, dict[str, str]]:
    text = as_text(chunks())
    document = _parsed(text)
    contexts = _Contexts(read_context)
    document = contexts.inlined(document, url)
    if not contexts.loaded:
        return oxigraph.parse(lambda: [text.encode()], Syntax.JSON_LD, base)
    try:
        return oxigraph.parse(lambda: [json.dumps(document).encode()], Syntax.JSON_LD, base)
    except Fault as fault:
        raise Fault(fault.cause) from None  # its line is not one of the user's file


def _parsed(text: str) -> Json:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise Fault(f"the JSON is not well-formed: {error.msg}", error.lineno) from None
    except ValueError:
        raise Fault("it holds a number with thousands of digits; write that as a string") from None


class _Contexts:
    def __init__(self, read_context: ContextReader) -> None:
        self._read_context = read_context
        self.loaded: dict[str, list[Json]] = {}

    def inlined(self, value: Json, url: str, depth: int = 0) -> Json:
        if isinstance(value, list):
            return [self.inlined(item, url, depth) for item in value]
        if not isinstance(value, dict) or "@value" in value:
            return value
        return {
            key: self._context(item, url, depth) if key == "@context" else self.inlined(item, url, depth)
            for key, item in value.items()
        }

    def _context(self, context: Json, url: str, depth: int) -> list[Json]:
        entries: list[Json] = []
        for entry in context if isinstance(context, list) else [context]:
            if isinstance(entry, str):
                entries += self._remote(entry, url, depth)
            elif isinstance(entry, dict) and isinstance(entry.get("@import"), str):
                own = {key: item for key, item in entry.items() if key != "@import"}
                imported = [
                    each for each in self._remote(entry["@import"], url, depth) if isinstance(each, dict)
                ]
                inherited = {key: item for each in imported for key, item in each.items()}
                entries.append(inherited | self.inlined(own, url, depth))
            else:
                entries.append(self.inlined(entry, url, depth))
        return entries

    def _remote(self, reference: str, referrer: str, depth: int) -> list[Json]:
        url = iris.resolve(iris.escaped(reference), referrer)
        if url not in self.loaded:
            if depth >= _MAX_CONTEXT_DEPTH:
                raise Fault(f"the context <{url}> includes itself")
            try:
                document = _parsed(self._read_context(url, referrer))
            except Fault as fault:
                cause = f"the context <{url}> cannot be had: {fault.cause}. Put the context into the file"
                raise Fault(cause) from None
            if not isinstance(document, dict) or "@context" not in document:
                raise Fault(f"<{url}> is named as a context but has no @context")
            self.loaded[url] = [
                {key: item for key, item in entry.items() if key != "@base"}
                if isinstance(entry, dict)
                else entry
                for entry in self._context(document["@context"], url, depth + 1)
            ]
        return self.loaded[url]
