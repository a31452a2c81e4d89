"""What an explanation chooses from: the stated axioms, and the triples that are plain assertions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reasoning.dataset import Triples
from reasoning.logic.clauses import GROUP, SAME
from reasoning.owl.expression_reader import BUILT_IN_PROPERTIES
from reasoning.owl.expressions import THING
from reasoning.owl.ontology import Ontology
from reasoning.owl.vocabulary import OWL, RDF
from reasoning.premodel import Predicate
from reasoning.relation import EMPTY, NO_IDS, Relation, distinct, pack, run_starts
from reasoning.terms import Ids, Kind, Terms

NO_NAME = NO_SECOND = -1


@dataclass(frozen=True, eq=False)
class Selection:
    statements: tuple[int, ...] = ()
    """Positions in `Ontology.statements`."""
    facts: tuple[int, ...] = ()
    """Positions in the triples."""

    def __len__(self) -> int:
        return len(self.statements) + len(self.facts)


class Premises:
    """Has a row for each triple. Equality and inequality are the properties `SAME` and `GROUP`."""

    def __init__(self, terms: Terms, triples: Triples, ontology: Ontology) -> None:
        self.terms, self.triples, self.ontology = terms, triples, ontology
        self.statements = ontology.statements
        self.names = np.full(len(triples), NO_NAME, dtype=np.int32)
        """The class or property that each triple asserts, if it is an assertion."""
        self.seconds = triples.objects.astype(np.int32)
        """Its other individual, or the representative of its value."""
        starts = np.flatnonzero(run_starts(triples.predicates.astype(np.int64))).tolist()
        for start, stop in zip(starts, [*starts[1:], len(triples)], strict=False):
            self._read(int(triples.predicates[start]), slice(start, stop))

    @cached_property
    def asserted_names(self) -> frozenset[int]:
        return frozenset(distinct(self.names[self.names != NO_NAME].astype(np.int64)).tolist())

    def individuals(self, rows: Ids) -> Ids:
        """Those that some assertions are about, with repeats."""
        seconds = self.seconds[rows].astype(np.int64)
        seconds = seconds[seconds != NO_SECOND]
        linked = seconds[self.terms.kinds[seconds] != Kind.LITERAL]
        return np.concatenate((self.triples.subjects[rows].astype(np.int64), linked))

    def facts(self, rows: Ids) -> dict[Predicate, Relation]:
        if not len(rows):
            return {}
        kinds = self.names[rows].astype(np.int64) * 2 + (self.seconds[rows] != NO_SECOND)
        order = kinds.argsort(kind="stable")
        starts = np.flatnonzero(run_starts(kinds[order]))
        found = {}
        for kind, group in zip(kinds[order[starts]].tolist(), np.split(rows[order], starts[1:]), strict=True):
            keys = self.triples.subjects[group].astype(np.int64)
            keys = pack(keys, self.seconds[group].astype(np.int64)) if kind % 2 else keys
            found[Predicate(kind // 2, kind % 2 + 1)] = Relation.of(keys)
        return found

    def _read(self, predicate: int, rows: slice) -> None:
        ontology, text = self.ontology, self.terms.text_of(predicate)
        objects = self.triples.objects[rows].astype(np.int64)
        name = BUILT_IN_PROPERTIES.get(text, predicate)
        if text == RDF.type:
            classes = [one.term for one in ontology.assertions if one.arity == 1]
            things = [self.terms.id_of(one) for one in (OWL.Thing, OWL.NamedIndividual)]
            is_thing = np.isin(objects, [one for one in things if one is not None])
            is_member = Relation.of(np.append(NO_IDS, classes).astype(np.int64)).contains(objects)
            self.names[rows] = np.select([is_member, is_thing], [objects, THING], NO_NAME)
            self.seconds[rows] = NO_SECOND
        elif text in (OWL.sameAs, OWL.differentFrom):
            is_value = self.terms.kinds[objects] == Kind.LITERAL
            self.names[rows] = np.where(is_value, NO_NAME, SAME if text == OWL.sameAs else GROUP)
        elif Predicate(name, 2) in ontology.assertions:
            pairs = pack(self.triples.subjects[rows].astype(np.int64), objects)
            unreasoned = ontology.unreasoned.get(predicate, EMPTY).contains(pairs)
            self.names[rows] = np.where(unreasoned, NO_NAME, name)
            self.seconds[rows] = ontology.literals.aliases.representatives(objects)
