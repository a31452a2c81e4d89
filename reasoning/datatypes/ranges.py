"""Whether a value lies in a data range."""

import operator
from collections.abc import Callable, Iterator
from typing import Any

from reasoning.datatypes.values import INTEGER_BOUNDS, SPACES, STRING_FORMS, Value, is_decimal, parse
from reasoning.hermit import patterns
from reasoning.owl.expressions import DataAnd, DataNot, DataOneOf, DataOr, DataRange, Datatype
from reasoning.owl.vocabulary import OWL, RDF, XSD

ORDER_FACETS: dict[str, Callable[[Any, Any], bool]] = {
    XSD.minInclusive: operator.ge,
    XSD.minExclusive: operator.gt,
    XSD.maxInclusive: operator.le,
    XSD.maxExclusive: operator.lt,
}
LENGTH_FACETS: dict[str, Callable[[int, int], bool]] = {
    XSD.length: operator.eq,
    XSD.minLength: operator.ge,
    XSD.maxLength: operator.le,
}
_ORDERED = (OWL.real, XSD.double, XSD.float, XSD.dateTime)
_TEXTUAL = (RDF.PlainLiteral, XSD.anyURI)
_WIDEST_OFFSET = 14 * 3600


def value_of(text: str) -> Value:
    """The value of a literal that is known to be well-typed."""
    value = parse(text)
    assert value is not None, text
    return value


def contains(data_range: DataRange, value: Value) -> bool:
    match data_range:
        case Datatype(name, facets):
            return _in_datatype(name, value) and all(_meets(facet, value_of(b), value) for facet, b in facets)
        case DataOneOf(literals):
            return any(parse(text) == value for text in literals)
        case DataNot(operand):
            return not contains(operand, value)
        case DataAnd(operands):
            return all(contains(operand, value) for operand in operands)
        case DataOr(operands):
            return any(contains(operand, value) for operand in operands)


def leaves(data_range: DataRange) -> Iterator[Datatype | DataOneOf]:
    match data_range:
        case DataNot(operand):
            yield from leaves(operand)
        case DataAnd(operands) | DataOr(operands):
            for operand in operands:
                yield from leaves(operand)
        case _:
            yield data_range


def check_restriction(restriction: Datatype) -> str | None:
    """Why OWL 2 does not allow these facets on this datatype, if it does not."""
    space = SPACES.get(restriction.name)
    for facet, text in restriction.facets:
        bound = value_of(text)
        is_string = bound.space == RDF.PlainLiteral and not bound.key[1]
        if facet in ORDER_FACETS:
            allowed = space in _ORDERED and bound.space == space
        elif facet in LENGTH_FACETS:
            sized = space in (*_TEXTUAL, XSD.hexBinary, XSD.base64Binary)
            allowed = sized and _in_datatype(XSD.int, bound) and bound.key >= 0
        elif facet == XSD.pattern:
            allowed = space in _TEXTUAL and is_string and patterns.is_valid(bound.key[0])
        else:
            allowed = facet == RDF.langRange and space == RDF.PlainLiteral and is_string
        if not allowed:
            return f"OWL 2 has no facet {facet} with value {text} on {restriction.name}"
    return None


def _in_datatype(name: str, value: Value) -> bool:
    if SPACES.get(name, name) != value.space:
        return False
    if name in INTEGER_BOUNDS:
        lowest, highest = INTEGER_BOUNDS[name]
        return bool(value.key.denominator == 1 and lowest <= value.key <= highest)
    if name in STRING_FORMS:
        return not value.key[1] and STRING_FORMS[name].fullmatch(value.key[0]) is not None
    if name == RDF.langString:
        return bool(value.key[1])
    if name == XSD.dateTimeStamp:
        return value.key[1] is not None
    return name != XSD.decimal or is_decimal(value.key)


def _meets(facet: str, bound: Value, value: Value) -> bool:
    if facet in ORDER_FACETS:
        return _ordered(ORDER_FACETS[facet], value, bound)
    content = value.key[0] if value.space == RDF.PlainLiteral else value.key
    if facet in LENGTH_FACETS:
        return LENGTH_FACETS[facet](len(content), bound.key)
    if facet == XSD.pattern:
        return patterns.matches(bound.key[0], content)
    tag, wanted = value.key[1], bound.key[0].lower()
    return bool(tag) and (wanted in ("*", tag) or tag.startswith(wanted + "-"))


def _ordered(compare: Callable[[Any, Any], bool], value: Value, bound: Value) -> bool:
    if value.space == OWL.real:
        return compare(value.key, bound.key)
    if value.space != XSD.dateTime:
        return compare(float(value.key), float(bound.key))
    gap = value.key[0] - bound.key[0]
    comparable = (value.key[1] is None) == (bound.key[1] is None) or abs(gap) > _WIDEST_OFFSET
    return comparable and compare(gap, 0)
