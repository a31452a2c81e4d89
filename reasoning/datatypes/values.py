"""The value that a literal denotes, in the OWL 2 datatype map.

A datatype outside the map, such as `xsd:date`, gets a value space of its own with one value for each
spelling, but for the usual equivalents among dates and durations.
"""

import base64
import binascii
import math
import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from reasoning.owl.vocabulary import OWL, RDF, XSD
from reasoning.terms import literal, split_literal

INTEGER_BOUNDS: dict[str, tuple[float, float]] = {
    XSD.integer: (-math.inf, math.inf),
    XSD.nonNegativeInteger: (0, math.inf),
    XSD.positiveInteger: (1, math.inf),
    XSD.nonPositiveInteger: (-math.inf, 0),
    XSD.negativeInteger: (-math.inf, -1),
    **{name: (-(1 << bits - 1), (1 << bits - 1) - 1) for name, bits in
       ((XSD.long, 64), (XSD.int, 32), (XSD.short, 16), (XSD.byte, 8))},
    **{name: (0, (1 << bits) - 1) for name, bits in
       ((XSD.unsignedLong, 64), (XSD.unsignedInt, 32), (XSD.unsignedShort, 16), (XSD.unsignedByte, 8))},
}  # fmt: skip

_NAME_START = r"(?:[^\W\d])"
STRING_FORMS = {
    XSD.string: re.compile(r".*", re.DOTALL),
    XSD.normalizedString: re.compile(r"[^\t\n\r]*"),
    XSD.token: re.compile(r"(?:[^\t\n\r ]+(?: [^\t\n\r ]+)*)?"),
    XSD.language: re.compile(r"[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*"),
    XSD.Name: re.compile(rf"(?:{_NAME_START}|:)[\w.:·-]*"),
    XSD.NCName: re.compile(rf"{_NAME_START}[\w.·-]*"),
    XSD.NMTOKEN: re.compile(r"[\w.:·-]+"),
}

SPACES = {
    **dict.fromkeys((*INTEGER_BOUNDS, XSD.decimal, OWL.rational, OWL.real), OWL.real),
    **dict.fromkeys((*STRING_FORMS, RDF.PlainLiteral, RDF.langString), RDF.PlainLiteral),
    **dict.fromkeys((XSD.dateTime, XSD.dateTimeStamp), XSD.dateTime),
    **{name: name for name in XSD.all("double float boolean anyURI hexBinary base64Binary")},
}
"""The widest datatype that holds each datatype of the map. Different spaces share no value."""

_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)")
_RATIONAL = re.compile(r"[+-]?[0-9]+/0*[1-9][0-9]*")
_FLOATING = re.compile(rf"{_DECIMAL.pattern}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_DATE_TIME = re.compile(
    r"(-?[0-9]{4,})-([0-9]{2})-([0-9]{2})T([0-9]{2}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)"
    r"(?:(Z)|([+-])(0[0-9]|1[0-4]):([0-5][0-9]))?"
)
_CALENDAR = XSD.all("date time gYear gYearMonth gMonth gMonthDay gDay")
_UTC = re.compile(r"[+-]00:00$")
_DURATIONS = XSD.all("duration dayTimeDuration yearMonthDuration")
_DURATION = re.compile(
    r"(-?)P(?:(\d{1,18})Y)?(?:(\d{1,18})M)?(?:(\d{1,18})D)?"
    r"(?:T(?:(\d{1,18})H)?(?:(\d{1,18})M)?(?:(\d{1,18}(?:\.\d{1,18})?)S)?)?",
    re.ASCII,
)
_DAYS_IN_400_YEARS = 146_097


class Value(NamedTuple):
    """Equal exactly when two literals denote the same value."""

    space: str
    key: Any
    """A number; a float's repr; (text, tag); (seconds on the time line, offset or None); bytes; or a text."""


def parse(text: str) -> Value | None:
    """None for an ill-typed literal."""
    return _remembered(text) if len(text) < 256 else _parse(text)


@lru_cache(maxsize=1 << 16)
def _remembered(text: str) -> Value | None:
    return _parse(text)


def _parse(text: str) -> Value | None:
    lexical, iri, tag = split_literal(text)
    datatype = f"<{iri}>"
    space = SPACES.get(datatype)
    if space is None:
        return Value(datatype, _usual_spelling(lexical, datatype))
    with suppress(ValueError, binascii.Error):
        key = (
            _string(lexical, datatype, tag) if space == RDF.PlainLiteral else _key(lexical.strip(), datatype)
        )
        if key is not None:
            return Value(space, key)
    return None


def canonical(value: Value) -> str:
    """The one literal that stands for a value."""
    space, key = value
    if space == OWL.real:
        if key.denominator == 1:
            return literal(_digits(key.numerator), XSD.integer[1:-1])
        if is_decimal(key):
            return literal(_decimal_text(key), XSD.decimal[1:-1])
        return literal(f"{_digits(key.numerator)}/{_digits(key.denominator)}", OWL.rational[1:-1])
    if space == RDF.PlainLiteral:
        return literal(key[0], language=key[1])
    if space in (XSD.double, XSD.float):
        key = key.replace("inf", "INF").replace("nan", "NaN")
    elif space == XSD.dateTime:
        key = _date_time_text(*key)
    elif space == XSD.hexBinary:
        key = key.hex().upper()
    elif space == XSD.base64Binary:
        key = base64.b64encode(key).decode()
    return literal(key, space[1:-1])


def is_decimal(number: Fraction) -> bool:
    return pow(10, number.denominator.bit_length(), number.denominator) == 0


def floating(number: float, space: str) -> Value:
    with np.errstate(over="ignore"):
        return Value(space, repr(number) if space == XSD.double else str(np.float32(number)))


def _usual_spelling(lexical: str, datatype: str) -> str:
    """Spellings of one date or duration must not count as two values, or they would clash."""
    if datatype in _CALENDAR:
        return _UTC.sub("Z", lexical.strip())
    if datatype not in _DURATIONS or not (found := _DURATION.fullmatch(lexical.strip())):
        return lexical
    years, months, days, hours, minutes = (int(part or 0) for part in found.groups()[1:6])
    months, seconds = years * 12 + months, ((days * 24 + hours) * 60 + minutes) * 60 + Fraction(found[7] or 0)
    time = f"T{_decimal_text(seconds) if seconds % 1 else seconds}S" if seconds else ""
    if datatype == XSD.dayTimeDuration:
        return f"{found[1] * bool(seconds)}P{time or 'T0S'}"
    return f"{found[1] * bool(months or seconds)}P{months}M{time}"


def _string(lexical: str, datatype: str, tag: str) -> tuple[str, str] | None:
    if datatype == RDF.PlainLiteral:
        text, at, tag = lexical.rpartition("@")
        return (text, tag.lower()) if at else (lexical, "")
    if datatype == RDF.langString:
        return (lexical, tag) if tag else None
    return (lexical, "") if STRING_FORMS[datatype].fullmatch(lexical) else None


def _key(lexical: str, datatype: str) -> Any:
    if datatype in INTEGER_BOUNDS:
        lowest, highest = INTEGER_BOUNDS[datatype]
        return int(lexical) if _INTEGER.fullmatch(lexical) and lowest <= int(lexical) <= highest else None
    if datatype == XSD.decimal:
        return Fraction(Decimal(lexical)) if _DECIMAL.fullmatch(lexical) else None
    if datatype == OWL.rational:
        return Fraction(lexical) if _RATIONAL.fullmatch(lexical) else None
    if datatype in (XSD.double, XSD.float):
        return floating(float(lexical), datatype).key if _FLOATING.fullmatch(lexical) else None
    if datatype == XSD.boolean:
        return {"true": "true", "1": "true", "false": "false", "0": "false"}.get(lexical)
    if datatype in (XSD.dateTime, XSD.dateTimeStamp):
        instant = _date_time(lexical)
        return None if instant and instant[1] is None and datatype == XSD.dateTimeStamp else instant
    if datatype == XSD.hexBinary:
        return binascii.unhexlify(lexical)
    if datatype == XSD.base64Binary:
        return base64.b64decode("".join(lexical.split()), validate=True)
    return lexical if datatype == XSD.anyURI else None


def _date_time(lexical: str) -> tuple[Fraction | int, int | None] | None:
    if (found := _DATE_TIME.fullmatch(lexical)) is None:
        return None
    year, month, day, hour, minute = map(int, found.groups()[:5])
    second, utc, sign, zone_hours, zone_minutes = found.groups()[5:]
    seconds = hour * 3600 + minute * 60 + (Fraction(second) if "." in second else int(second))
    if seconds > 86_400:
        return None
    cycles, year = divmod(year - 1, 400)  # the calendar repeats, and `date` knows few years
    days = date(year + 1, month, day).toordinal() - 1 + cycles * _DAYS_IN_400_YEARS
    offset = int(sign + "1") * (int(zone_hours) * 60 + int(zone_minutes)) if sign else 0
    return days * 86_400 + seconds - offset * 60, offset if utc or sign else None


def _date_time_text(instant: Fraction | int, offset: int | None) -> str:
    days, seconds = divmod(instant + (offset or 0) * 60, 86_400)
    cycles, days = divmod(days, _DAYS_IN_400_YEARS)
    day = date.fromordinal(days + 1)
    year = day.year + 400 * cycles
    minutes, second = divmod(seconds, 60)
    fraction = _decimal_text(Fraction(second % 1))[1:] if second % 1 else ""
    zone = "" if offset is None else "Z"
    if offset:
        zone = f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"
    clock = f"{minutes // 60:02}:{minutes % 60:02}:{int(second):02}{fraction}"
    return f"{'-' * (year < 0)}{abs(year):04}-{day.month:02}-{day.day:02}T{clock}{zone}"


def _digits(number: int) -> str:
    """Unlike `str`, it has no limit on their number."""
    return format(Decimal(number), "f")


def _decimal_text(number: Fraction) -> str:
    places = number.denominator.bit_length()
    digits = _digits(abs(number.numerator) * 10**places // number.denominator).rjust(places + 1, "0")
    return f"{'-' * (number < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"
