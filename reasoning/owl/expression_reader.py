"""Reads roles, class expressions and data ranges from their RDF form."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from reasoning.datatypes.ranges import check_restriction
from reasoning.datatypes.values import parse
from reasoning.owl import expressions as x
from reasoning.owl.expressions import DataRange, Expression, Role
from reasoning.owl.schema_graph import MalformedError, SchemaGraph
from reasoning.owl.signature import is_data_range
from reasoning.owl.vocabulary import OWL, RDF, RDFS, XSD, is_built_in_datatype

BUILT_IN_CLASSES = {OWL.Thing: x.THING, OWL.Nothing: x.NOTHING, RDFS.Resource: x.THING}
BUILT_IN_PROPERTIES = {
    OWL.topObjectProperty: x.TOP_OBJECT,
    OWL.bottomObjectProperty: x.BOTTOM_OBJECT,
    OWL.topDataProperty: x.TOP_DATA,
    OWL.bottomDataProperty: x.BOTTOM_DATA,
}
CONSTRUCTORS = OWL.all("intersectionOf unionOf complementOf oneOf onProperty")
"""The predicates that make their subject a class expression."""

_BOUNDS = {  # whether each sets a lower and an upper bound
    OWL.minCardinality: (True, False),
    OWL.maxCardinality: (False, True),
    OWL.cardinality: (True, True),
    OWL.minQualifiedCardinality: (True, False),
    OWL.maxQualifiedCardinality: (False, True),
    OWL.qualifiedCardinality: (True, True),
}
_DURATIONS = x.DataOr(tuple(map(x.Datatype, (XSD.duration, XSD.dayTimeDuration, XSD.yearMonthDuration))))
_DEEPEST = 100


class ExpressionReader:
    """Notes the named classes and the individuals that it meets."""

    def __init__(
        self, graph: SchemaGraph, is_data_property: Callable[[int], bool], datatypes: frozenset[int]
    ) -> None:
        self.graph = graph
        self.classes: set[int] = set()
        self.individuals: set[int] = set()
        self._is_data_property = is_data_property
        self._datatypes = datatypes
        self.faults: list[str] | None = None
        """If set, a bad part of an expression is noted here, and the rest is kept."""
        self._open: set[int] = set()
        self._read: dict[int, Expression] = {}

    def is_data_range(self, node: int) -> bool:
        return is_data_range(self.graph, node, self._datatypes)

    def is_data(self, role: Role) -> bool:
        return role.property in (x.TOP_DATA, x.BOTTOM_DATA) or self._is_data_property(role.property)

    def role(self, node: int) -> Role:
        text = self.graph.text(node)
        if self.graph.is_blank(node) and OWL.inverseOf in self.graph.about(node):
            with self._inside(node):
                return self.object_role(self.graph.one(node, OWL.inverseOf)).inverse()
        if self.graph.is_literal(node):
            raise MalformedError(f"the literal {text} stands where a property must")
        return Role(BUILT_IN_PROPERTIES.get(text, node))

    def object_role(self, node: int) -> Role:
        role = self.role(node)
        if self.is_data(role):
            raise MalformedError(f"the data property {self.graph.text(node)} is used as an object property")
        return role

    def individual(self, node: int) -> int:
        if self.graph.is_literal(node):
            raise MalformedError(f"the literal {self.graph.text(node)} stands where an individual must")
        self.individuals.add(node)
        return node

    def literal(self, node: int) -> str:
        text = self.graph.text(node)
        if not self.graph.is_literal(node):
            raise MalformedError(f"{text} stands where a literal must")
        if parse(text) is None:
            raise MalformedError(f"{text} is not a value of its datatype")
        return text

    def expression(self, node: int) -> Expression:
        if node not in self._read:
            self._read[node] = self._expression(node)
        return self._read[node]

    def part(self, node: int) -> Expression:
        """An expression inside another. A bad one becomes a class of which nothing is known.

        That is sound wherever it stands, since the class could be whatever its author meant.
        """
        try:
            return self.expression(node)
        except MalformedError as error:
            if self.faults is None:
                raise
            self.faults.append(str(error))
            self._read[node] = node
            return node

    def widened(self, node: int) -> tuple[DataRange, bool]:
        """A data range, or one that holds it and lacks the facets at fault; and whether it is exact."""
        try:
            return self.data_range(node), True
        except MalformedError as error:
            if self.faults is None:
                raise
            wider = self._without_facets(node)
            self.faults.append(str(error))
            return wider, False

    def definitions(self, node: int) -> list[Expression]:
        """What each constructor on a node says, be it blank or named."""
        graph, about = self.graph, self.graph.about(node)
        parts: list[Expression] = []
        with self._inside(node):
            for head in about.get(OWL.intersectionOf, ()):
                parts.append(x.And(tuple(map(self.part, graph.items(head)))))
            for head in about.get(OWL.unionOf, ()):
                parts.append(x.Or(tuple(map(self.part, graph.items(head)))))
            for head in about.get(OWL.oneOf, ()):
                parts.append(x.OneOf(tuple(map(self.individual, graph.items(head)))))
            parts += (x.Not(self.part(operand)) for operand in about.get(OWL.complementOf, ()))
            if OWL.onProperty in about:
                role = self.role(graph.one(node, OWL.onProperty))
                found = list(
                    self._on_data(node, role) if self.is_data(role) else self._on_objects(node, role)
                )
                if not found:
                    raise MalformedError(
                        f"a restriction on {graph.text(about[OWL.onProperty][0])} says nothing"
                    )
                parts.append(_all_of(found))
        return parts

    def data_range(self, node: int) -> DataRange:
        graph, about, text = self.graph, self.graph.about(node), self.graph.text(node)
        if text in (RDFS.Literal, RDFS.Resource):
            return x.ANY_VALUE
        if text == XSD.duration:
            return _DURATIONS
        if is_built_in_datatype(text):
            return x.Datatype(text)
        with self._inside(node):
            if OWL.equivalentClass in about:
                return self.data_range(graph.one(node, OWL.equivalentClass))
            if OWL.onDatatype in about:
                return self._restricted(node)
            if OWL.oneOf in about:
                return x.DataOneOf(tuple(map(self.literal, graph.items(graph.one(node, OWL.oneOf)))))
            if OWL.datatypeComplementOf in about or OWL.complementOf in about:
                operand = graph.one(node, OWL.datatypeComplementOf, OWL.complementOf)
                return x.data_complement(self.data_range(operand))
            for predicate, connective in ((OWL.intersectionOf, x.DataAnd), (OWL.unionOf, x.DataOr)):
                if predicate in about:
                    return connective(tuple(map(self.data_range, graph.items(graph.one(node, predicate)))))
        if not text.startswith("<") or text in BUILT_IN_CLASSES or OWL.Class in graph.types(node):
            raise MalformedError(f"{text} stands where a data range must")
        return x.Datatype(text)

    def _expression(self, node: int) -> Expression:
        text = self.graph.text(node)
        if text in BUILT_IN_CLASSES:
            return BUILT_IN_CLASSES[text]
        if self.is_data_range(node):
            raise MalformedError(f"{text} stands where a class must, but is a literal or a data range")
        if self.graph.is_blank(node):
            if not CONSTRUCTORS.isdisjoint(self.graph.about(node)):
                return _all_of(self.definitions(node))
            if OWL.Restriction in self.graph.types(node):
                raise MalformedError("a restriction has no owl:onProperty")
        else:
            self.classes.add(node)
        return node

    def _on_objects(self, node: int, role: Role) -> Iterator[Expression]:
        about = self.graph.about(node)
        yield from (x.some(role, self.part(filler)) for filler in about.get(OWL.someValuesFrom, ()))
        yield from (x.only(role, self.part(filler)) for filler in about.get(OWL.allValuesFrom, ()))
        yield from (x.some(role, x.OneOf((self.individual(one),))) for one in about.get(OWL.hasValue, ()))
        if any(self.graph.lexical(flag) in ("true", "1") for flag in about.get(OWL.hasSelf, ())):
            yield x.HasSelf(role)
        qualified = OWL.onClass in about or OWL.onDataRange in about
        filler = self.part(self.graph.one(node, OWL.onClass, OWL.onDataRange)) if qualified else x.THING
        for lower, count in self._counts(node):
            yield (x.AtLeast if lower else x.AtMost)(count, role, filler)

    def _on_data(self, node: int, role: Role) -> Iterator[Expression]:
        about, name = self.graph.about(node), role.property
        if name == x.TOP_DATA:
            raise MalformedError("owl:topDataProperty may only be a super-property")
        for target in about.get(OWL.someValuesFrom, ()):
            values, is_exact = self.widened(target)
            yield x.DataAtLeast(1, name, values)
            if not is_exact:
                yield node  # as a class of which nothing is known, it stands for the rest of the condition
        for target in about.get(OWL.allValuesFrom, ()):
            values, is_exact = self.widened(target)
            yield x.DataAtMost(0, name, x.data_complement(values))
            if not is_exact:
                yield node
        for target in about.get(OWL.hasValue, ()):
            yield x.DataAtLeast(1, name, x.DataOneOf((self.literal(target),)))
        qualified = OWL.onClass in about or OWL.onDataRange in about
        filler = (
            self.data_range(self.graph.one(node, OWL.onDataRange, OWL.onClass)) if qualified else x.ANY_VALUE
        )
        for lower, count in self._counts(node):
            yield (x.DataAtLeast if lower else x.DataAtMost)(count, name, filler)

    def _counts(self, node: int) -> Iterator[tuple[bool, int]]:
        """Each cardinality of a restriction, with whether it is a lower bound."""
        for predicate, targets in self.graph.about(node).items():
            for target in targets if predicate in _BOUNDS else ():
                digits = self.graph.lexical(target).removeprefix("+")
                if not (digits.isascii() and digits.isdigit() and len(digits) < 10):
                    raise MalformedError(f"{self.graph.text(target)} is not a cardinality")
                lower, upper = _BOUNDS[predicate]
                yield from ((side, int(digits)) for side in [True] * lower + [False] * upper)

    def _without_facets(self, node: int) -> DataRange:
        about = self.graph.about(node)
        if OWL.onDatatype not in about and OWL.equivalentClass not in about:
            return self.data_range(node)
        with self._inside(node):
            return self._without_facets(self.graph.one(node, OWL.onDatatype, OWL.equivalentClass))

    def _restricted(self, node: int) -> DataRange:
        graph = self.graph
        base = self.data_range(graph.one(node, OWL.onDatatype))
        if not isinstance(base, x.Datatype):
            raise MalformedError(f"OWL 2 has no facets on {graph.text(graph.one(node, OWL.onDatatype))}")
        facets = tuple(
            (facet, self.literal(bound))
            for item in graph.items(graph.one(node, OWL.withRestrictions))
            for facet, bounds in graph.about(item).items()
            if facet != RDF.type
            for bound in bounds
        )
        restricted = x.Datatype(base.name, base.facets + facets)
        if (fault := check_restriction(restricted)) is not None:
            raise MalformedError(fault)
        return restricted

    @contextmanager
    def _inside(self, node: int) -> Iterator[None]:
        if node in self._open:
            raise MalformedError("an expression contains itself")
        if len(self._open) > _DEEPEST:
            raise MalformedError(f"an expression is nested more than {_DEEPEST} deep")
        self._open.add(node)
        try:
            yield
        finally:
            self._open.remove(node)


def _all_of(parts: list[Expression]) -> Expression:
    return parts[0] if len(parts) == 1 else x.And(tuple(parts))
