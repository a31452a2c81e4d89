"""Prepares small queries that come again and again with other IRIs, as an application sends them.

A query's *shape* is its text without the IRIs that stand as subjects or objects. Only a SELECT over one basic
graph pattern of class and property assertions is prepared. What is kept is its plan, never an answer.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.regime.entailed import Regime
from app.sparql import Query, QuerySyntaxError, algebra, parse_query
from app.sparql.lexicon import Lexicon
from app.sparql.result import SelectResult
from app.sparql.source import Term, TriplePattern
from planner.point_lookups import PointLookups
from reasoning.atoms import Variable
from reasoning.owl.vocabulary import RDF
from reasoning.schema.recent import Recent
from reasoning.tallies import tally_lookup
from reasoning.terms import Terms

SHAPES_KEPT = 512
_LONGEST = 4096
_ABSOLUTE_IRI = re.compile(r'(<[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>"{}|^`\\]*>)')


@dataclass(frozen=True, eq=False)
class _Prepared:
    lookups: PointLookups
    names: tuple[str, ...]
    places: tuple[int, ...]
    """Where each selected variable lies in a row."""


class Shapes:
    """For one version of the data. Split at its IRIs, a query has them at its odd places."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._slots: Recent[tuple[str, ...], tuple[int, ...]] = Recent(SHAPES_KEPT)
        self._prepared: Recent[tuple[str, ...], _Prepared | bool] = Recent(SHAPES_KEPT)
        """For a shape that is not prepared: whether that has been tried."""

    def answer(self, text: str, base: str) -> SelectResult | None:
        """None unless the shape is prepared and the rows are few. It never takes long."""
        if len(text) > _LONGEST:
            return None
        pieces = _ABSOLUTE_IRI.split(text)
        slots = self._slots.get(tuple(pieces[::2])) or ()
        prepared = self._prepared.get(_shape(pieces, slots, base))
        tally_lookup("shapes", isinstance(prepared, _Prepared))
        if not isinstance(prepared, _Prepared):
            return None
        inputs = tuple(-1 if (term := self._terms.id_of(pieces[slot])) is None else term for slot in slots)
        if (rows := prepared.lookups.run(inputs)) is None:
            return None
        columns = tuple(np.array([row[place] for row in rows], dtype=np.int64) for place in prepared.places)
        return SelectResult(prepared.names, columns, len(rows), Lexicon(self._terms))

    def note(self, text: str, base: str, query: Query, regime: Regime) -> None:
        """Tell it of a query that was answered the long way. A shape is prepared when it comes again."""
        if len(text) > _LONGEST or not (triples := _triples(query)):
            return
        pieces = _ABSOLUTE_IRI.split(text)
        ends = {one.subject for one in triples} | {one.object for one in triples if one.predicate != RDF.type}
        slots = tuple(place for place in range(1, len(pieces), 2) if pieces[place] in ends)
        self._slots.put(tuple(pieces[::2]), slots)
        match self._prepared.get(shape := _shape(pieces, slots, base)):
            case None:
                self._prepared.put(shape, False)
            case False:
                self._prepared.put(shape, _prepare(pieces, slots, base, query, regime) or True)


def _shape(pieces: list[str], slots: Sequence[int], base: str) -> tuple[str, ...]:
    shape = [*pieces, base]
    for slot in slots:
        shape[slot] = ""
    return tuple(shape)


def _triples(query: Query) -> Sequence[TriplePattern]:
    match query:
        case Query("SELECT", algebra.Project(algebra.Bgp(triples)), None):
            return triples
    return ()


def _prepare(
    pieces: list[str], slots: Sequence[int], base: str, query: Query, regime: Regime
) -> _Prepared | None:
    """The text is parsed with a marker in each slot, which shows where the parser puts what stands there."""
    markers = {f"<urn:scops:slot:{slot}>": slot for slot in slots}
    marked = pieces.copy()
    for marker, slot in markers.items():
        marked[slot] = marker
    try:
        triples = _triples(parse_query("".join(marked), base))
    except QuerySyntaxError:
        return None

    def filled(values: dict[Term, Term] | dict[Term, Variable]) -> list[TriplePattern]:
        def at(end: Term | Variable) -> Term | Variable:
            return values.get(end, end) if isinstance(end, str) else end

        return [replace(one, subject=at(one.subject), object=at(one.object)) for one in triples]

    ends = [end for one in triples for end in (one.subject, one.object)]
    if filled({marker: pieces[slot] for marker, slot in markers.items()}) != list(_triples(query)):
        return None  # a slot is also a prefix, a predicate or part of a string
    if any(ends.count(marker) == 0 for marker in markers) or "urn:scops:slot" in "".join(pieces):
        return None
    inputs = {marker: Variable(marker) for marker in markers}
    atoms = regime.fact_atoms(filled(inputs))
    lookups = PointLookups.plan(atoms, list(inputs.values()), regime.session) if atoms else None
    if lookups is None or not all(variable in lookups.places for variable in query.variables):
        return None
    names = tuple(variable.name for variable in query.variables)
    return _Prepared(lookups, names, tuple(map(lookups.places.index, query.variables)))
