"""Concrete values to use as witnesses of data restrictions in a model.

Any value in the range makes a real model, so the samples need not be complete: where none fits, the
search gives up. A sample is *generic* if no axiom or assertion names it and a twin is held back that
every data range treats alike. Swapping the two gives another model, so no fact about a generic value is
entailed, and none needs a check.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from reasoning.datatypes.literals import MOST_SAMPLES, Literals
from reasoning.datatypes.ranges import LENGTH_FACETS, ORDER_FACETS, contains, leaves, value_of
from reasoning.datatypes.values import INTEGER_BOUNDS, SPACES, Value, canonical, floating
from reasoning.deadline import checkpoint
from reasoning.owl.expressions import DataOneOf, DataRange, Datatype
from reasoning.owl.vocabulary import OWL, RDF, XSD
from reasoning.relation import Relation

_NEAR = range(-6, 7)
_LONGEST = 1000


class Samples:
    def __init__(self, literals: Literals, ranges: Iterable[DataRange]) -> None:
        tests = list(dict.fromkeys(leaf for data_range in ranges for leaf in leaves(data_range)))
        named = [value_of(text) for test in tests if isinstance(test, DataOneOf) for text in test.literals]
        candidates = [*_of_space(RDF.PlainLiteral, [])]
        for test in tests:
            candidates += _around(test) if isinstance(test, Datatype) else ()
        alike: dict[tuple[bool, ...], list[Value]] = defaultdict(list)
        specific = list(named)
        for value in dict.fromkeys(candidates):
            checkpoint()
            found = literals.find(canonical(value))
            if value in named or (found is not None and self._is_asserted(literals, found)):
                specific.append(value)
            else:
                alike[tuple(contains(test, value) for test in tests)].append(value)
        # Values that pass more tests come first: they can serve several restrictions at once.
        groups = [alike[passed] for passed in sorted(alike, key=sum, reverse=True)]
        generic = [value for group in groups for value in group[1:]]
        specific += [group[0] for group in groups if len(group) == 1]
        self.unused = frozenset(canonical(value) for group in groups for value in group)
        """The literals that no assertion may use, or the generic ones are generic no more."""
        if literals.added > MOST_SAMPLES:
            generic = [value for value in generic if literals.terms.id_of(canonical(value)) is not None]
            specific = [value for value in specific if literals.find(canonical(value)) is not None]
        self._values = generic + list(dict.fromkeys(specific))
        ids = literals.add(map(canonical, generic))
        self.generic = Relation.of(np.array(ids, dtype=np.int64))
        self._ids = ids + [literals.number(canonical(value)) for value in self._values[len(ids) :]]
        self._kinds = [tuple(contains(test, value) for test in tests) for value in self._values]

    def choices(self, data_range: DataRange, count: int) -> list[list[int]]:
        """Some sets of `count` values in the range, each led by a value of another kind."""
        fitting = [at for at, value in enumerate(self._values) if contains(data_range, value)]
        if len(fitting) < count:
            return []
        leads = {self._kinds[at]: place for place, at in reversed(list(enumerate(fitting)))}
        return [
            [self._ids[at] for at in (fitting * 2)[lead : lead + count]] for lead in sorted(leads.values())
        ]

    @staticmethod
    def _is_asserted(literals: Literals, representative: int) -> bool:
        forms = literals.aliases.members(np.array([representative]))[1]
        return bool(literals.asserted.contains(forms).any())


def _around(datatype: Datatype) -> Iterator[Value]:
    space = SPACES.get(datatype.name, datatype.name)
    bounds = [value_of(text).key for facet, text in datatype.facets if facet in ORDER_FACETS | LENGTH_FACETS]
    bounds += [bound for bound in INTEGER_BOUNDS.get(datatype.name, ()) if math.isfinite(bound)]
    return _of_space(space, bounds)


def _of_space(space: str, bounds: list[object]) -> Iterator[Value]:
    if space == OWL.real:
        for bound in (Fraction(str(bound)) for bound in [1_000_003, -1_000_003, *bounds]):
            yield from (Value(space, math.floor(bound) + step) for step in _NEAR)
            yield from (Value(space, bound + Fraction(step, 1000)) for step in _NEAR)
    elif space in (XSD.double, XSD.float):
        for centre in (float(str(bound)) for bound in [1003.5, *bounds]):
            yield from (floating(centre + step / 8, space) for step in _NEAR)
    elif space == XSD.dateTime:
        for instant, _ in [(63_000_000_007, 0), *(bound for bound in bounds if isinstance(bound, tuple))]:
            steps = [(unit * step, zone) for unit in (1, 86_400) for step in _NEAR for zone in (0, None)]
            yield from (Value(space, (instant + step, zone)) for step, zone in steps)
    elif space == XSD.boolean:
        yield from (Value(space, "true"), Value(space, "false"))
    else:
        lengths = {max(0, int(str(bound)) + step) for bound in bounds for step in (-1, 0, 1)}
        for text in (letter * n for n in sorted({7} | lengths) if n < _LONGEST for letter in "qrstuvwxyz"):
            if space == RDF.PlainLiteral:
                yield from (Value(space, (text, tag)) for tag in ("", "en"))
            else:
                yield Value(space, text.encode() if space in (XSD.hexBinary, XSD.base64Binary) else text)
