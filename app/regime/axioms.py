"""The atoms for the axioms that a pattern states, and for membership of its class expressions.

To be in an intersection is to be in each of its parts, and to have a named value is to be related to it. So
those are broken into atoms that the pre-model answers; any other expression is settled whole.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from app.regime.assertions import Assertions, Conjunction, require_checks
from app.regime.context import Context
from app.regime.lookup import Extent, Ground, Lookup, Places, among, selector
from app.regime.shapes import OF_PROPERTIES, Node, Statement
from app.regime.statements import Numbering, Reading, readings_of, triple_text
from app.sparql.source import TriplePattern
from reasoning.atoms import Argument, Variable
from reasoning.owl import axioms as a
from reasoning.owl import expressions as x
from reasoning.owl.expressions import Expression, Role
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import OWL, RDFS
from reasoning.relation import NO_IDS, Relation, distinct, unpack
from reasoning.schema.inquiry import Inquiry
from reasoning.schema.names import Sort
from reasoning.schema.solutions import Question
from reasoning.schema.templates import occurrences
from reasoning.terms import Ids

_TYPICAL_ANSWERS = 8
"""How many superclasses, domains or the like one name is expected to have."""


class Axioms:
    def __init__(
        self, context: Context, inquiry: Inquiry, conjunction: Conjunction, declared: Mapping[Node, set[Sort]]
    ) -> None:
        self._context, self._inquiry, self._declared = context, inquiry, declared
        self._names = context.names
        self._assertions = Assertions(context, inquiry, conjunction)
        self._add = conjunction.atoms.append
        self.used: set[tuple[Node, Sort]] = set()
        """Each name that a statement has, with what it stood for."""

    def state(self, statement: Statement) -> str:
        """Adds its atoms, and says how it was read."""
        main, numbering = statement.main, Numbering(statement, self._names)
        readings = readings_of(statement, numbering, self._names, self._declared)
        named = {(node, sort) for one in readings for node, sort in one.sorts.items() if node >= 0}
        self.used.update((numbering.nodes[node], sort) for node, sort in named)
        lacking = [(numbering.nodes[node], sort) for node, sort in named if not self._names.has(node, sort)]
        ends = [(node, sort) for node, sort in lacking if node in (main.subject, main.object)]
        if any(sort not in self._declared.get(node, ()) for node, sort in ends):
            self._add_question(main, numbering, readings, asked=False)
            return "axiom about a name that the ontology lacks"
        match readings[0].axioms:
            case [a.ClassAssertion(_, subject)] if not ends:
                stated = (axiom for reading in readings for axiom in reading.axioms)
                expressions = [axiom.expression for axiom in stated if isinstance(axiom, a.ClassAssertion)]
                self._member(main, numbering, numbering.argument(subject), expressions)
                return "class expression" if statement.parts else "class assertion"
            case [a.DifferentIndividuals(members)] if not lacking:
                self._assertions.different(list(map(numbering.argument, members)))
                return "inequality"
            case [a.SubClassOf(int(), int()) | a.EquivalentClasses(int(), int())] if (
                not ends and not statement.parts
            ):
                self._add_hierarchy(main)
                return "class hierarchy"
        self._add_question(main, numbering, readings)
        return "axiom"

    def direct_subclass(self, triple: TriplePattern) -> None:
        def pairs(subs: Ids | None, _: Ids | None) -> Relation:
            require_checks(self._inquiry, "sesame:directSubClassOf")
            return self._context.taxonomy.direct_inclusions(subs, self._inquiry)

        self._add_classes(triple, pairs)

    def _add_hierarchy(self, triple: TriplePattern) -> None:
        taxonomy, inquiry = self._context.taxonomy, self._inquiry
        if triple.predicate == RDFS.subClassOf:
            self._add_classes(triple, lambda subs, _: taxonomy.inclusions(subs, inquiry))
        else:
            self._add_classes(
                triple, lambda one, other: taxonomy.equivalences(other if one is None else one, inquiry)
            )

    def _add_classes(
        self, triple: TriplePattern, pairs: Callable[[Ids | None, Ids | None], Relation]
    ) -> None:
        ends = (OWL.Thing if end == RDFS.Resource else end for end in (triple.subject, triple.object))
        classes = len(self._names.of(Sort.CLASS))
        self._add(
            Lookup(
                triple_text(triple),
                tuple(map(self._assertions.argument, ends)),
                lambda places: unpack(selector(*places)(pairs(*places))),
                Extent(classes * _TYPICAL_ANSWERS, (classes, classes)),
            )
        )

    def _add_question(
        self, main: TriplePattern, numbering: Numbering, readings: list[Reading], asked: bool = True
    ) -> None:
        sorts = [{node: sort for node, sort in reading.sorts.items() if node < 0} for reading in readings]
        questions = [
            (Question(self._names, self._context.prover, reading.claims, self._inquiry), sort)
            for reading, sort in zip(readings, sorts, strict=True)
            if asked
        ]
        placeholders = sorted(sorts[0])
        if not placeholders:
            self._add(Ground(triple_text(main), lambda: any(one.is_entailed() for one, _ in questions)))
            return

        def find(places: Places) -> list[Ids]:
            given = {one: place for one, place in zip(placeholders, places, strict=True) if place is not None}
            parts = [question.solutions(given, sort) for question, sort in questions]
            parts += self._of_annotation_properties(main, numbering)
            return [np.concatenate([NO_IDS, *(part[one] for part in parts)]) for one in placeholders]

        extent = self._extent([sorts[0][one] for one in placeholders])
        self._add(Lookup(triple_text(main), tuple(map(numbering.argument, placeholders)), find, extent))

    def _of_annotation_properties(self, main: TriplePattern, numbering: Numbering) -> list[dict[int, Ids]]:
        """Their sub-properties, domains and ranges are as asserted."""
        session, subject, target = self._context.session, *map(numbering.id_of, (main.subject, main.object))
        predicate = session.terms.id_of(str(main.predicate))
        is_plain = subject < 0 and subject != target and not numbering.shapes
        if predicate is None or not is_plain or main.predicate not in (*OF_PROPERTIES, RDFS.subPropertyOf):
            return []
        kinds = session.ontology.signature.properties
        names = np.array([name for name, kind in kinds.items() if kind is PropertyKind.ANNOTATION], np.int64)
        select = selector(names, None if target < 0 else np.full(len(names), target))
        return [dict(zip((subject, target), unpack(select(session.asserted.pairs(predicate))), strict=True))]

    def _member(
        self, main: TriplePattern, numbering: Numbering, subject: Argument, readings: Sequence[Expression]
    ) -> None:
        """The readings differ only in which properties are data properties."""
        readings, assertions = list(dict.fromkeys(readings)), self._assertions
        match readings[0]:
            case x.And(operands) if operands:
                for parts in zip(*(one.operands for one in readings if isinstance(one, x.And)), strict=False):
                    self._member(main, numbering, subject, parts)
            case int(name):
                assertions.member(subject, numbering.argument(int(self._names.class_terms(np.array(name)))))
            case x.OneOf((individual,)):
                assertions.related(
                    subject, self._context.session.premodel.same_as, numbering.argument(individual)
                )
            case x.HasSelf(role):
                self._related(numbering, subject, role, subject, readings[:1])
            case x.AtLeast(1, role, x.OneOf((individual,))):
                self._related(numbering, subject, role, numbering.argument(individual), readings)
            case x.DataAtLeast(1, name, x.DataOneOf((text,))) if text.startswith("-"):
                self._related(numbering, subject, Role(name), numbering.argument(int(text)), readings)
            case _:
                self._add_members(main, numbering, subject, readings)

    def _related(
        self,
        numbering: Numbering,
        subject: Argument,
        role: Role,
        target: Argument,
        readings: Sequence[Expression],
    ) -> None:
        subject, target = (target, subject) if role.inverted else (subject, target)
        name = numbering.argument(role.property)
        if not isinstance(name, Variable):
            self._assertions.related(subject, name, target)
            return
        sorts = (
            Sort.DATA_PROPERTY if isinstance(one, x.DataAtLeast) else Sort.OBJECT_PROPERTY for one in readings
        )
        self._add(
            among(f"property(?{name.name})", name, Relation.of_all(self._names.of(one).keys for one in sorts))
        )
        self._assertions.any_triple(subject, name, target, target)

    def _add_members(
        self, main: TriplePattern, numbering: Numbering, subject: Argument, readings: Sequence[Expression]
    ) -> None:
        found = occurrences(a.SubClassOf(x.THING, readings[0]))
        sorts = {occurrence.name: occurrence.sort for occurrence in found if occurrence.name < 0}
        instances, inquiry = self._context.instances, self._inquiry

        def find(places: Places) -> list[Ids]:
            members = None if places[0] is None else distinct(places[0])
            if not sorts:
                return [instances.members(readings[0], members, inquiry)]
            given = {one: place for one, place in zip(sorts, places[1:], strict=True) if place is not None}
            parts = [instances.solutions(template, members, given, inquiry) for template in readings]
            columns = ([members, *(values[one] for one in sorts)] for members, values in parts)
            return [np.concatenate(column) for column in zip(*columns, strict=True)]

        individuals, filled = len(self._names.of(Sort.INDIVIDUAL)), self._extent(list(sorts.values()))
        extent = Extent(individuals * max(filled.rows, 1) / 2, (individuals, *filled.values), checks=0.5)
        self._add(Lookup(triple_text(main), (subject, *map(numbering.argument, sorts)), find, extent))

    def _extent(self, sorts: list[Sort]) -> Extent:
        sizes = tuple(len(self._names.of(sort)) for sort in sorts)
        rows = max(sizes, default=1) / 2 * _TYPICAL_ANSWERS ** max(len(sizes) - 1, 0)
        return Extent(rows, sizes, checks=0.5)
