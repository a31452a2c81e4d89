"""Writes the results of SELECT and ASK as JSON, XML, CSV or TSV."""

import json
from collections.abc import Iterator

from app.results import spelling
from app.results.formats import Format
from app.results.rows import Lines, write_rows
from app.results.xml_text import require_xml_characters
from app.sparql.result import SelectResult

_XML_START = (
    '<?xml version="1.0" encoding="utf-8"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n'
)


def write_boolean(value: bool, format: Format) -> bytes:
    """CSV and TSV have no standard form for a boolean, so it is the word alone."""
    word = "true" if value else "false"
    documents = {
        Format.JSON: f'{{"head":{{}},"boolean":{word}}}\n',
        Format.XML: f"{_XML_START}<head/>\n<boolean>{word}</boolean>\n</sparql>\n",
        Format.CSV: f"{word}\r\n",
        Format.TSV: f"{word}\n",
    }
    return documents[format].encode()


def write_solutions(result: SelectResult, format: Format) -> Iterator[bytes]:
    names = result.variables  # a variable's name needs no escaping in any of these formats
    match format:
        case Format.JSON:
            spellings = [spelling.JSON.between(f'"{name}":', "") for name in names]
            head = f'{{"head":{{"vars":{json.dumps(names)}}},"results":{{"bindings":['
            lines = Lines(head, start="\n{", separator=",", end="}", joiner=",", tail="\n]}}\n")
        case Format.XML:
            require_xml_characters(result.columns, result.lexicon)
            spellings = [spelling.XML.between(f'<binding name="{name}">', "</binding>") for name in names]
            variables = "".join(f'<variable name="{name}"/>' for name in names)
            head = f"{_XML_START}<head>{variables}</head>\n<results>\n"
            lines = Lines(head, "<result>", " ", "</result>\n", tail="</results>\n</sparql>\n")
        case Format.CSV:
            spellings = [spelling.CSV] * len(names)
            lines = Lines(",".join(names) + "\r\n", separator=",", end="\r\n")
        case _:
            spellings = [spelling.N_TRIPLES] * len(names)
            lines = Lines("\t".join(f"?{name}" for name in names) + "\n", separator="\t")
    return write_rows(list(zip(result.columns, spellings, strict=True)), result.rows, lines, result.lexicon)
