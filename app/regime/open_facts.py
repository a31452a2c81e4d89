"""Facts whose class or property is a variable: `?x a ?class` and `?s ?p ?o`.

The rows are those that the same pattern gives with each class or property in the variable's place. Only the
possible facts that fit the bound arguments are settled.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from app.regime.lookup import Extent, Places, selector
from reasoning.atoms import Table, Variable
from reasoning.owl.vocabulary import RDF
from reasoning.premodel import Bounds, Predicate
from reasoning.relation import NO_IDS, Relation, distinct, pack, spread, unpack
from reasoning.schema.inquiry import Inquiry
from reasoning.schema.names import Names, Sort
from reasoning.session import Session
from reasoning.terms import Ids
from reasoning.unstored import UnstoredAtom

_ENDS = Variable("subject"), Variable("object")


class OpenFacts:
    def __init__(self, session: Session, names: Names) -> None:
        self._session, self._names = session, names
        self._aliases = session.premodel.aliases
        (self._type,) = session.terms.intern([RDF.type])

    def types(self, subjects: Ids | None, classes: Ids | None, inquiry: Inquiry) -> Ids:
        """Packed pairs of an individual and a class, `owl:Thing` included."""
        select = selector(self._represented(subjects), classes)
        found = [select(self._types.known)]
        members, names = unpack(select(self._types.possible))
        for name in distinct(names).tolist():
            found.append(self._settled(Predicate(name, 1), members[names == name], inquiry) << 32 | name)
        members, names = unpack(np.concatenate(found))
        rows, members = self._aliases.members(members)
        return pack(members, names[rows])

    def triples(self, places: Places, inquiry: Inquiry) -> list[Ids]:
        """The asserted triples, and the entailed facts that are not among them."""
        parts = [self.asserted(places)]
        for predicate, keys in self.entailed(places, inquiry):
            subjects, objects = unpack(keys[~self._session.asserted.pairs(predicate).contains(keys)])
            parts.append([subjects, np.full(len(subjects), predicate), objects])
        return [np.concatenate(columns) for columns in zip(*parts, strict=True)]

    def asserted(self, places: Places) -> list[Ids]:
        index = self._session.asserted
        if all(place is None for place in places):
            return [index.terms(place, slice(None)) for place in range(3)]
        starts, counts, order = index.ranges(places)
        _, at = spread(starts, counts)
        return [index.terms(place, at if order is None else order[at]) for place in range(3)]

    def entailed(self, places: Places, inquiry: Inquiry) -> Iterator[tuple[int, Ids]]:
        """For each predicate, packed pairs. That an individual is itself is left out."""
        subjects, predicates, objects = places
        select = selector(self._represented(subjects), self._represented(objects))
        for predicate in self._predicates if predicates is None else distinct(predicates).tolist():
            ends = [subjects, objects]
            if predicates is not None:
                ends = [None if end is None else end[predicates == predicate] for end in ends]
                select = selector(*map(self._represented, ends))
            if predicate == self._type:
                yield predicate, self.types(ends[0], ends[1], inquiry)
            elif predicate in self._session.unstored:
                yield predicate, self._derived(predicate, ends, inquiry)
            elif predicate in self._predicates:
                bounds = self._session.premodel.bounds(Predicate(predicate, 2))
                keys = select(bounds.known)
                if len(bounds.possible):
                    settled = self._settled(Predicate(predicate, 2), select(bounds.possible), inquiry)
                    keys = np.concatenate((keys, settled))
                if len(keys := self._with_aliases(keys)):
                    is_same = predicate == self._session.premodel.same_as
                    yield predicate, keys[np.not_equal(*unpack(keys))] if is_same else keys

    @cached_property
    def has_doubts(self) -> bool:
        return any(len(bounds.possible) for bounds in self._session.premodel.facts.values())

    @cached_property
    def types_extent(self) -> Extent:
        rows, doubts = self._count(1)
        places = len(self._session.premodel.individuals), len(self._names.of(Sort.CLASS))
        return Extent(rows, places, doubts / max(rows, 1))

    @cached_property
    def triples_extent(self) -> Extent:
        rows, doubts = map(sum, zip(self._count(1), self._count(2), strict=True))
        rows, terms = max(rows, len(self._session.asserted)), len(self._session.terms)
        return Extent(rows, (terms / 2, len(self._predicates), terms / 2), doubts / max(rows, 1))

    def _count(self, arity: int) -> tuple[int, int]:
        found = [
            bounds for predicate, bounds in self._session.premodel.facts.items() if predicate.arity == arity
        ]
        doubts = sum(len(bounds.possible) for bounds in found)
        return sum(len(bounds.known) for bounds in found) + doubts, doubts

    @cached_property
    def _predicates(self) -> dict[int, None]:
        premodel = self._session.premodel
        named = self._names.of(Sort.OBJECT_PROPERTY) | self._names.of(Sort.DATA_PROPERTY)
        used = [name for name in named.keys.tolist() if Predicate(name, 2) in premodel.facts]
        return dict.fromkeys([self._type, premodel.same_as, *used, *self._session.unstored])

    @cached_property
    def _types(self) -> Bounds:
        classes = self._names.of(Sort.CLASS).keys.tolist()
        found = {name: self._session.premodel.bounds(Predicate(name, 1)) for name in classes}
        return Bounds(
            Relation.of_all(bounds.known.keys << 32 | name for name, bounds in found.items()),
            Relation.of_all(bounds.possible.keys << 32 | name for name, bounds in found.items()),
        )

    def _settled(self, predicate: Predicate, keys: Ids, inquiry: Inquiry) -> Ids:
        if not len(keys) or not inquiry.checks:
            inquiry.incomplete |= len(keys) > 0
            return NO_IDS
        keys = distinct(keys)
        return keys[self._session.settle(predicate, keys, inquiry.effort)]

    def _derived(self, predicate: int, ends: list[Ids | None], inquiry: Inquiry) -> Ids:
        atom = UnstoredAtom(self._session.unstored[predicate], *_ENDS, inquiry.instead_of_checks)
        columns = {variable: end for variable, end in zip(_ENDS, ends, strict=True) if end is not None}
        rows = max(map(len, columns.values()), default=1)
        solved = atom.solve(Table(columns, rows), inquiry.effort)
        return distinct(pack(*(solved.columns[end] for end in _ENDS)))

    def _represented(self, ids: Ids | None) -> Ids | None:
        return None if ids is None else self._aliases.representatives(ids)

    def _with_aliases(self, keys: Ids) -> Ids:
        if not len(self._aliases) or not len(keys):
            return keys
        subjects, objects = unpack(keys)
        rows, subjects = self._aliases.members(subjects)
        rows, objects = self._aliases.members(objects[rows])
        return pack(subjects[rows], objects)
