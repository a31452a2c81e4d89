"""Reads SPARQL results in JSON or XML, as another endpoint sends them."""

import json
import re
from dataclasses import dataclass
from typing import Any, NoReturn
from xml.etree import ElementTree

from app.results.errors import ResultFormatError
from app.results.formats import Format
from app.sparql.source import Term
from reasoning.terms import XSD_STRING, literal

_NS = "{http://www.w3.org/2005/sparql-results#}"
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_LANGUAGE_TAG = re.compile(r"[A-Za-z0-9-]*")


@dataclass(frozen=True)
class Bindings:
    variables: tuple[str, ...]
    rows: list[dict[str, Term]]
    """A term's text for the name of each bound variable."""


def read(document: bytes, format: Format) -> Bindings | bool:
    """The rows of a SELECT result, or the boolean of an ASK result. Raises `ResultFormatError`."""
    if format not in (Format.JSON, Format.XML):
        raise ResultFormatError(f"Results can be read from JSON or XML, but not from {format}.")
    try:
        return _from_json(json.loads(document)) if format is Format.JSON else _from_xml(document)
    except KeyError as error:
        reason = f"{error} is missing"
    except (TypeError, AttributeError, RecursionError):
        reason = "it has the wrong structure"
    except (ValueError, LookupError, ElementTree.ParseError) as error:
        reason = str(error)
    raise ResultFormatError(f"This is not a SPARQL result in {format.name}: {reason}.")


def _term(kind: str, value: str, language: str, datatype: str) -> Term:
    (value + datatype).encode()  # refuses what is not a string, and half of a surrogate pair
    if kind == "uri":
        return f"<{value}>"
    if kind == "bnode":
        return "_:" + value
    if kind not in ("literal", "typed-literal"):
        raise ValueError(f"{kind!r} is not a type of term")
    if '"' in datatype or not _LANGUAGE_TAG.fullmatch(language):
        raise ValueError(f"the literal {value[:40]!r} has a malformed tag or datatype")
    return literal(value, datatype or XSD_STRING, language)


def _from_json(document: Any) -> Bindings | bool:
    if isinstance(document.get("boolean"), bool):
        return bool(document["boolean"])
    rows = [
        {
            name: _term(term["type"], term["value"], term.get("xml:lang", ""), term.get("datatype", ""))
            for name, term in row.items()
        }
        for row in document["results"]["bindings"]
    ]
    return Bindings(tuple(document["head"].get("vars", ())), rows)


class _WithoutEntities(ElementTree.TreeBuilder):
    def doctype(self, name: str, pubid: str | None, system: str | None) -> NoReturn:
        raise ValueError("it has a DOCTYPE, which is refused because it could declare entities")


def _from_xml(document: bytes) -> Bindings | bool:
    root = ElementTree.fromstring(document, ElementTree.XMLParser(target=_WithoutEntities()))
    answer, results = root.findtext(_NS + "boolean"), root.find(_NS + "results")
    if answer is not None:
        return answer.strip() in ("true", "1")
    if results is None:
        raise KeyError("results")
    rows = [
        {
            binding.attrib["name"]: _term(
                term.tag.removeprefix(_NS), term.text or "", term.get(_XML_LANG, ""), term.get("datatype", "")
            )
            for binding in result
            for term in binding
            if term.tag != _NS + "unbound"
        }
        for result in results
    ]
    return Bindings(tuple(variable.attrib["name"] for variable in root.iter(_NS + "variable")), rows)
