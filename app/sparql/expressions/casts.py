"""The XSD constructor functions (section 17.5), with dates, durations and xsd:integer's subtypes."""

import decimal
import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from app.sparql.expressions import numeric
from app.sparql.expressions.durations import DAY_TIME, DURATION, YEAR_MONTH, Duration, parse_duration
from app.sparql.expressions.moments import (
    DATE,
    DATE_TIME,
    TIME,
    YEAR,
    YEAR_AND_MONTH,
    Moment,
    day_text,
    parse_moment,
)
from app.sparql.expressions.numeric import RANKS, Number, Rank
from app.sparql.expressions.strings import lexical_form
from app.sparql.expressions.values import BOOLEAN, BOOLEANS, boolean_term, truth, value_of
from app.sparql.source import Term
from reasoning.terms import XSD_STRING, literal, split_literal


def _trimmed(string: Term) -> str:
    return string[1:-1].strip(" \t\r\n")


def _to_string(term: Term) -> Term | None:
    match value_of(term):
        case bool() as value:
            return literal(str(value).lower())
        case Number(rank, size) as number:
            if rank <= Rank.DECIMAL or 1e-6 <= abs(float(size)) < 1e6:
                return literal(numeric.plain_digits(numeric.shortest(number)))
            return literal(numeric.canonical(number) if size else f"{size:.0f}")
        case _:
            return lexical_form(term)


def _to_boolean(term: Term) -> Term | None:
    if term[-1] == '"':
        return boolean_term(BOOLEANS.get(_trimmed(term)))
    return boolean_term(truth(term)) if isinstance(value_of(term), bool | Number) else None


def _to_number(datatype: str, term: Term) -> Term | None:
    rank = RANKS[datatype]
    value = numeric.parse_number(_trimmed(term), datatype) if term[-1] == '"' else value_of(term)
    if isinstance(value, bool):
        value = Number(Rank.INTEGER, Decimal(value))
    if not isinstance(value, Number):
        return None
    if rank >= Rank.FLOAT:
        return numeric.number_term(numeric.promoted(value, rank))
    if isinstance(value.value, float) and not math.isfinite(value.value):
        return None
    if rank is Rank.DECIMAL:
        return numeric.number_term(Number(rank, numeric.shortest(value)))
    digits = numeric.plain_digits(Decimal(value.value).to_integral_value(decimal.ROUND_DOWN))
    return literal(digits, datatype) if numeric.parse_number(digits, datatype) else None


def _to_moment(datatype: str, term: Term) -> Term | None:
    if term[-1] == '"':
        return literal(_trimmed(term), datatype) if parse_moment(_trimmed(term), datatype) else None
    moment = value_of(term)
    if not isinstance(moment, Moment):
        return None
    day, lexical = day_text(moment), split_literal(term)[0]
    if moment.datatype == datatype:
        return literal(lexical, datatype)
    if moment.datatype not in (DATE_TIME, DATE) or (moment.datatype, datatype) == (DATE, TIME):
        return None
    if datatype == TIME:
        return literal(lexical.partition("T")[2], TIME)
    forms = {DATE_TIME: f"{day}T00:00:00", DATE: day, YEAR_AND_MONTH: day[:-3], YEAR: day[:-6]}
    return literal(forms[datatype] + moment.zone, datatype)


def _to_duration(datatype: str, term: Term) -> Term | None:
    if term[-1] != '"' and not isinstance(value_of(term), Duration):
        return None
    lexical = split_literal(term)[0].strip()
    return literal(lexical, datatype) if parse_duration(lexical, datatype) else None


CASTS: dict[str, Callable[[Term], Term | None]] = {
    f"<{XSD_STRING}>": _to_string,
    f"<{BOOLEAN}>": _to_boolean,
    **{f"<{datatype}>": partial(_to_number, datatype) for datatype in RANKS},
    **{
        f"<{datatype}>": partial(_to_moment, datatype)
        for datatype in (DATE_TIME, DATE, TIME, YEAR, YEAR_AND_MONTH)
    },
    **{f"<{datatype}>": partial(_to_duration, datatype) for datatype in (DURATION, DAY_TIME, YEAR_MONTH)},
}
