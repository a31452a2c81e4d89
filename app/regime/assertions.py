"""The atoms for what a pattern says of individuals: their classes, properties and identity."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from app.regime.bindings import ABSENT, argument_of
from app.regime.context import Context
from app.regime.lookup import Extent, Ground, Lookup, Places, among, selector
from app.regime.shapes import Node
from app.regime.written_forms import Holder
from reasoning.atoms import Argument, Atom, FactAtom, TripleAtom, Variable, spell
from reasoning.owl.expressions import BOTTOM_DATA, BOTTOM_OBJECT, TOP_DATA, TOP_OBJECT
from reasoning.premodel import Predicate
from reasoning.relation import Relation, distinct, pack, unpack
from reasoning.schema.inquiry import Inquiry, RefusedError
from reasoning.schema.names import Sort
from reasoning.schema.trials import FIRST_STRANGER
from reasoning.terms import Ids
from reasoning.unstored import UnstoredAtom


@dataclass
class Conjunction:
    """The atoms of a pattern, as they are collected."""

    atoms: list[Atom] = field(default_factory=list)
    asserted: dict[int, Atom] = field(default_factory=dict)
    """By position: an atom with some of that one's rows, which reads the asserted graph only."""
    unchecked: dict[int, Atom] = field(default_factory=dict)
    """By position: an atom with some of that one's rows, which makes no check."""
    holders: dict[Variable, dict[int, Holder]] = field(default_factory=lambda: defaultdict(dict))
    """For each variable, the atoms that may bind it to any spelling of a value."""


class Assertions:
    def __init__(self, context: Context, inquiry: Inquiry, conjunction: Conjunction) -> None:
        self._context, self._inquiry, self._conjunction = context, inquiry, conjunction
        self._session, self._names = context.session, context.names
        self._add = conjunction.atoms.append

    def argument(self, node: Node) -> Argument:
        return argument_of(node, self._session.terms)

    def value(self, node: Node) -> Argument:
        """As `argument`, but a literal stands for its value."""
        if not isinstance(node, str) or not node.startswith('"'):
            return self.argument(node)
        found = self._session.ontology.literals.find(node)
        return ABSENT if found is None else found

    def member(self, subject: Argument, name: Argument) -> None:
        if not isinstance(name, Variable):
            self._add(FactAtom(Predicate(name, 1), (subject,)))
            return
        facts = self._context.facts
        self._add_open(
            lambda inquiry: Lookup(
                self._text("type", subject, name),
                (subject, name),
                lambda places: unpack(facts.types(places[0], places[1], inquiry)),
                facts.types_extent,
            )
        )

    def related(self, subject: Argument, name: int, target: Argument) -> None:
        if name in (TOP_OBJECT, TOP_DATA):
            self.member(subject, self._names.thing)
        if name == TOP_OBJECT:
            self.member(target, self._names.thing)
        elif name == TOP_DATA:
            self._add(among(self._text("value", target), target, self._names.of(Sort.LITERAL)))
        elif name in self._session.unstored:
            self._add(
                UnstoredAtom(self._session.unstored[name], subject, target, self._inquiry.instead_of_checks)
            )
        else:
            self._note_holder(subject, name, target)
            name = ABSENT if name in (BOTTOM_OBJECT, BOTTOM_DATA) or name >= FIRST_STRANGER else name
            self._add(FactAtom(Predicate(name, 2), (subject, target)))

    def any_triple(self, subject: Argument, predicate: Argument, target: Argument, value: Argument) -> None:
        """`value` is what `target` stands for in facts."""
        facts, text = self._context.facts, self._text("triple", subject, predicate, target)
        self._note_holder(subject, predicate, target)
        self._conjunction.asserted[len(self._conjunction.atoms)] = TripleAtom(subject, predicate, target)

        def atom(inquiry: Inquiry) -> Lookup:
            if isinstance(target, Variable) or isinstance(value, Variable):
                arguments = subject, predicate, target
                return Lookup(
                    text, arguments, lambda places: facts.triples(places, inquiry), facts.triples_extent
                )

            def find(places: Places) -> Sequence[Ids]:
                rows = max((len(place) for place in places if place is not None), default=1)
                found = [pack(*facts.asserted([*places, np.full(rows, target)])[:2])]
                entailed = facts.entailed([*places, np.full(rows, value)], inquiry) if value != ABSENT else ()
                found += (keys >> 32 << 32 | name for name, keys in entailed)
                return unpack(Relation.of_all(found).keys)

            rows, (*values, objects), checks = facts.triples_extent
            return Lookup(text, (subject, predicate), find, Extent(rows / objects, tuple(values), checks))

        self._add_open(atom)

    def direct_member(self, subject: Argument, name: Argument) -> None:
        facts, inquiry = self._context.facts, self._inquiry

        def find(places: Places) -> Sequence[Ids]:
            require_checks(inquiry, "sesame:directType")
            members, classes = places
            if members is None and classes is not None:
                members = unpack(facts.types(None, classes, inquiry))[0]
            lowest = self._context.taxonomy.lowest(Relation.of(facts.types(members, None, inquiry)), inquiry)
            return unpack(selector(*places)(lowest))

        rows, values, checks = facts.types_extent
        extent = Extent(min(rows, 2 * values[0]), values, checks)
        self._add(Lookup(self._text("directType", subject, name), (subject, name), find, extent))

    def different(self, members: Sequence[Argument]) -> None:
        individuals = len(self._names.of(Sort.INDIVIDUAL))
        extent = Extent(individuals**2 / 2, (individuals, individuals), checks=1.0)
        ground = []
        if len(members) == 1:
            self.member(members[0], self._names.thing)
        for pair in combinations(members, 2):
            if any(isinstance(member, Variable) for member in pair):
                self._add(Lookup(self._text("differentFrom", *pair), pair, self._find_different, extent))
            else:
                ground.append(pair)
        if ground:
            lefts, rights = np.array(ground).T
            text = self._text("differentFrom", *members)
            self._add(Ground(text, lambda: len(self._find_different((lefts, rights))[0]) == len(ground)))

    def _find_different(self, places: Places) -> Sequence[Ids]:
        individuals, aliases = self._names.of(Sort.INDIVIDUAL), self._session.premodel.aliases
        lefts, rights = places
        if lefts is not None and rights is not None:
            rows = np.flatnonzero(individuals.contains(lefts) & individuals.contains(rights))
            ends = (aliases.representatives(ids[rows]) for ids in (lefts, rights))
            rows = rows[self._context.difference.differ(next(ends), next(ends), self._inquiry)]
            return lefts[rows], rights[rows]
        sides = [individuals if ids is None else individuals & Relation.of(ids) for ids in places]
        ends = (distinct(aliases.representatives(side.keys)) for side in sides)
        lefts, rights = self._context.difference.pairs(next(ends), next(ends), self._inquiry)
        rows, lefts = aliases.members(lefts)
        rows, rights = aliases.members(rights[rows])
        return lefts[rows], rights

    def _add_open(self, atom: Callable[[Inquiry], Atom]) -> None:
        if self._inquiry.checks and self._context.facts.has_doubts:
            self._conjunction.unchecked[len(self._conjunction.atoms)] = atom(
                replace(self._inquiry, checks=False)
            )
        self._add(atom(self._inquiry))

    def _note_holder(self, subject: Argument, predicate: Argument, target: Argument) -> None:
        if isinstance(target, Variable) and self._context.written_forms:
            self._conjunction.holders[target][len(self._conjunction.atoms)] = Holder(subject, predicate)

    def _text(self, name: str, *arguments: Argument) -> str:
        return f"{name}({', '.join(spell(argument, self._session.terms) for argument in arguments)})"


def require_checks(inquiry: Inquiry, predicate: str) -> None:
    if not inquiry.checks:
        raise RefusedError(
            f"{predicate} says that nothing lies in between, which known facts alone cannot show. "
            "Ask with answers=exact."
        )
