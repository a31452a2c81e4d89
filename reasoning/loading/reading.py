"""Reading one document, in whichever syntax it turns out to be."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from reasoning.loading import fetching, oxigraph
from reasoning.loading.blocks import Block, concatenate
from reasoning.loading.faults import Fault
from reasoning.loading.headers import Header, read_headers
from reasoning.loading.json_ld import read_json_ld
from reasoning.loading.n_quads import read_n_quads
from reasoning.loading.options import LoadOptions
from reasoning.loading.rdf_xml import read_rdf_xml
from reasoning.loading.sources import Source
from reasoning.loading.syntax import Syntax, candidates, is_web_page
from reasoning.loading.text import as_text, require_utf8

_FIRST_LOOK_BYTES = 4096
_WITH_GRAPHS = {Syntax.N_TRIPLES: Syntax.N_QUADS, Syntax.TURTLE: Syntax.TRIG}
"""Each pair has one reader, and what it finds tells the two apart."""


@dataclass(frozen=True, eq=False)
class Parsed:
    source: Source
    syntax: Syntax
    block: Block
    headers: Mapping[int, Header]
    """By the id of each graph in the block that has one."""
    prefixes: Mapping[str, str]
    warnings: tuple[str, ...]


def read(source: Source, options: LoadOptions, base: str | None = None) -> Parsed:
    """Raises `LoadError` for a document that cannot be read."""
    try:
        if not any(chunk.strip() for chunk in source.chunks(_FIRST_LOOK_BYTES)):
            return Parsed(source, Syntax.TURTLE, concatenate([]), {}, {}, (f"{source.location} is empty.",))
        syntaxes = _syntaxes(source)
    except Fault as fault:
        raise fault.within(source.location) from None
    failures: list[tuple[Fault, Syntax]] = []
    for syntax in syntaxes:
        notes: list[str] = []
        try:
            block, prefixes = _parse(source, syntax, base or source.url, options, notes.append)
        except Fault as fault:
            failures.append((fault, syntax))
        except RecursionError:
            failures.append((Fault("its expressions are nested too deeply"), syntax))
        else:
            if block.graphs is not None:
                syntax = _WITH_GRAPHS.get(syntax, syntax)
            if syntax is Syntax.JSON_LD and not len(block):
                notes.append("it gives no triples; JSON-LD needs a @context that maps its keys to IRIs")
            warnings = tuple(f"{source.location}: {note}." for note in notes)
            return Parsed(source, syntax, block, read_headers(block), prefixes, warnings)
        if failures[-1][0].line is None:  # no other syntax would fare better
            break
    try:
        require_utf8(source.chunks())  # parsers describe a wrong encoding poorly
    except Fault as fault:
        raise fault.within(source.location) from None
    furthest, syntax = max(failures, key=lambda failure: failure[0].line or 0)
    raise furthest.within(source.location, syntax.title)


def _syntaxes(source: Source) -> tuple[Syntax, ...]:
    head = source.head()
    if is_web_page(head):
        raise Fault("it is a web page, not an ontology; download the raw file", 1)
    if head.startswith("version https://git-lfs"):
        raise Fault("it is a Git LFS pointer; run `git lfs pull` to get the file itself", 1)
    syntaxes = candidates(source.name, head)
    if not syntaxes:
        known = ", ".join(syntax.title for syntax in Syntax)
        raise Fault(f"neither its extension nor its first lines show a syntax that Scops reads: {known}", 1)
    return syntaxes


def _parse(
    source: Source, syntax: Syntax, base: str, options: LoadOptions, warn: Callable[[str], None]
) -> tuple[Block, Mapping[str, str]]:
    def read_context(url: str, referrer: str) -> str:
        remote = not referrer.startswith("file:")
        found = fetching.locate(url, from_network=remote, accept=fetching.CONTEXT_TYPES, options=options)
        options.consulted(found.path)
        text = as_text(found.chunks())
        if not text.lstrip().startswith("{"):
            fetching.forget(found)
            raise Fault("it is not a JSON object")
        return text

    match syntax:
        case Syntax.N_TRIPLES | Syntax.N_QUADS:
            return read_n_quads(source.chunks), {}
        case Syntax.TURTLE | Syntax.TRIG:
            return oxigraph.parse(source.chunks, Syntax.TRIG, base)
        case Syntax.RDF_XML:
            return read_rdf_xml(source.chunks, base, warn)
        case Syntax.JSON_LD:
            return read_json_ld(source.chunks, source.url, base, read_context)
        case _:
            from reasoning.loading.owl import read_owl

            return read_owl(source.chunks(), syntax, base, warn)
