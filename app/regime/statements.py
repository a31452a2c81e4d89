"""Reads a statement of a pattern as OWL axioms, with a placeholder for each variable.

It is read by the reader of ontologies. A property whose kind nothing fixes is read once as an object
property and once as a data property; no name is both, so the readings share no solution.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from app.regime.shapes import Node, Statement, is_blank, is_open
from app.sparql.errors import QueryError
from app.sparql.source import TriplePattern
from reasoning.atoms import Argument, Variable
from reasoning.owl.axiom_reader import AxiomReader
from reasoning.owl.axioms import Axiom
from reasoning.owl.expression_reader import BUILT_IN_PROPERTIES, ExpressionReader
from reasoning.owl.expressions import TOP_DATA, DataRange, Datatype, Expression, Role
from reasoning.owl.schema_graph import MalformedError, SchemaGraph
from reasoning.owl.signature import Signature
from reasoning.owl.vocabulary import OWL, RDFS, is_built_in_datatype
from reasoning.schema.claims import Claim, claims_of, same_values
from reasoning.schema.names import Names, Sort
from reasoning.schema.templates import occurrences, spelled
from reasoning.schema.trials import FIRST_STRANGER

_MOST_READINGS = 64


def text_of(node: Node) -> str:
    if isinstance(node, str):
        return node
    return node.name if node.name.startswith("_:") else f"?{node.name}"


def triple_text(triple: TriplePattern) -> str:
    return " ".join(map(text_of, (triple.subject, triple.predicate, triple.object)))


@dataclass(frozen=True)
class Reading:
    axioms: tuple[Axiom, ...]
    claims: tuple[Claim, ...]
    sorts: Mapping[int, Sort]
    """What each placeholder and each name was read as."""


class Numbering:
    """Ids for the nodes of one statement: negative ones for variables and blank nodes."""

    def __init__(self, statement: Statement, names: Names) -> None:
        self._names = names
        self._ids: dict[Node, int] = {}
        self.nodes: dict[int, Node] = {}
        self.shapes = {triple.subject for triple in statement.parts}
        if statement.main.predicate in OWL.all("distinctMembers sourceIndividual"):
            self.shapes.add(statement.main.subject)

    def id_of(self, node: Node) -> int:
        if node not in self._ids:
            known = None if is_open(node) else self._names.terms.id_of(text_of(node))
            fresh = -len(self._ids) - 1 if is_open(node) else FIRST_STRANGER + len(self._ids)
            self._ids[node] = fresh if known is None else known
            self.nodes[self._ids[node]] = node
        return self._ids[node]

    def text(self, number: int) -> str:
        """A hidden variable is not spelled as a blank node, which the reader would take for syntax."""
        node = self.nodes[number]
        return f"[{node}]" if is_blank(node) and node not in self.shapes else text_of(node)

    def argument(self, number: int) -> Argument:
        if number >= 0:
            return number
        node = self.nodes[number]
        return node if isinstance(node, Variable) else Variable(node)


def readings_of(
    statement: Statement, numbering: Numbering, names: Names, declared: Mapping[Node, set[Sort]]
) -> list[Reading]:
    found: dict[frozenset[tuple[int, bool]], Reading] = {}
    waiting: list[dict[int, bool]] = [{}]
    faults: list[str] = []
    while waiting and len(found) + len(faults) <= _MOST_READINGS:
        kinds = waiting.pop()
        try:
            reading = _read(statement, numbering, names, kinds)
            found.setdefault(frozenset(kind for kind in kinds.items() if kind[0] < 0), reading)
        except MalformedError as error:
            faults.append(str(error))
        except _UntypedError as untyped:
            sorts = declared.get(numbering.nodes[untyped.node], set())
            either = {Sort.DATA_PROPERTY: True, Sort.OBJECT_PROPERTY: False}
            choices = [is_data for sort, is_data in either.items() if sort in sorts] or either.values()
            waiting += ({**kinds, untyped.node: is_data} for is_data in choices)
    if waiting:
        faults = [
            "too many of its properties could be of either kind. Add `?p a owl:ObjectProperty` for each"
        ]
    if waiting or not found:
        raise QueryError(f"The pattern {triple_text(statement.main)} is not an OWL 2 axiom: {faults[0]}.")
    return list(found.values())


class _UntypedError(Exception):
    def __init__(self, node: int) -> None:
        self.node = node


def _read(statement: Statement, numbering: Numbering, names: Names, kinds: Mapping[int, bool]) -> Reading:
    def graph_of(*triples: TriplePattern) -> SchemaGraph:
        ids = numbering.id_of
        return SchemaGraph(
            [(ids(t.subject), str(t.predicate), ids(t.object)) for t in triples], numbering.text
        )

    main = statement.main
    if main.predicate == OWL.equivalentClass:
        read = _Reader(graph_of(*statement.parts), names, kinds)
        ends = list(map(numbering.id_of, (main.subject, main.object)))
        if any(map(read.is_data_range, ends)):
            return Reading((), tuple(same_values(*map(read.data_range, ends))), read.sorts)
    graph = graph_of(main, *statement.parts)
    reader = AxiomReader(graph, Signature({}, frozenset(), frozenset()))
    reader.expressions = read = _Reader(graph, names, kinds)
    axioms = tuple(reader.read())
    if reader.omissions:
        raise MalformedError(reader.omissions[0].cause)
    claims = tuple(claim for axiom in axioms for claim in claims_of(axiom, read.is_data))
    if not axioms:
        raise MalformedError("a data range stands where a class must")
    if any(one.name == TOP_DATA for claim in claims for one in occurrences(claim)):
        raise MalformedError("owl:topDataProperty may only be a super-property")
    return Reading(axioms, claims, read.sorts)


class _Reader(ExpressionReader):
    def __init__(self, graph: SchemaGraph, names: Names, kinds: Mapping[int, bool]) -> None:
        super().__init__(graph, self._is_data, names.ontology.signature.datatypes)
        self.sorts: dict[int, Sort] = {}
        self._names, self._kinds = names, kinds

    def role(self, node: int) -> Role:
        role = super().role(node)
        if role.property == node:
            self._note(node, Sort.DATA_PROPERTY if self._is_data(node) else Sort.OBJECT_PROPERTY)
        return role

    def individual(self, node: int) -> int:
        return self._note(super().individual(node), Sort.INDIVIDUAL)

    def literal(self, node: int) -> str:
        return spelled(self._note(node, Sort.LITERAL)) if node < 0 else super().literal(node)

    def expression(self, node: int) -> Expression:
        found = super().expression(node)
        return self._note(node, Sort.CLASS) if found == node else found

    def data_range(self, node: int) -> DataRange:
        text = self.graph.text(node)
        if self.graph.is_blank(node) or is_built_in_datatype(text) or text == RDFS.Resource:
            return super().data_range(node)
        if node < 0:
            return Datatype(spelled(self._note(node, Sort.DATATYPE)))
        if node >= FIRST_STRANGER or node in self._names.ontology.classes:
            raise MalformedError(f"{text} stands where a data range must")
        return self._names.data_range(node)

    def _is_data(self, node: int) -> bool:
        if node in self._names.ontology.signature.properties or node in BUILT_IN_PROPERTIES.values():
            return self._names.is_data(node)
        if node not in self._kinds:
            raise _UntypedError(node)
        return self._kinds[node]

    def _note(self, node: int, sort: Sort) -> int:
        if self.graph.is_blank(node):
            raise MalformedError("an expression or a list stands where a name must")
        self.sorts[node] = sort
        return node
