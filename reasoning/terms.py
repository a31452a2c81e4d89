"""RDF terms as text, and the dictionary that numbers them.

A term's text is its N-Triples form with nothing escaped: `<iri>`, `_:label`, `"lexical"`,
`"lexical"@tag` or `"lexical"^^<datatype>`. The lexical form ends at the last quote, so the form is
unambiguous and a column of terms is taken apart by slicing. Tags are in lower case and `xsd:string`
is left out, so two terms are the same exactly when their texts are.
"""

import functools
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import polars as pl
from numpy.typing import NDArray

from reasoning.single_lookups import SingleLookups

Ids = NDArray[np.int64]
Mask = NDArray[np.bool_]

FIRST_WITNESS = 1 << 30
"""The reasoner numbers the individuals that it invents from here."""

FIRST_LOCAL = 1 << 31
"""A query numbers the terms that the dictionary lacks from here, up to 2**32 - 1."""

_LATEST = 512
_FEW = 64

XSD_STRING = "http://www.w3.org/2001/XMLSchema#string"
RDF_LANG_STRING = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString"


class Kind(IntEnum):
    IRI = 0
    BLANK = 1
    LITERAL = 2


def literal(lexical: str, datatype: str = XSD_STRING, language: str = "") -> str:
    """The text of a literal. `datatype` is an IRI without brackets."""
    if language:
        return f'"{lexical}"@{language.lower()}'
    return f'"{lexical}"' if datatype == XSD_STRING else f'"{lexical}"^^<{datatype}>'


def split_literal(text: str) -> tuple[str, str, str]:
    """The lexical form, datatype IRI and language tag (or "") of a literal."""
    lexical, _, suffix = text[1:].rpartition('"')
    if suffix.startswith("@"):
        return lexical, RDF_LANG_STRING, suffix[1:]
    return lexical, suffix[3:-1] or XSD_STRING, ""


@dataclass(frozen=True, eq=False)
class Index:
    """Finds ids by text: most by their sorted hashes, the latest few in a dictionary."""

    hashes: NDArray[np.uint64]
    ids: NDArray[np.uint32]
    latest: Mapping[str, int]

    @staticmethod
    def of(texts: pl.Series) -> "Index":
        hashes = texts.hash()
        ids = hashes.arg_sort().to_numpy()
        return Index(hashes.to_numpy()[ids], ids, {})

    def plus(self, new: Mapping[str, int]) -> "Index":
        latest = {**self.latest, **new}
        if len(latest) <= _LATEST:
            return Index(self.hashes, self.ids, latest)
        more = Index.of(pl.Series(list(latest), dtype=pl.String))
        at = self.hashes.searchsorted(more.hashes)
        ids = np.fromiter(latest.values(), np.uint32)[more.ids]
        return Index(np.insert(self.hashes, at, more.hashes), np.insert(self.ids, at, ids), {})


class Terms:
    """Numbers terms from 0. It only grows, so an id stays valid for the life of the process."""

    def __init__(
        self, texts: pl.Series, kinds: NDArray[np.uint8] | None = None, index: Index | None = None
    ) -> None:
        """`texts` holds distinct terms, each at its id. The rest is made, unless it was saved."""
        self._texts = texts.rechunk().rename("text")
        self._kinds = _kinds(texts) if kinds is None else kinds
        self._index = index or Index.of(texts)
        self._singles = SingleLookups()
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._kinds)

    @property
    def texts(self) -> pl.Series:
        """Every term's text, by id."""
        return self._texts

    @property
    def kinds(self) -> NDArray[np.uint8]:
        """Every term's `Kind`, by id."""
        return self._kinds

    def text_of(self, term: int) -> str:
        text: str = self._texts[int(term)]
        return text

    def parts(self) -> tuple[pl.Series, NDArray[np.uint8], Index]:
        """What makes the same dictionary again."""
        with self._lock:
            return self._texts, self._kinds, self._index

    def id_of(self, text: str) -> int | None:
        index = self._index
        if text in index.latest:
            return index.latest[text]
        if (term := self._singles.find(text, self._texts)) is not None:
            return term
        wanted = _hash(text) if len(text) < 1024 else _hash.__wrapped__(text)
        at = int(index.hashes.searchsorted(wanted))
        while at < len(index.hashes) and index.hashes[at] == wanted:
            term = int(index.ids[at])
            if self._texts[term] == text:
                return term
            at += 1
        return None

    def ids_of(self, texts: pl.Series) -> Ids:
        """The id of each text, or -1 where the dictionary lacks it or the text is null."""
        index = self._index
        found = np.full(len(texts), -1, dtype=np.int64)
        unsure = np.zeros(len(texts), dtype=bool)
        if len(index.hashes):
            hashes = texts.hash().to_numpy()
            at = np.minimum(index.hashes.searchsorted(hashes), len(index.hashes) - 1)
            same = self._texts.gather(index.ids[at]).eq_missing(texts).to_numpy()
            found[same] = index.ids[at[same]]
            unsure = ~same & (index.hashes[at] == hashes)
        if index.latest:
            unsure |= texts.is_in(list(index.latest)).fill_null(False).to_numpy()
        for row in np.flatnonzero(unsure).tolist():
            term = None if texts[row] is None else self.id_of(texts[row])
            found[row] = -1 if term is None else term
        return found

    def intern(self, texts: Iterable[str]) -> list[int]:
        """The ids of some terms, numbering those that are new."""
        wanted = list(texts)
        with self._lock:
            if len(wanted) <= _FEW:
                found = [-1 if term is None else term for term in map(self.id_of, wanted)]
            else:
                found = self.ids_of(pl.Series(wanted, dtype=pl.String)).tolist()
            missing = dict.fromkeys(text for text, term in zip(wanted, found, strict=True) if term < 0)
            new = {text: len(self) + offset for offset, text in enumerate(missing)}
            if new:  # in this order, so that a reader never meets an id that has no text
                series = pl.Series("text", list(new), dtype=pl.String)
                self._texts = pl.concat([self._texts, series], rechunk=True)
                self._kinds = np.concatenate([self._kinds, _kinds(series)])
                self._index = self._index.plus(new)
            return [new[text] if term < 0 else term for text, term in zip(wanted, found, strict=True)]


@functools.lru_cache(maxsize=4096)
def _hash(text: str) -> np.uint64:
    """Remembered, because a call into Polars costs a hundred times the search that follows it."""
    return np.uint64(pl.Series([text], dtype=pl.String).hash().item())


def _kinds(texts: pl.Series) -> NDArray[np.uint8]:
    kinds = np.zeros(len(texts), dtype=np.uint8)
    kinds[texts.str.starts_with("_").to_numpy()] = Kind.BLANK
    kinds[texts.str.starts_with('"').to_numpy()] = Kind.LITERAL
    return kinds
