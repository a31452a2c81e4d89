"""The value of an expression in each row, held in the form that it was computed in.

Other forms are made when they are first asked for. `Coded` keeps a column as its distinct values, so that
whatever depends on one variable is done once for each term.
"""

from abc import ABC, abstractmethod
from decimal import Decimal

import numpy as np
import polars as pl

from app.sparql.expressions import scalars as s
from app.sparql.expressions.numeric import XSD, Number, Rank, number_term
from app.sparql.expressions.scalars import Scalars, Small, mask
from app.sparql.expressions.values import FALSE, TRUE, truth
from app.sparql.source import Term
from app.sparql.tables import classify, keys_of
from reasoning.terms import Ids, Mask

ERROR = -1
"""The third truth value, beside 0 and 1."""

_TRUTH_TERMS = pl.Series([None, FALSE, TRUE], dtype=pl.String)


class Vector(ABC):
    _texts: pl.Series | None = None
    _scalars: Scalars | None = None

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def _spell(self) -> pl.Series: ...

    def _parse(self) -> Scalars:
        return s.parse_scalars(self.texts)

    @property
    def texts(self) -> pl.Series:
        """Null for an error."""
        if self._texts is None:
            self._texts = self._spell()
        return self._texts

    @property
    def scalars(self) -> Scalars:
        if self._scalars is None:
            self._scalars = self._parse()
        return self._scalars

    def truths(self) -> Small:
        """The effective boolean values."""
        terms = self.texts.drop_nulls().unique().to_list()
        values = [ERROR if (value := truth(term)) is None else int(value) for term in terms]
        if not terms:
            return np.full(len(self), ERROR, dtype=np.int8)
        return self.texts.replace_strict(terms, values, default=ERROR, return_dtype=pl.Int8).to_numpy()


Outcome = tuple[Vector, Mask | None] | None
"""What a kernel gives: a result with the rows that it is sure of (None for all), or None to decline."""


class Texts(Vector):
    def __init__(self, texts: pl.Series | list[Term | None]) -> None:
        self._series = pl.Series(texts, dtype=pl.String) if isinstance(texts, list) else texts

    def __len__(self) -> int:
        return len(self._series)

    def _spell(self) -> pl.Series:
        return self._series


class Truths(Vector):
    def __init__(self, truths: Small) -> None:
        self._truths = truths

    def __len__(self) -> int:
        return len(self._truths)

    def _spell(self) -> pl.Series:
        return _TRUTH_TERMS.gather(self._truths + 1)

    def _parse(self) -> Scalars:
        return Scalars.none(len(self))

    def truths(self) -> Small:
        return self._truths


class Numbers(Vector):
    """Computed numbers. A row of kind OTHER is an error."""

    def __init__(self, numbers: Scalars) -> None:
        self._numbers = numbers

    def __len__(self) -> int:
        return len(self._numbers.kinds)

    def _parse(self) -> Scalars:
        return self._numbers

    def distinct(self) -> "Coded":
        """The same rows, with each different number spelled once."""
        numbers = self._numbers
        _, codes = np.unique(numbers.digits.view(np.int64), return_inverse=True)
        codes, firsts = classify(
            keys_of([codes, numbers.kinds.astype(np.int64) * 32 + numbers.scales], len(self))
        )
        return Coded(Texts(_spelled(numbers.take(firsts))), codes)

    def _spell(self) -> pl.Series:
        return self.distinct().texts


def _spelled(numbers: Scalars) -> pl.Series:
    whole = numbers.kinds == s.INTEGER
    digits = pl.Series(np.where(whole, numbers.digits, np.nan)).cast(pl.Int64, strict=False).cast(pl.String)
    texts = '"' + digits + f'"^^<{XSD}integer>'
    rows = (numbers.is_number & ~whole).nonzero()[0]
    rest = numbers.take(rows)
    terms = [
        number_term(Number(Rank(kind), Decimal(int(value)).scaleb(-scale) if kind == s.DECIMAL else value))
        for kind, value, scale in zip(
            rest.kinds.tolist(), rest.digits.tolist(), rest.scales.tolist(), strict=True
        )
    ]
    return patched(texts, rows, pl.Series(terms, dtype=pl.String))


class Coded(Vector):
    """Row `n` is `values[codes[n]]`."""

    def __init__(self, values: Vector, codes: Ids) -> None:
        self.values = values
        self.codes = codes

    def __len__(self) -> int:
        return len(self.codes)

    def _spell(self) -> pl.Series:
        return self.values.texts.gather(self.codes)

    def _parse(self) -> Scalars:
        return self.values.scalars.take(self.codes)

    def truths(self) -> Small:
        return self.values.truths()[self.codes]


class Constant(Coded):
    def __init__(self, term: Term | None, size: int) -> None:
        super().__init__(Texts([term]), np.broadcast_to(np.int64(0), size))
        self.term = term


def coded(vector: Vector) -> Coded:
    """The vector by its distinct values."""
    match vector:
        case Constant():
            return vector
        case Coded(values=values):
            inner = coded(values)
            return Coded(inner.values, inner.codes[vector.codes])
        case Numbers():
            return vector.distinct()
        case Truths():
            return Coded(Texts(_TRUTH_TERMS), vector.truths().astype(np.int64) + 1)
        case _:
            return _by_text(vector)


def _by_text(vector: Vector) -> Coded:
    texts = vector.texts
    codes, firsts = classify(
        (texts.hash().to_numpy() >> np.uint64(len(texts).bit_length() + 1)).astype(np.int64)
    )
    values = texts.gather(firsts)
    if not values.gather(codes).eq_missing(texts).all():  # two texts share a hash
        return Coded(vector, np.arange(len(vector)))
    return Coded(Texts(values), codes)


def whole_numbers(numbers: pl.Series) -> Numbers:
    """From an integer column, in which null is an error."""
    kinds = mask(numbers.is_not_null()).astype(np.int8) * np.int8(s.INTEGER)
    return Numbers(Scalars(kinds, numbers.fill_null(0).cast(pl.Float64).to_numpy(), np.zeros_like(kinds)))


def patched(texts: pl.Series, rows: Ids, replacements: pl.Series) -> pl.Series:
    if not len(rows):
        return texts
    positions = np.arange(len(texts))
    positions[rows] = np.arange(len(texts), len(texts) + len(rows))
    return pl.concat([texts, replacements]).gather(positions)


def truths_of(tests: pl.Series) -> Truths:
    """From a boolean column, in which null is an error."""
    return Truths(np.where(mask(tests.is_null()), ERROR, mask(tests)).astype(np.int8))
