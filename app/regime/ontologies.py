"""Relations between the loaded ontologies and what they hold, from the record of how they were loaded."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reasoning.dataset import Document
from reasoning.logic.role_box import reachable
from reasoning.owl.vocabulary import OWL, Namespace
from reasoning.relation import EMPTY, Relation
from reasoning.session import Session

SCOPS = Namespace("urn:scops:")


class Ontologies:
    def __init__(self, session: Session, documents: Sequence[Document]) -> None:
        self._session, self._documents = session, documents

    @cached_property
    def imports(self) -> Relation:
        """As asserted, and also to the ontology that met each import, whatever IRI it was asked for by."""

        def through_unnamed(place: int) -> tuple[int, ...]:
            return () if place in self._named else self._documents[place].imports

        met = (
            ontology << 32 | self._named[found]
            for place, ontology in self._named.items()
            for first in self._documents[place].imports
            for found in reachable(first, through_unnamed)
            if found in self._named and self._named[found] != ontology
        )
        predicate = self._session.terms.id_of(OWL.imports)
        asserted = EMPTY if predicate is None else self._session.asserted.pairs(predicate)
        return asserted | Relation.of(np.fromiter(met, np.int64))

    @cached_property
    def holds_directly(self) -> Relation:
        return Relation.of_all(
            ontology << 32 | np.fromiter(self._documents[place].entities, np.int64)
            for place, ontology in self._named.items()
        )

    @cached_property
    def holds(self) -> Relation:
        return Relation.of_all(
            ontology << 32 | np.fromiter(self._documents[found].entities, np.int64)
            for place, ontology in self._named.items()
            for found in reachable(place, lambda one: self._documents[one].imports)
        )

    @cached_property
    def _named(self) -> dict[int, int]:
        """The ontology of each document that has one, and is part of this graph."""
        here = set(self._session.ontology.schema.typed(OWL.Ontology))
        ontologies = enumerate(document.ontology for document in self._documents)
        return {
            place: ontology for place, ontology in ontologies if ontology is not None and ontology in here
        }
