"""Terms as people write them: with the data's prefixes, or else by a local name that nothing else has."""

import re
from collections.abc import Mapping
from functools import cached_property

import polars as pl

from reasoning.owl.vocabulary import OWL, RDF, RDFS, SWRL, XSD
from reasoning.terms import Kind, Terms, split_literal

_STANDARD = {
    "rdf": RDF.base,
    "rdfs": RDFS.base,
    "owl": OWL.base,
    "xsd": XSD.base,
    "swrl": SWRL.base,
    "swrlb": "http://www.w3.org/2003/11/swrlb#",
}
_LOCAL = re.compile(r"\w(?:[\w.-]*[\w-])?")
_ENDING = r"([^/#:<]*)>$"
_KEYWORDS = frozenset("and or not some only value min max exactly that inverse Self o true false".split())  # noqa: SIM905
_BARE = {
    f"{XSD.base}integer": re.compile(r"[+-]?[0-9]+"),
    f"{XSD.base}decimal": re.compile(r"[+-]?[0-9]+\.[0-9]+"),
    f"{XSD.base}boolean": re.compile("true|false"),
}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})
_SINGLE_SEARCHES = 6
"""After this many names, one pass over all terms costs less than a search for each."""


class ShortNames:
    def __init__(self, terms: Terms, prefixes: Mapping[str, str]) -> None:
        self._terms = terms
        taken = set(_STANDARD.values())
        own = {name: iri for name, iri in prefixes.items() if iri and iri not in taken}
        self._prefixes = sorted((_STANDARD | own).items(), key=lambda pair: (-len(pair[1]), pair[0]))
        self._searches = 0

    def __call__(self, term: str) -> str:
        if term.startswith('"'):
            return self._literal(term)
        return self._iri(term) if term.startswith("<") else term

    def _iri(self, term: str) -> str:
        iri = term[1:-1]
        for prefix, namespace in self._prefixes:
            if iri.startswith(namespace) and _LOCAL.fullmatch(local := iri[len(namespace) :]):
                return local if not prefix and self._stands_alone(local, term) else f"{prefix}:{local}"
        local = re.split("[/#:]", iri)[-1]
        return local if _LOCAL.fullmatch(local) and self._stands_alone(local, term) else term

    def _stands_alone(self, local: str, term: str) -> bool:
        if local in _KEYWORDS or local[0].isdigit() or self._terms.id_of(term) is None:
            return False
        self._searches += 1
        if self._searches > _SINGLE_SEARCHES:
            return local not in self._shared
        texts = self._terms.texts
        return local not in _repeated(texts.filter(texts.str.ends_with(f"{local}>")))

    @cached_property
    def _shared(self) -> frozenset[str]:
        kinds = self._terms.kinds
        return _repeated(self._terms.texts.head(len(kinds)).filter(pl.Series(kinds == Kind.IRI)))

    def _literal(self, term: str) -> str:
        lexical, datatype, language = split_literal(term)
        if datatype in _BARE and _BARE[datatype].fullmatch(lexical):
            return lexical
        quoted = f'"{lexical.translate(_ESCAPES)}"'
        if language:
            return f"{quoted}@{language}"
        return f"{quoted}^^{self._iri(f'<{datatype}>')}" if term.endswith(">") else quoted


def _repeated(texts: pl.Series) -> frozenset[str]:
    """The local names that several of these IRIs have. Reserved ones always show their prefix."""
    own = texts.filter(texts.str.starts_with("<") & ~texts.str.contains_any(list(_STANDARD.values())))
    endings = own.str.extract(_ENDING)
    return frozenset(endings.filter(endings.is_duplicated()).unique().to_list())
