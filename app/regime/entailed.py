"""The OWL 2 Direct Semantics regime: a pattern matches what the ontology entails."""

from collections.abc import Callable, Sequence

from app.regime.bindings import ABSENT, argument_of, triple_atom, visible
from app.sparql.source import Graph, Term, TriplePattern
from planner.executor import execute
from planner.interface import Planner
from planner.record import Record
from planner.settling import Settling
from reasoning.atoms import Atom, FactAtom, Table
from reasoning.dataset import Document
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import OWL, RDF, is_reserved
from reasoning.premodel import Predicate
from reasoning.session import Session


class Regime:
    def __init__(self, session: Session, documents: Sequence[Document] = ()) -> None:
        self.session = session
        self.documents = documents

    def graph(
        self,
        planner: Planner,
        record: Record,
        *,
        known_only: bool = False,
        settling: Settling = Settling.LATE,
    ) -> Graph:
        return EntailedGraph(self.session, planner, record, Settling.NEVER if known_only else settling)


class EntailedGraph:
    def __init__(self, session: Session, planner: Planner, record: Record, settling: Settling) -> None:
        self._session, self._planner, self._record, self._settling = session, planner, record, settling

    def match(
        self,
        patterns: Sequence[TriplePattern],
        given: Table,
        text_of: Callable[[int], Term],
        limit: int | None = None,
    ) -> Table:
        atoms = [self._atom(pattern) for pattern in patterns]
        return visible(
            execute(
                atoms,
                self._session,
                self._planner,
                self._record,
                given=given,
                limit=limit,
                settling=self._settling,
            )
        )

    def _atom(self, pattern: TriplePattern) -> Atom:
        terms, ontology = self._session.terms, self._session.ontology
        triple = triple_atom(pattern, terms)
        target = pattern.object
        if pattern.predicate == RDF.type and isinstance(target, str) and isinstance(triple.object, int):
            if target == OWL.Thing or not is_reserved(target):
                return FactAtom(Predicate(triple.object, 1), (triple.subject,))
        elif isinstance(triple.predicate, int):
            kind = ontology.signature.properties.get(triple.predicate, PropertyKind.ANNOTATION)
            if pattern.predicate == OWL.sameAs or kind is not PropertyKind.ANNOTATION:
                value = argument_of(target, terms)
                if isinstance(target, str) and target.startswith('"'):
                    found = ontology.literals.find(target)
                    value = ABSENT if found is None else found
                return FactAtom(Predicate(triple.predicate, 2), (triple.subject, value))
        return triple
