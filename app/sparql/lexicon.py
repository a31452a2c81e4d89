"""The terms of one query: the dictionary's, and those that the query makes up."""

import secrets

import numpy as np
import polars as pl

from app.sparql.limits import lengths, require_text
from app.sparql.source import Term
from app.sparql.tables import UNBOUND
from reasoning.terms import FIRST_LOCAL, Ids, Kind, Mask, Terms

_FEW_TEXTS, _FEW_IDS = 128, 8
"""Up to here, single look-ups beat the fixed cost of a column operation."""
_BLOCK = 1 << 16


class Lexicon:
    """Gives every term one id, so that two terms are the same exactly when their ids are.

    An update may add a term to the dictionary after this query has numbered it. It keeps its number here.
    """

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._first_late = len(terms)
        self._ids: dict[Term, int] = {}
        self._local: list[Term] = []
        self._local_series: pl.Series | None = None
        self.text_size = 0
        """The characters in all the terms that the query has made up."""
        self._blanks = 0
        self._salt = ""

    def text_of(self, term: int) -> Term:
        return self._local[term - FIRST_LOCAL] if term >= FIRST_LOCAL else self._terms.text_of(term)

    def id_of(self, text: Term) -> int:
        term = self._ids.get(text)
        if term is None:
            term = self._terms.id_of(text)
            if term is None:
                term = FIRST_LOCAL + len(self._local)
                self._note(len(text))
                self._local.append(text)
            self._ids[text] = term
        return term

    def spell(self, ids: Ids) -> list[Term | None]:
        """The texts of a few ids, None where unbound."""
        listed = ids.tolist()
        if len(listed) > _FEW_TEXTS and max(listed) < FIRST_LOCAL:
            return self.texts(ids).to_list()
        return [None if term < 0 else self.text_of(term) for term in listed]

    def number(self, texts: list[Term | None]) -> Ids:
        """The ids of texts in a list, unbound where None."""
        if len(texts) > _FEW_IDS:
            return self.ids(pl.Series(texts, dtype=pl.String))
        return np.array([UNBOUND if text is None else self.id_of(text) for text in texts], dtype=np.int64)

    def texts(self, ids: Ids) -> pl.Series:
        """A column of texts, null where unbound."""
        if not len(ids) or (ids.min() >= 0 and ids.max() < FIRST_LOCAL):
            return self._terms.texts.gather(ids)
        local = ids >= FIRST_LOCAL
        stored = _gather(self._terms.texts, ids, (ids >= 0) & ~local)
        if not local.any():
            return stored
        if self._local_series is None or len(self._local_series) < len(self._local):
            self._local_series = pl.Series(self._local, dtype=pl.String)
        return _gather(self._local_series, ids - FIRST_LOCAL, local).zip_with(pl.Series(local), stored)

    def ids(self, texts: pl.Series) -> Ids:
        """A column of ids, unbound where null."""
        found = self._terms.ids_of(texts)
        if self._local and len(late := np.flatnonzero(found >= self._first_late)):
            pairs = zip(texts.gather(late).to_list(), found[late].tolist(), strict=True)
            found[late] = [self._ids.get(text, term) for text, term in pairs]
        rows = np.flatnonzero((found < 0) & texts.is_not_null().to_numpy())
        for start in range(0, len(rows), _BLOCK):
            block = rows[start : start + _BLOCK]
            unknown = texts.gather(block)
            require_text(int(lengths(unknown).sum()))
            missing = unknown.to_list()
            self._add([text for text in dict.fromkeys(missing) if text not in self._ids])
            found[block] = np.fromiter(map(self._ids.__getitem__, missing), np.int64, len(block))
        return found

    def _note(self, characters: int) -> None:
        self.text_size += characters
        require_text(self.text_size)

    def _add(self, texts: list[Term]) -> Ids:
        self._note(sum(map(len, texts)))
        first = FIRST_LOCAL + len(self._local)
        self._ids.update(zip(texts, range(first, first + len(texts)), strict=True))
        self._local += texts
        return np.arange(first, first + len(texts))

    def fresh_blanks(self, count: int) -> Ids:
        """Blank nodes that are in no graph, and in no other query's result."""
        self._salt = self._salt or secrets.token_hex(6)
        label, first = f"_:q{self._salt}n{{}}".format, FIRST_LOCAL + len(self._local)
        numbers = range(self._blanks, self._blanks + count)
        self._blanks += count
        for start in range(0, count, _BLOCK):
            self._add(list(map(label, numbers[start : start + _BLOCK])))
        return np.arange(first, first + count)

    def is_kind(self, ids: Ids, kind: Kind) -> Mask:
        """Which ids are bound to a term of this kind."""
        found = np.zeros(len(ids), dtype=bool)
        local = ids >= FIRST_LOCAL
        stored = (ids >= 0) & ~local
        found[stored] = self._terms.kinds[ids[stored]] == kind
        if local.any():
            found[local] = self.texts(ids[local]).str.starts_with('<_"'[kind]).to_numpy()
        return found


def _gather(texts: pl.Series, positions: Ids, wanted: Mask) -> pl.Series:
    return texts.gather(pl.Series(np.where(wanted, positions, -1)).cast(pl.UInt32, strict=False))
