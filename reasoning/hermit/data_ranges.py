"""Literals and data ranges as HermiT's objects, and the values of a narrow range.

HermiT throws on a datatype outside the OWL 2 map. Each such datatype becomes the strings with a private
language tag of its own, which is an infinite value space that no other datatype shares.
"""

import hashlib
import math
from collections.abc import Iterable
from fractions import Fraction

from reasoning.datatypes.ranges import contains, value_of
from reasoning.datatypes.values import SPACES, Value, canonical, parse
from reasoning.hermit import patterns
from reasoning.hermit.jvm import Java, hermit, java
from reasoning.owl.expressions import DataAnd, DataNot, DataOneOf, DataRange, Datatype
from reasoning.owl.vocabulary import OWL, RDF, XSD
from reasoning.terms import literal, split_literal

_PRIVATE_TAG = "qtz"


class DataRanges:
    """Tags and stand-ins are digests, so that nothing is kept for the values that queries bring."""

    def constant(self, text: str) -> Java:
        value = value_of(text)
        if value.space not in SPACES:
            value = Value(RDF.PlainLiteral, (self._stand_in(value), self._tag(value.space)))
        elif value.space == XSD.dateTime:  # HermiT counts in milliseconds
            value = Value(value.space, (Fraction(math.floor(value.key[0] * 1000), 1000), value.key[1]))
        try:
            return _constant(value)
        except hermit("datatypes.MalformedLiteralException"):
            # It is stricter than RDF about the characters of strings, IRIs and language tags.
            name = self._stand_in(value)
            if value.space == RDF.PlainLiteral:
                return _constant(Value(value.space, (name, "und" if value.key[1] else "")))
            return _constant(Value(XSD.anyURI, name))

    def spelled_out(self, datatype: Datatype) -> DataRange:
        """The datatype in terms of those that `restriction` takes."""
        private = Datatype(RDF.PlainLiteral, ((RDF.langRange, literal(_PRIVATE_TAG)),))
        if datatype.name not in SPACES:
            return Datatype(RDF.PlainLiteral, ((RDF.langRange, literal(self._tag(datatype.name))),))
        if datatype.name == RDF.PlainLiteral and RDF.langRange not in dict(datatype.facets):
            return DataAnd((datatype, DataNot(private)))
        if datatype.name == RDF.langString:
            return DataAnd(
                (Datatype(RDF.PlainLiteral, datatype.facets), DataNot(private), DataNot(Datatype(XSD.string)))
            )
        return datatype

    def restriction(self, leaf: Datatype | DataOneOf) -> Java:
        if isinstance(leaf, DataOneOf):
            values = dict.fromkeys(canonical(value_of(text)) for text in leaf.literals)
            return hermit("model.ConstantEnumeration").create([self.constant(text) for text in values])
        bounds = [
            literal(patterns.translated(value_of(text).key[0])) if facet == XSD.pattern else text
            for facet, text in leaf.facets
        ]
        names = java("java.lang.String")[:]([facet[1:-1] for facet, _ in leaf.facets])
        constants = hermit("model.Constant")[:]([self.constant(text) for text in bounds])
        return hermit("model.DatatypeRestriction").create(leaf.name[1:-1], names, constants)

    def few_values(self, ranges: Iterable[DataRange], many: int) -> list[str]:
        """The literals in all these leaves and complements of leaves, or none if they are `many` or more."""
        ranges = list(ranges)
        listed = [one for one in ranges if isinstance(one, DataOneOf)]
        denied = [one.operand for one in ranges if isinstance(one, DataNot)]
        if listed:
            texts = list(listed[0].literals)
        else:
            many += sum(len(one.literals) for one in denied if isinstance(one, DataOneOf))
            inside, outside = (
                [one for one in side if isinstance(one, Datatype)] for side in (ranges, denied)
            )
            texts = self._enumerate(inside, outside, many) if inside else []
        return [text for text in texts if all(self._may_contain(one, value_of(text)) for one in ranges)]

    def _may_contain(self, data_range: DataRange, value: Value) -> bool:
        return value.space not in SPACES or contains(data_range, value)

    def _enumerate(self, inside: list[Datatype], outside: list[Datatype], many: int) -> list[str]:
        registry, space = hermit("datatypes.DatatypeRegistry"), SPACES[inside[0].name]
        subset = registry.createValueSpaceSubset(self.restriction(inside[0]))
        for datatype in inside[1:]:
            subset = registry.conjoinWithDR(subset, self.restriction(datatype))
        for datatype in outside:
            if SPACES[datatype.name] == space:
                subset = registry.conjoinWithDRNegation(subset, self.restriction(datatype))
        if subset.hasCardinalityAtLeast(many):
            return []
        values = java("java.util.ArrayList")()
        subset.enumerateDataValues(values)
        return [text for text in (_text(value, space) for value in values) if parse(text) is not None]

    def _tag(self, datatype: str) -> str:
        digest = _digest(datatype)
        return "-".join([_PRIVATE_TAG, "x", *(digest[at : at + 8] for at in range(0, len(digest), 8))])

    def _stand_in(self, value: Value) -> str:
        return f"stand-in-{_digest(canonical(value))}"


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=16).hexdigest()


def _constant(value: Value) -> Java:
    lexical, datatype, tag = split_literal(canonical(value))
    if value.space == RDF.PlainLiteral:
        lexical, datatype = f"{lexical}@{tag}", RDF.PlainLiteral[1:-1]
    return hermit("model.Constant").create(lexical, datatype)


def _text(value: Java, space: str) -> str:
    if hasattr(value, "getLanguageTag"):
        return literal(str(value.getString()), language=str(value.getLanguageTag()))
    lexical = str(value.toPlainString() if hasattr(value, "toPlainString") else value.toString())
    if space == OWL.real:
        return canonical(Value(space, Fraction(lexical)))
    if space == RDF.PlainLiteral:
        return literal(lexical)
    return literal(lexical.replace("Infinity", "INF"), space[1:-1])
