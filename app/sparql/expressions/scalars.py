"""Numbers and dates as arrays, for those literals that a float64 holds exactly."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from app.sparql.expressions.moments import DATE, DATE_TIME, ZONE
from app.sparql.expressions.numeric import INTEGER_RANGES, XSD, Rank
from reasoning.terms import Ids, Mask

Floats = NDArray[np.float64]
Small = NDArray[np.int8]

OTHER, INTEGER, DECIMAL, DOUBLE = 0, int(Rank.INTEGER), int(Rank.DECIMAL), int(Rank.DOUBLE)
FLOAT = int(Rank.FLOAT)
LOCAL_TIME, ZONED_TIME, LOCAL_DATE = 5, 6, 7

MAX_SCALE = 15
EXACT_BELOW = 1e15
"""Decimals of this many digits map to distinct floats, so the floats compare as they do."""
POWERS = np.array([float(10**power) for power in range(2 * MAX_SCALE + 1)])

_DAY = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIME = rf"{_DAY}T(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]{{1,3}})?"
_DECIMAL = r"[+-]?[0-9]{1,15}(?:\.[0-9]{1,15})?"
_MOMENTS = {
    DATE_TIME: [
        (LOCAL_TIME, _TIME, "%Y-%m-%dT%H:%M:%S%.f"),
        (ZONED_TIME, _TIME + ZONE, "%Y-%m-%dT%H:%M:%S%.f%#z"),
    ],
    DATE: [(LOCAL_DATE, _DAY, "%Y-%m-%d")],
}


@dataclass(frozen=True, eq=False)
class Scalars:
    """Each row is `digits / 10**scale`. A moment is in milliseconds, and only a decimal has a scale."""

    kinds: Small
    """OTHER where the row is an error, another sort of term, or a value that does not fit."""
    digits: Floats
    scales: Small

    @staticmethod
    def none(size: int) -> "Scalars":
        return Scalars(np.zeros(size, np.int8), np.zeros(size), np.zeros(size, np.int8))

    def take(self, rows: Ids) -> "Scalars":
        return Scalars(self.kinds[rows], self.digits[rows], self.scales[rows])

    @property
    def is_number(self) -> Mask:
        return (self.kinds > OTHER) & (self.kinds <= DOUBLE)

    @property
    def values(self) -> Floats:
        """The nearest floats."""
        return self.digits / POWERS[self.scales] if self.scales.any() else self.digits


def mask(series: pl.Series) -> Mask:
    return (series.fill_null(False) if series.has_nulls() else series).to_numpy()


def parse_scalars(texts: pl.Series) -> Scalars:
    found = Scalars.none(len(texts))
    rows = mask(texts.str.starts_with('"') & texts.str.ends_with(">")).nonzero()[0]
    if not len(rows):
        return found
    # A lexical form that holds the separator is cut wrongly, and then has no known datatype.
    parts = texts.gather(rows).str.slice(1).str.splitn('"^^<', 2).struct.unnest().with_columns(row=rows)
    for (suffix,), part in parts.partition_by("field_1", as_dict=True).items():
        _parse_into(found, part["row"].to_numpy(), part["field_0"], str(suffix)[:-1])
    return found


def _parse_into(found: Scalars, rows: Ids, lexicals: pl.Series, datatype: str) -> None:
    def fits(form: str) -> Mask:
        return mask(lexicals.str.contains(f"^{form}$"))

    def floats(texts: pl.Series) -> Floats:
        return texts.cast(pl.Float64, strict=False).to_numpy()

    def keep(kind: int, good: Mask, digits: Floats) -> None:
        found.kinds[rows[good]] = kind
        found.digits[rows[good]] = digits[good]

    name = datatype[len(XSD) :] if datatype.startswith(XSD) else ""
    if name in INTEGER_RANGES:
        (low, high), digits = INTEGER_RANGES[name], floats(lexicals) + 0.0
        keep(INTEGER, fits(r"[+-]?[0-9]{1,15}") & (digits >= float(low)) & (digits <= float(high)), digits)
    elif name == "decimal":
        digits = floats(lexicals.str.replace(".", "", literal=True)) + 0.0
        good = fits(_DECIMAL) & (np.abs(digits) < EXACT_BELOW)
        keep(DECIMAL, good, digits)
        scales = (lexicals.str.len_bytes() - lexicals.str.find(".", literal=True) - 1).fill_null(0)
        found.scales[rows[good]] = scales.to_numpy()[good]
    elif name in ("double", "float"):
        digits = floats(lexicals)
        if name == "float":
            with np.errstate(over="ignore"):
                digits = digits.astype(np.float32).astype(np.float64)
        good = fits(r"[+-]?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?") & np.isfinite(digits)
        keep(FLOAT if name == "float" else DOUBLE, good, digits)
    for kind, form, layout in _MOMENTS.get(datatype, ()):
        if (good := fits(form)).any():
            times = lexicals.str.to_datetime(layout, time_unit="ms", strict=False, cache=False)
            digits = floats(times.to_physical())
            keep(kind, good & ~np.isnan(digits), digits)


def promoted(scalars: Scalars, kinds: Small) -> Floats:
    """The values, rounded to single precision where they are to be floats."""
    single = kinds == FLOAT
    if not single.any():
        return scalars.values
    with np.errstate(over="ignore"):
        return np.where(single, scalars.values.astype(np.float32), scalars.values)
