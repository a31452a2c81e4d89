"""Reads the patterns that a solution matched as claims about the ontology, as the regime read them."""

from collections.abc import Iterator, Mapping

import numpy as np

from app.regime.context import Context
from app.regime.shapes import Node, Statement, shapes_of
from app.regime.statements import Numbering, readings_of
from app.regime.translation import SESAME, Translation
from app.sparql.source import Term
from app.why.tracing import Match
from reasoning.atoms import Variable
from reasoning.datatypes.values import parse
from reasoning.explaining.explainer import Goal
from reasoning.owl import expressions as x
from reasoning.owl.axioms import MainTriple, SubClassOf
from reasoning.owl.expression_reader import BUILT_IN_CLASSES, BUILT_IN_PROPERTIES
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import OWL, RDF
from reasoning.relation import EMPTY, unpack
from reasoning.schema.claims import Claim
from reasoning.schema.inquiry import Inquiry
from reasoning.schema.names import Sort
from reasoning.schema.templates import Filling
from reasoning.terms import Ids, Terms

_AS_WRITTEN = ("asserted triple", "declaration", "loaded ontologies")


def asserted_goals(match: Match, terms: Terms) -> Iterator[Goal]:
    """Under simple entailment every triple explains itself."""
    for pattern in match.patterns:
        yield Goal(
            (), _numbered(terms, *_filled(match.values, pattern.subject, pattern.predicate, pattern.object))
        )


class Goals:
    def __init__(self, context: Context) -> None:
        self._context, self._names = context, context.names
        self._terms, self._ontology = context.session.terms, context.session.ontology

    def of(self, match: Match) -> Iterator[Goal]:
        statements = shapes_of(match.patterns).statements
        is_plain = all(isinstance(pattern.predicate, Variable) for pattern in match.patterns)
        readings = {} if is_plain else Translation(self._context, match.patterns, Inquiry()).readings
        for pattern in match.patterns:
            reading = readings.get(pattern)
            subject, predicate, target = _filled(
                match.values, pattern.subject, pattern.predicate, pattern.object
            )
            is_whole = pattern not in statements or not statements[pattern].parts
            triple = _numbered(self._terms, subject, predicate, target) if is_whole else None
            if reading in _AS_WRITTEN:
                yield Goal((), triple)
            elif pattern in statements:
                yield Goal(self._stated(statements[pattern], match.values), triple)
            elif reading != "part of an expression":
                yield from self._of_triple(subject, predicate, target, triple)

    def _of_triple(
        self, subject: Term, predicate: Term, target: Term, triple: MainTriple | None
    ) -> Iterator[Goal]:
        """A pattern with a variable predicate may have matched a triple of any kind."""
        first, second = map(self._terms.id_of, (subject, target))
        if first is None:
            return
        if (name := self._terms.id_of(predicate)) is not None and second is not None:
            misfits = self._ontology.unreasoned.get(name, EMPTY)
            if (found := self._stand_in(misfits.keys, first, second)) is not None:
                yield Goal((), (found[0], predicate, found[1]))
                pairs = [pair for pair in zip((first, second), found, strict=True) if pair[0] != pair[1]]
                same = [pair for pair in pairs if self._names.has(pair[0], Sort.INDIVIDUAL)]
                yield Goal(tuple(SubClassOf(x.OneOf((one,)), x.OneOf((other,))) for one, other in same))
                return
        yield Goal(tuple(self._claims(first, predicate, target, second)), triple)

    def _stand_in(self, pairs: Ids, subject: int, target: int) -> tuple[int, int] | None:
        """Among pairs that are left out of reasoning, the one that was matched through an equality."""
        represent = self._context.session.premodel.aliases.representatives
        subjects, targets = unpack(pairs)
        wanted = represent(np.array([subject, target]))
        rows = np.flatnonzero((represent(subjects) == wanted[0]) & (represent(targets) == wanted[1]))
        found = list(zip(subjects[rows].tolist(), targets[rows].tolist(), strict=True))
        return (subject, target) if (subject, target) in found else next(iter(found), None)

    def _claims(self, subject: int, predicate: Term, target: Term, other: int | None) -> Iterator[Claim]:
        names, own = self._names, x.OneOf((subject,))
        name = BUILT_IN_PROPERTIES.get(predicate, self._terms.id_of(predicate))
        kind = None if name is None else self._ontology.signature.properties.get(name)
        if predicate == SESAME.directSubClassOf and other is not None:
            yield SubClassOf(names.symbol(subject), names.symbol(other))
        elif not names.has(subject, Sort.INDIVIDUAL) or name in (x.TOP_DATA, x.TOP_OBJECT):
            return
        elif target.startswith('"'):
            if name is not None and kind is PropertyKind.DATA and parse(target) is not None:
                yield SubClassOf(own, x.DataAtLeast(1, name, x.DataOneOf((target,))))
        elif other is None:
            return
        elif predicate in (RDF.type, SESAME.directType):
            if target in BUILT_IN_CLASSES or other in self._ontology.classes:
                yield SubClassOf(own, BUILT_IN_CLASSES.get(target, other))
        elif predicate == OWL.sameAs:
            yield SubClassOf(own, x.OneOf((other,)))
        elif predicate == OWL.differentFrom:
            yield SubClassOf(own, x.Not(x.OneOf((other,))))
        elif name is not None and kind is PropertyKind.OBJECT:
            yield SubClassOf(own, x.some(x.Role(name), x.OneOf((other,))))

    def _stated(self, statement: Statement, values: Mapping[Variable, Term]) -> tuple[Claim, ...]:
        """The claims of the reading whose sorts the values have."""
        numbering = Numbering(statement, self._names)
        fitting = []
        for reading in readings_of(statement, numbering, self._names, {}):
            nodes = {at: numbering.nodes[at] for at in reading.sorts if at < 0}
            filled = {
                at: self._terms.id_of(text)
                for at, text in zip(nodes, _filled(values, *nodes.values()), strict=True)
            }
            ids = {at: term for at, term in filled.items() if term is not None}
            if len(ids) == len(nodes) and all(self._fits(ids[at], reading.sorts[at]) for at in ids):
                fitting.append(tuple(map(Filling(self._names, ids).claim, reading.claims)))
        if len(fitting) > 1:
            fitting = [claims for claims in fitting if all(self._context.prover.decide(claims, Inquiry()))]
        return fitting[0] if fitting else ()

    def _fits(self, term: int, sort: Sort) -> bool:
        return sort is Sort.LITERAL or self._names.has(term, sort)


def _filled(values: Mapping[Variable, Term], *nodes: Node) -> list[Term]:
    return [values[node] if isinstance(node, Variable) else node for node in nodes]


def _numbered(terms: Terms, subject: Term, predicate: Term, target: Term) -> MainTriple | None:
    first, second = map(terms.id_of, (subject, target))
    return None if first is None or second is None else (first, predicate, second)
