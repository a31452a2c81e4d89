"""The syntaxes of OWL that are not RDF. Each reader yields constructs, and one mapping makes them triples.

The OWL API in HermiT's jar cannot do this job: it rewrites lexical forms, drops cycles of anonymous
individuals, refuses Manchester syntax with undeclared names, and reads OBO's domains and chains as text.
"""

from collections.abc import Callable, Iterable

from reasoning.loading.blocks import Block
from reasoning.loading.owl.constructs import Names
from reasoning.loading.owl.functional import read_functional
from reasoning.loading.owl.manchester import read_manchester
from reasoning.loading.owl.obo import read_obo
from reasoning.loading.owl.owl_xml import read_owl_xml
from reasoning.loading.owl.to_rdf import to_rdf
from reasoning.loading.syntax import Syntax
from reasoning.loading.text import as_text


def read_owl(
    chunks: Iterable[bytes], syntax: Syntax, base: str, warn: Callable[[str], None]
) -> tuple[Block, dict[str, str]]:
    names = Names(base)
    match syntax:
        case Syntax.OWL_XML:
            constructs = read_owl_xml(chunks, names)
        case Syntax.FUNCTIONAL:
            constructs = read_functional(as_text(chunks), names)
        case Syntax.MANCHESTER:
            constructs = read_manchester(as_text(chunks), names)
        case _:
            constructs = read_obo(as_text(chunks), names, warn)
    # Manchester syntax does not show what kind a name is; an import may, so a guess must not be recorded.
    return to_rdf(constructs, declare_used=syntax is not Syntax.MANCHESTER), names.prefixes
