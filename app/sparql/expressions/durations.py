"""Literals of xsd:duration and its two subtypes, and arithmetic on them and on moments."""

import calendar
import re
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

from app.sparql.expressions.moments import DATE, DATE_TIME, Moment, day_number, day_of, zone_minutes
from app.sparql.expressions.numeric import XSD
from app.sparql.source import Term
from reasoning.terms import literal

DURATION, DAY_TIME, YEAR_MONTH = (XSD + name for name in ("duration", "dayTimeDuration", "yearMonthDuration"))

_COUNT = "[0-9]{1,18}"
_FORM = re.compile(
    rf"(-?)P(?=.)(?:({_COUNT})Y)?(?:({_COUNT})M)?(?:({_COUNT})D)?"
    rf"(?:T(?=.)(?:({_COUNT})H)?(?:({_COUNT})M)?(?:({_COUNT}(?:\.[0-9]{{1,1000}})?)S)?)?"
)
_DAY = 86_400
_AVERAGE_MONTH = 2_629_746
_STARTS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))
"""XML Schema orders two durations only if they lie the same way round from the start of each of these."""


class Duration(NamedTuple):
    months: int
    seconds: Fraction

    @property
    def usual_seconds(self) -> Fraction:
        return self.months * _AVERAGE_MONTH + self.seconds


def parse_duration(lexical: str, datatype: str) -> Duration | None:
    if datatype not in (DURATION, DAY_TIME, YEAR_MONTH) or not (found := _FORM.fullmatch(lexical)):
        return None
    minus, *parts = found.groups()
    if any({DAY_TIME: parts[:2], YEAR_MONTH: parts[2:]}.get(datatype, ())):
        return None
    years, months, days, hours, minutes = (int(part or 0) for part in parts[:5])
    sign, seconds = -1 if minus else 1, ((days * 24 + hours) * 60 + minutes) * 60 + Fraction(parts[5] or 0)
    return Duration(sign * (years * 12 + months), sign * seconds)


def compare_durations(left: Duration, right: Duration) -> int | None:
    """-1, 0 or 1; None where it depends on the length of a month."""
    gaps = (_end(*start, 1, left) - _end(*start, 1, right) for start in _STARTS)
    signs = {(gap > 0) - (gap < 0) for gap in gaps}
    return signs.pop() if len(signs) == 1 and (left == right or 0 not in signs) else None


def add(left: object, right: object, sign: int) -> Term | None:
    """The sum, or for a `sign` of -1 the difference, of two values that are moments or durations."""
    match left, right:
        case Duration() as first, Duration() as second:
            return _spelled(
                Duration(first.months + sign * second.months, first.seconds + sign * second.seconds)
            )
        case Moment() as first, Moment() as second if sign < 0 and first.datatype == second.datatype:
            return _spelled(Duration(0, first.instant - second.instant))
        case Moment() as start, Duration(months, seconds) if start.datatype in (DATE, DATE_TIME):
            return _moved(start, Duration(sign * months, sign * seconds))
        case Duration(), Moment() if sign > 0:
            return add(right, left, sign)
    return None


def _end(year: int, month: int, day: int, duration: Duration) -> Fraction:
    """Seconds since 1970, a duration after the start of a day. A short month ends the count early."""
    year, month = divmod(year * 12 + month - 1 + duration.months, 12)
    last = calendar.monthrange(2000 + year % 400, month + 1)[1]
    return day_number(year, month + 1, min(day, last)) * _DAY + duration.seconds


def _moved(start: Moment, duration: Duration) -> Term:
    clock = (start.instant + zone_minutes(start.zone) * 60) % _DAY
    days, seconds = divmod(_end(start.year, start.month, start.day, duration) + clock, _DAY)
    year, month, day = day_of(days)
    text = f"{'-' * (year < 0)}{abs(year):04}-{month:02}-{day:02}"
    if start.datatype == DATE_TIME:
        minutes, second = divmod(seconds, 60)
        text += f"T{minutes // 60:02}:{minutes % 60:02}:{'0' * (second < 10)}{_digits(second)}"
    return literal(text + start.zone, start.datatype)


def _spelled(duration: Duration) -> Term | None:
    if duration.months * duration.seconds < 0:
        return None
    years, months = divmod(abs(duration.months), 12)
    minutes, seconds = divmod(abs(duration.seconds), 60)
    days, minutes = divmod(minutes, 24 * 60)
    long, short = _counted("YMD", years, months, days), _counted("HMS", *divmod(minutes, 60), seconds)
    text = f"{'-' * (duration.usual_seconds < 0)}P{long}{f'T{short}' if short else '' if long else 'T0S'}"
    return literal(text, DAY_TIME if not duration.months else DURATION if duration.seconds else YEAR_MONTH)


def _counted(units: str, *counts: Fraction | int) -> str:
    return "".join(_digits(count) + unit for count, unit in zip(counts, units, strict=True) if count)


def _digits(number: Fraction | int) -> str:
    with localcontext(prec=1100):
        return f"{Decimal(number.numerator) / number.denominator:f}"
