"""Reads axioms from their RDF form. What spells no axiom is reported, never dropped silently."""

from collections.abc import Callable, Iterator
from functools import partial

from reasoning.owl import axioms as a
from reasoning.owl import expressions as x
from reasoning.owl.axioms import Axiom
from reasoning.owl.expression_reader import CONSTRUCTORS, ExpressionReader
from reasoning.owl.expressions import Role
from reasoning.owl.omissions import PARTLY, WHOLLY, Omission, fed_by
from reasoning.owl.schema_graph import MalformedError, SchemaGraph
from reasoning.owl.signature import PropertyKind, Signature
from reasoning.owl.vocabulary import OWL, RDF, RDFS, SWRL, is_built_in_datatype, is_reserved
from reasoning.premodel import Predicate

_TRAITS = {trait.value: trait for trait in a.Trait}
_ABOUT_PROPERTIES = RDFS.all("subPropertyOf domain range") | OWL.all("equivalentProperty")


class AxiomReader:
    def __init__(self, graph: SchemaGraph, signature: Signature) -> None:
        self.omissions: list[Omission] = []
        self.statements: list[a.Statement] = []
        self.expressions = ExpressionReader(
            graph, lambda node: signature.properties.get(node) is PropertyKind.DATA, signature.datatypes
        )
        self.expressions.faults = self._faults = list[str]()
        self._graph = graph
        self._kinds = signature.properties

    def read(self) -> list[Axiom]:
        axioms: list[Axiom] = []
        for triple, reader in self._statements():
            try:
                if stated := tuple(reader()):
                    axioms += stated
                    self.statements.append(a.Statement(triple, stated))
            except MalformedError as error:
                self.omissions.append(Omission(triple, WHOLLY, str(error), self._fed_by(triple)))
            else:
                self.omissions += (Omission(triple, PARTLY, fault) for fault in dict.fromkeys(self._faults))
            self._faults.clear()
        return axioms

    def _fed_by(self, triple: a.MainTriple) -> frozenset[Predicate] | None:
        subject, predicate, target = triple
        if predicate != RDF.type or self._graph.text(target) != SWRL.Imp:
            return None
        try:
            return fed_by(tuple(map(self._atom, self._atoms(subject, SWRL.head))))
        except MalformedError:
            return None

    def _statements(self) -> Iterator[tuple[tuple[int, str, int], Callable[[], Iterator[Axiom]]]]:
        readers: dict[str, Callable[[int, int], Iterator[Axiom]]] = {
            RDF.type: self._type,
            RDFS.subClassOf: self._sub_class,
            OWL.equivalentClass: self._equivalent_class,
            OWL.disjointWith: self._disjoint_with,
            OWL.disjointUnionOf: self._disjoint_union,
            OWL.hasKey: self._key,
            RDFS.subPropertyOf: self._sub_property,
            OWL.equivalentProperty: self._equivalent_property,
            OWL.propertyDisjointWith: self._disjoint_property,
            OWL.propertyChainAxiom: self._chain,
            OWL.inverseOf: self._inverse,
            RDFS.domain: self._domain,
            RDFS.range: self._range,
            OWL.members: self._members,
            OWL.distinctMembers: self._members,
            OWL.sourceIndividual: self._negative_assertion,
            **dict.fromkeys(sorted(CONSTRUCTORS), self._named_definition),
        }
        for predicate, reader in readers.items():
            for subject, target in self._graph.pairs(predicate):
                kinds = (self._kinds.get(subject), self._kinds.get(target))
                if predicate not in _ABOUT_PROPERTIES or PropertyKind.ANNOTATION not in kinds:
                    yield (subject, predicate, target), partial(reader, subject, target)
                elif kinds[0] is PropertyKind.ANNOTATION and kinds[1] not in (None, kinds[0]):
                    cause = f"{self._graph.text(subject)} is an annotation property"
                    self.omissions.append(Omission((subject, predicate, target), WHOLLY, cause))

    def _type(self, subject: int, target: int) -> Iterator[Axiom]:
        read, text = self.expressions, self._graph.text(target)
        if text in _TRAITS:
            if self._kinds.get(subject) is PropertyKind.ANNOTATION:
                raise MalformedError(f"{self._graph.text(subject)} is an annotation property")
            role, trait = read.role(subject), _TRAITS[text]
            if read.is_data(role) and trait is a.Trait.INVERSE_FUNCTIONAL:
                yield a.HasKey(x.THING, (role,))  # the nearest that OWL 2 DL can say
            else:
                yield a.Characteristic(
                    trait, role if trait is a.Trait.FUNCTIONAL else read.object_role(subject)
                )
        elif text == SWRL.Imp:
            yield self._rule(subject)
        elif text == OWL.Nothing or not is_reserved(text):
            yield a.ClassAssertion(read.expression(target), read.individual(subject))

    def _sub_class(self, subject: int, target: int) -> Iterator[Axiom]:
        yield a.SubClassOf(self.expressions.expression(subject), self.expressions.expression(target))

    def _equivalent_class(self, subject: int, target: int) -> Iterator[Axiom]:
        if is_built_in_datatype(self._graph.text(subject)):
            raise MalformedError("a built-in datatype cannot be defined; put the new name first")
        if self.expressions.is_data_range(subject):  # a datatype is replaced by its definition
            if self._graph.is_blank(subject) and not self._graph.is_blank(target):
                raise MalformedError("a datatype's definition stands before its name")
        else:
            yield a.EquivalentClasses(
                self.expressions.expression(subject), self.expressions.expression(target)
            )

    def _disjoint_with(self, subject: int, target: int) -> Iterator[Axiom]:
        yield a.DisjointClasses((self.expressions.expression(subject), self.expressions.expression(target)))

    def _disjoint_union(self, subject: int, target: int) -> Iterator[Axiom]:
        parts = tuple(map(self.expressions.part, self._graph.items(target)))
        yield a.EquivalentClasses(self.expressions.expression(subject), x.Or(parts))
        yield a.DisjointClasses(parts)

    def _named_definition(self, subject: int, _: int) -> Iterator[Axiom]:
        if not self._graph.is_blank(subject) and not self.expressions.is_data_range(subject):
            for definition in self.expressions.definitions(subject):
                yield a.EquivalentClasses(self.expressions.expression(subject), definition)

    def _key(self, subject: int, target: int) -> Iterator[Axiom]:
        roles = tuple(map(self.expressions.role, self._graph.items(target)))
        yield a.HasKey(self.expressions.expression(subject), roles)

    def _alike(self, *nodes: int) -> tuple[Role, ...]:
        roles = tuple(map(self.expressions.role, nodes))
        if len(set(map(self.expressions.is_data, roles))) > 1:
            raise MalformedError("it relates an object property to a data property")
        return roles

    def _sub_property(self, subject: int, target: int) -> Iterator[Axiom]:
        sub, sup = self._alike(subject, target)
        yield a.SubPropertyOf((sub,), sup)

    def _equivalent_property(self, subject: int, target: int) -> Iterator[Axiom]:
        yield a.EquivalentProperties(*self._alike(subject, target))

    def _disjoint_property(self, subject: int, target: int) -> Iterator[Axiom]:
        yield a.DisjointProperties(self._alike(subject, target))

    def _chain(self, subject: int, target: int) -> Iterator[Axiom]:
        chain = tuple(map(self.expressions.object_role, self._graph.items(target)))
        if not chain:
            raise MalformedError("the chain is empty")
        yield a.SubPropertyOf(chain, self.expressions.object_role(subject))

    def _inverse(self, subject: int, target: int) -> Iterator[Axiom]:
        if not self._graph.is_blank(subject):
            first, second = map(self.expressions.object_role, (subject, target))
            yield a.EquivalentProperties(first, second.inverse())
        elif target != (other := self._graph.about(subject)[OWL.inverseOf][0]):
            yield a.EquivalentProperties(*map(self.expressions.object_role, (other, target)))

    def _domain(self, subject: int, target: int) -> Iterator[Axiom]:
        yield a.Domain(self.expressions.role(subject), self.expressions.expression(target))

    def _range(self, subject: int, target: int) -> Iterator[Axiom]:
        role = self.expressions.role(subject)
        if self.expressions.is_data(role):
            yield a.DataPropertyRange(role.property, self.expressions.widened(target)[0])
        else:
            yield a.Range(role, self.expressions.expression(target))

    def _members(self, subject: int, target: int) -> Iterator[Axiom]:
        types, members = self._graph.types(subject), self._graph.items(target)
        if OWL.AllDisjointClasses in types:
            yield a.DisjointClasses(tuple(map(self.expressions.part, members)))
        elif OWL.AllDisjointProperties in types:
            yield a.DisjointProperties(self._alike(*members))
        elif OWL.AllDifferent in types or OWL.distinctMembers in self._graph.about(subject):
            yield a.DifferentIndividuals(tuple(dict.fromkeys(map(self.expressions.individual, members))))
        else:
            raise MalformedError("its subject has no type that says what the members are")

    def _negative_assertion(self, subject: int, source: int) -> Iterator[Axiom]:
        read = self.expressions
        role = read.role(self._graph.one(subject, OWL.assertionProperty))
        target = self._graph.one(subject, OWL.targetIndividual, OWL.targetValue)
        denial: x.Expression
        if read.is_data(role):
            denial = x.DataAtMost(0, role.property, x.DataOneOf((read.literal(target),)))
        else:
            denial = x.AtMost(0, role, x.OneOf((read.individual(target),)))
        yield a.ClassAssertion(denial, read.individual(source))

    def _rule(self, node: int) -> a.Rule:
        """Each atom of a head follows on its own, so a bad one spoils no other."""
        body, head, faults = tuple(map(self._atom, self._atoms(node, SWRL.body))), [], []
        for atom in self._atoms(node, SWRL.head):
            try:
                head.append(self._atom(atom))
            except MalformedError as error:
                faults.append(str(error))
        if faults and not head:
            raise MalformedError(faults[0])
        self._faults += faults
        return a.Rule(body, tuple(head))

    def _atoms(self, rule: int, side: str) -> list[int]:
        return self._graph.items(self._graph.one(rule, side)) if side in self._graph.about(rule) else []

    def _atom(self, node: int) -> a.RuleAtom:
        graph, read, about = self._graph, self.expressions, self._graph.about(node)

        def argument(position: str, is_value: bool = False) -> a.RuleArgument:
            found = graph.one(node, position)
            if SWRL.Variable in graph.types(found):
                return a.RuleVariable(found)
            return read.literal(found) if is_value else read.individual(found)

        if SWRL.builtin in about:
            raise MalformedError(f"the SWRL built-in {graph.text(about[SWRL.builtin][0])} is not supported")
        if SWRL.classPredicate in about:
            return a.ClassTest(
                read.expression(graph.one(node, SWRL.classPredicate)), argument(SWRL.argument1)
            )
        if SWRL.dataRange in about:
            return a.RangeTest(
                read.data_range(graph.one(node, SWRL.dataRange)), argument(SWRL.argument1, True)
            )
        if SWRL.propertyPredicate in about:
            role = read.role(graph.one(node, SWRL.propertyPredicate))
            return a.PropertyTest(
                role, argument(SWRL.argument1), argument(SWRL.argument2, read.is_data(role))
            )
        types = graph.types(node)
        if types.isdisjoint(SWRL.all("SameIndividualAtom DifferentIndividualsAtom")):
            raise MalformedError("one of its atoms is of no known kind")
        return a.IdentityTest(
            SWRL.SameIndividualAtom in types, argument(SWRL.argument1), argument(SWRL.argument2)
        )
