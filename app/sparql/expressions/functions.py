"""Every operator and function whose result depends on its arguments alone, on single terms."""

import operator
from collections.abc import Callable
from functools import partial

from app.sparql.errors import QueryError
from app.sparql.expressions import durations, numeric
from app.sparql.expressions.casts import CASTS
from app.sparql.expressions.moments import DATE, DATE_TIME, TIME, YEAR, YEAR_AND_MONTH, Moment, zone_duration
from app.sparql.expressions.numeric import XSD, Number, Rank, integer_term, number_term
from app.sparql.expressions.strings import STRING_FUNCTIONS
from app.sparql.expressions.values import boolean_term, compare, equal, number_of, truth, value_of
from app.sparql.source import Term
from reasoning.terms import literal

Function = Callable[..., Term | None]
"""Takes and gives None for an error."""

ORDERINGS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


def function_named(name: str, arguments: int) -> Function:
    if name not in _FUNCTIONS:
        raise QueryError(
            f"The function {name} is not known. The functions are SPARQL 1.1's, and the XSD casts."
        )
    if name in CASTS and arguments != 1:
        raise QueryError(f"The cast {name} takes 1 argument, not {arguments}.")
    return _FUNCTIONS[name]


def _strict(function: Function) -> Function:
    return lambda *terms: None if None in terms else function(*terms)


def _decided_by(decisive: bool, truths: list[bool | None]) -> Term | None:
    """`||` if `decisive` is true, otherwise `&&`. One decisive operand outweighs any error."""
    return boolean_term(decisive if decisive in truths else None if None in truths else not decisive)


def _logical(decisive: bool, *terms: Term | None) -> Term | None:
    return _decided_by(decisive, list(map(truth, terms)))


def _coalesce(*terms: Term | None) -> Term | None:
    return next(filter(None, terms), None)


def _negation(value: bool | None) -> Term | None:
    return None if value is None else boolean_term(not value)


def _member(term: Term | None, *others: Term | None) -> Term | None:
    return _decided_by(
        True, [None if term is None or other is None else equal(term, other) for other in others]
    )


def _choice(condition: Term | None, then: Term | None, otherwise: Term | None) -> Term | None:
    holds = truth(condition)
    return None if holds is None else then if holds else otherwise


def _ordered(test: Callable[[float, float], bool], left: Term, right: Term) -> Term | None:
    order = compare(left, right)
    return None if order is None else boolean_term(test(order, 0))


def _arithmetic(symbol: str, left: Term, right: Term) -> Term | None:
    x, y = number_of(left), number_of(right)
    if not (x and y):
        return durations.add(value_of(left), value_of(right), int(symbol + "1")) if symbol in "+-" else None
    result = numeric.calculate(symbol, x, y)
    return number_term(result) if result else None


def _on_number(function: Callable[[Number], Number]) -> Function:
    return lambda term: number_term(function(number)) if (number := number_of(term)) else None


def _on_moment(function: Callable[[Moment], Term | None]) -> Function:
    return lambda term: function(moment) if isinstance(moment := value_of(term), Moment) else None


def _part(function: Callable[[Moment], Term | None], *others: str) -> Function:
    """Of a dateTime, and of the other datatypes that have this part."""
    return _on_moment(lambda moment: function(moment) if moment.datatype in (DATE_TIME, *others) else None)


_STRICT: dict[str, Function] = {
    "=": lambda left, right: boolean_term(equal(left, right)),
    "!=": lambda left, right: _negation(equal(left, right)),
    **{symbol: partial(_ordered, test) for symbol, test in ORDERINGS.items()},
    **{symbol: partial(_arithmetic, symbol) for symbol in "+-*/"},
    "PLUS": _on_number(lambda number: number),
    "NEGATE": _on_number(numeric.negated),
    "ABS": _on_number(numeric.absolute),
    **{name: _on_number(partial(numeric.rounded, function=name)) for name in ("CEIL", "FLOOR", "ROUND")},
    "SAMETERM": lambda left, right: boolean_term(left == right),
    "ISIRI": lambda term: boolean_term(term[0] == "<"),
    "ISBLANK": lambda term: boolean_term(term[0] == "_"),
    "ISLITERAL": lambda term: boolean_term(term[0] == '"'),
    "ISNUMERIC": lambda term: boolean_term(number_of(term) is not None),
    "YEAR": _part(lambda moment: integer_term(moment.year), DATE, YEAR_AND_MONTH, YEAR),
    "MONTH": _part(lambda moment: integer_term(moment.month), DATE, YEAR_AND_MONTH),
    "DAY": _part(lambda moment: integer_term(moment.day), DATE),
    "HOURS": _part(lambda moment: integer_term(moment.hour), TIME),
    "MINUTES": _part(lambda moment: integer_term(moment.minute), TIME),
    "SECONDS": _part(lambda moment: number_term(Number(Rank.DECIMAL, moment.second)), TIME),
    "TZ": _on_moment(lambda moment: literal(moment.zone)),
    "TIMEZONE": _on_moment(
        lambda moment: literal(zone_duration(moment.zone), XSD + "dayTimeDuration") if moment.zone else None
    ),
    **STRING_FUNCTIONS,
    **CASTS,
}

_FUNCTIONS: dict[str, Function] = {
    "||": partial(_logical, True),
    "&&": partial(_logical, False),
    "!": lambda term: _negation(truth(term)),
    "IN": _member,
    "IF": _choice,
    "COALESCE": _coalesce,
    "BOUND": lambda term: boolean_term(term is not None),
    **{name: _strict(function) for name, function in _STRICT.items()},
}
