"""Literals of xsd:dateTime, date, time, gYear and gYearMonth, for any year and to any precision."""

import re
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from app.sparql.expressions.numeric import XSD

DATE_TIME, DATE = XSD + "dateTime", XSD + "date"
TIME, YEAR, YEAR_AND_MONTH = XSD + "time", XSD + "gYear", XSD + "gYearMonth"

_YEAR = r"(-?(?:[1-9][0-9]{4,17}|[0-9]{4}))"
_DAY = _YEAR + r"-([0-9]{2})-([0-9]{2})"
_TIME = r"([01][0-9]|2[0-4]):([0-5][0-9]):([0-5][0-9](?:\.[0-9]{1,1000})?)"
ZONE = r"(Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))"
_FORMS = {
    DATE_TIME: re.compile(f"{_DAY}T{_TIME}{ZONE}?"),
    XSD + "dateTimeStamp": re.compile(f"{_DAY}T{_TIME}{ZONE}"),
    DATE: re.compile(f"{_DAY}()()(){ZONE}?"),
    TIME: re.compile(f"()()(){_TIME}{ZONE}?"),
    YEAR: re.compile(f"{_YEAR}()()()()(){ZONE}?"),
    YEAR_AND_MONTH: re.compile(f"{_YEAR}-([0-9]{{2}})()()()(){ZONE}?"),
}
_DAYS_IN_400_YEARS = 146_097
_EPOCH = date(1970, 1, 1).toordinal()
_WIDEST_ZONE = 14 * 3600


class Moment(NamedTuple):
    datatype: str
    """The parts that it lacks are those of the start of its period."""
    year: int
    month: int
    day: int
    hour: int
    minute: int
    second: Decimal
    zone: str
    """As written; empty if there is none."""
    instant: Fraction
    """Seconds since 1970, taking UTC if there is no zone."""


def zone_minutes(zone: str) -> int:
    return int(zone[:3]) * 60 + int(zone[0] + zone[4:]) if len(zone) > 1 else 0


def parse_moment(lexical: str, datatype: str) -> Moment | None:
    found = _FORMS[datatype].fullmatch(lexical) if datatype in _FORMS else None
    if found is None:
        return None
    parts = zip(found.groups(), (1970, 1, 1, 0, 0), strict=False)
    year, month, day, hour, minute = (int(part or default) for part, default in parts)
    second, zone = Decimal(found[6] or 0), found[7] or ""
    try:
        days = day_number(year, month, day)
    except ValueError:
        return None
    if hour == 24:
        if minute or second:
            return None
        days, hour = days + (datatype != TIME), 0
    instant = ((days * 24 + hour) * 60 + minute - zone_minutes(zone)) * 60 + Fraction(second)
    return Moment(datatype.removesuffix("Stamp"), *day_of(days), hour, minute, second, zone, instant)


def day_number(year: int, month: int, day: int) -> int:
    """Days since 1970. Raises `ValueError` if there is no such day."""
    cycles, year = divmod(year - 400, 400)  # the calendar repeats, so any year maps to one that `date` has
    return date(year + 400, month, day).toordinal() + cycles * _DAYS_IN_400_YEARS - _EPOCH


def day_of(number: int) -> tuple[int, int, int]:
    cycles, days = divmod(number + _EPOCH - 1, _DAYS_IN_400_YEARS)
    found = date.fromordinal(days + 1)
    return found.year + 400 * cycles, found.month, found.day


def compare_moments(left: Moment, right: Moment) -> int | None:
    """-1, 0 or 1; None where it depends on the zone that one of them lacks."""
    gap = left.instant - right.instant
    if bool(left.zone) != bool(right.zone) and abs(gap) <= _WIDEST_ZONE:
        return None
    return (gap > 0) - (gap < 0)


def zone_duration(zone: str) -> str:
    """The zone as an xsd:dayTimeDuration."""
    offset = zone_minutes(zone)
    hours, minutes = divmod(abs(offset), 60)
    parts = (f"{hours}H" if hours else "") + (f"{minutes}M" if minutes else "")
    return f"{'-' * (offset < 0)}PT{parts or '0S'}"


def day_text(moment: Moment) -> str:
    return f"{'-' * (moment.year < 0)}{abs(moment.year):04}-{moment.month:02}-{moment.day:02}"
