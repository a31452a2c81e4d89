"""Gives literals back as they were written.

Facts are about values, and the executor spells a value in every way that the data has for it. Of those, a
row keeps the spellings that were asserted of its subject, under its property or a sub-property. A value that
was only inferred keeps one. Each row is judged alone, so bindings and limits do not change the outcome.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.costs import column_of
from reasoning.atoms import Argument, Table, Variable
from reasoning.owl.expressions import Role
from reasoning.relation import Relation, distinct, pack, unpack
from reasoning.session import Session
from reasoning.terms import Ids, Mask


class Holder(NamedTuple):
    """What has a variable as its value."""

    subject: Argument
    predicate: Argument


class _Index(NamedTuple):
    holders: Relation
    """Packed subjects and properties. The two relations below go by positions in it."""
    spellings: Relation
    values: Relation


class WrittenForms:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._values = session.ontology.literals.aliases

    def __bool__(self) -> bool:
        """Whether any value has two spellings."""
        return len(self._values) > 0

    def kept(self, table: Table, holders: Mapping[Variable, Sequence[Holder]]) -> Table:
        keep = np.ones(table.rows, dtype=bool)
        for variable, held in holders.items():
            rows = np.flatnonzero(self._respelled.contains(table.columns[variable]))
            if len(rows):
                columns = {each: column[rows] for each, column in table.columns.items()}
                keep[rows] &= self._as_written(columns, columns[variable], held)
        return Table({each: column[keep] for each, column in table.columns.items()}, int(keep.sum()))

    def _as_written(self, columns: Mapping[Variable, Ids], literals: Ids, held: Sequence[Holder]) -> Mask:
        index, values = self._index, self._values.representatives(literals)
        written, written_somehow = np.zeros((2, len(literals)), dtype=bool)
        for holder in held:
            subjects, predicates = (column_of(argument, columns, len(literals)) for argument in holder)
            assert subjects is not None and predicates is not None
            keys = pack(self._session.premodel.aliases.representatives(subjects), predicates)
            found, at = index.holders.contains(keys), index.holders.keys.searchsorted(keys)
            written |= found & index.spellings.contains(pack(at, literals))
            written_somehow |= found & index.values.contains(pack(at, values))
        kept: Mask = written | (~written_somehow & (literals == values))
        return kept

    @cached_property
    def _respelled(self) -> Relation:
        return Relation.of_all((self._values.merged, self._values.into))

    @cached_property
    def _index(self) -> _Index:
        session, triples = self._session, self._session.asserted.triples
        rows = np.flatnonzero(self._respelled.contains(triples.objects.astype(np.int64)))
        subjects, predicates, literals = (session.asserted.terms(place, rows) for place in range(3))
        upwards = Relation.of_all(
            np.array([name << 32 | above.property for above in session.theory.roles.supers(Role(name))])
            for name in distinct(predicates).tolist()
        )
        rows, predicates = upwards.successors(predicates)
        keys = pack(session.premodel.aliases.representatives(subjects[rows]), predicates)
        holders = Relation.of(keys)
        spellings = Relation.of(pack(holders.keys.searchsorted(keys), literals[rows]))
        at, literals = unpack(spellings.keys)
        return _Index(holders, spellings, Relation.of(pack(at, self._values.representatives(literals))))
