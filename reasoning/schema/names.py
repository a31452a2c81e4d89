"""The names that a placeholder of each sort ranges over, as term ids."""

from collections.abc import Iterable
from enum import Enum, auto
from functools import cached_property

import numpy as np

from reasoning.datatypes.values import parse
from reasoning.owl.expression_reader import BUILT_IN_PROPERTIES, ExpressionReader
from reasoning.owl.expressions import NOTHING, THING, DataRange
from reasoning.owl.ontology import Ontology
from reasoning.owl.schema_graph import MalformedError
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import OWL, RDF, RDFS, is_built_in_datatype
from reasoning.relation import Relation
from reasoning.terms import Ids, Kind, Terms

_BEFORE_DATATYPES = (RDFS.range, *OWL.all("someValuesFrom allValuesFrom onDataRange onDatatype"), RDF.first)


class Sort(Enum):
    OBJECT_PROPERTY = auto()
    DATA_PROPERTY = auto()
    CLASS = auto()
    DATATYPE = auto()
    INDIVIDUAL = auto()
    LITERAL = auto()


class Names:
    def __init__(self, terms: Terms, ontology: Ontology) -> None:
        self.terms = terms
        self.ontology = ontology
        self.thing, self.nothing, self._any_value = terms.intern([OWL.Thing, OWL.Nothing, RDFS.Literal])
        self._symbols = {self.thing: THING, self.nothing: NOTHING}
        self._found: dict[Sort, Relation] = {}

    def of(self, sort: Sort) -> Relation:
        if sort not in self._found:
            self._found[sort] = self._find(sort)
        return self._found[sort]

    def has(self, term: int, sort: Sort) -> bool:
        return bool(self.of(sort).contains(np.array([term]))[0])

    def symbol(self, term: int) -> int:
        """A class as expressions name it."""
        return self._symbols.get(term, term)

    def class_terms(self, symbols: Ids) -> Ids:
        return np.where(symbols == THING, self.thing, np.where(symbols == NOTHING, self.nothing, symbols))

    def is_data(self, name: int) -> bool:
        return self.ontology.signature.properties.get(name) is PropertyKind.DATA

    def data_range(self, datatype: int) -> DataRange:
        """A named datatype, or what the ontology defines it as."""
        ontology = self.ontology
        return ExpressionReader(ontology.schema, self.is_data, ontology.signature.datatypes).data_range(
            datatype
        )

    @cached_property
    def with_iris(self) -> Relation:
        """The individuals that are not blank nodes."""
        individuals = self.ontology.individuals.keys
        return Relation(individuals[self.terms.kinds[individuals] == Kind.IRI])

    def _find(self, sort: Sort) -> Relation:
        ontology, schema = self.ontology, self.ontology.schema
        match sort:
            case Sort.CLASS:
                return _relation([*ontology.classes, self.thing, self.nothing])
            case Sort.OBJECT_PROPERTY | Sort.DATA_PROPERTY:
                wanted = PropertyKind.DATA if sort is Sort.DATA_PROPERTY else PropertyKind.OBJECT
                named = [name for name, kind in ontology.signature.properties.items() if kind is wanted]
                found = _relation(name for name in named if self.terms.kinds[name] == Kind.IRI)
                built_in = map(self.terms.id_of, BUILT_IN_PROPERTIES)
                return found - _relation(name for name in built_in if name is not None)
            case Sort.DATATYPE:
                used = [node for _, node in schema.pairs(*_BEFORE_DATATYPES)]
                used = [node for node in used if is_built_in_datatype(schema.text(node))]
                return _relation(
                    filter(self._is_datatype, [*used, *ontology.signature.datatypes, self._any_value])
                )
            case Sort.INDIVIDUAL:
                return ontology.individuals
        stated = [node for _, node in schema.pairs(OWL.hasValue, OWL.targetValue, RDF.first)]
        stated = [node for node in stated if schema.is_literal(node) and parse(schema.text(node)) is not None]
        return (ontology.literals.asserted - ontology.literals.ill_typed) | _relation(stated)

    def _is_datatype(self, node: int) -> bool:
        try:
            self.data_range(node)
        except MalformedError:
            return False
        return bool(self.terms.kinds[node] == Kind.IRI)


def _relation(ids: Iterable[int]) -> Relation:
    return Relation.of(np.fromiter(ids, np.int64))
