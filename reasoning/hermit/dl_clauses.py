"""Clauses in the form that HermiT's hypertableau runs."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations, pairwise

from reasoning.deadline import checkpoint
from reasoning.errors import ReasoningError
from reasoning.hermit.data_ranges import DataRanges
from reasoning.hermit.jvm import Java, hermit, java
from reasoning.logic.clauses import Clause, Edge, Equal, Exists, Head, Limit, Member, X
from reasoning.logic.theory import Theory
from reasoning.owl.expressions import (
    ANY_VALUE,
    THING,
    DataAnd,
    DataNot,
    DataOneOf,
    DataOr,
    DataRange,
    Datatype,
    Role,
    data_complement,
)
from reasoning.premodel import Predicate

_LARGEST_LIMIT = 500


@lru_cache(maxsize=1 << 16)
def symbol(predicate: Predicate) -> Java:
    if predicate.arity == 2:
        return hermit("model.AtomicRole").create(f"p{predicate.term}")
    concepts = hermit("model.AtomicConcept")
    return concepts.THING if predicate.term == THING else concepts.create(f"c{predicate.term}")


def atom(predicate: Java, *arguments: Java) -> Java:
    return hermit("model.Atom").create(predicate, *arguments)


def looks_back(clauses: Iterable[Clause]) -> bool:
    """Whether a node can see its parent as a successor. Then blocking must compare pairs of nodes."""
    for clause in clauses:
        edges = [one for one in clause.body if isinstance(one, Edge)]
        if len({one.source for one in edges}) > 1:
            return True
        for one in clause.head:
            if isinstance(one, Exists | Limit) and one.role.inverted:
                return True
            if isinstance(one, Edge) and (one.source != X or any(other.source != X for other in edges)):
                return True
    return False


def joins_values(theory: Theory, clause: Clause) -> bool:
    edges = (one for one in clause.body if isinstance(one, Edge) and one.property in theory.data_properties)
    values = [one.target for one in edges]
    return len(set(values)) < len(values)


class DlClauses:
    """Translates the clauses of one theory."""

    def __init__(self, theory: Theory, data_ranges: DataRanges, clauses: Iterable[Clause]) -> None:
        self.clauses = java("java.util.LinkedHashSet")()
        self.leaves: dict[DataRange, Java] = {}
        """The datatypes, enumerations and complements of them that a value node can be labelled with."""
        self._theory = theory
        self._data_ranges = data_ranges
        self._defined: dict[DataRange, Java] = {}
        for clause in clauses:
            self._translate(clause)

    def ontology(
        self, *, inverses: bool, choices: bool = False, facts: tuple[Java, Java] | None = None
    ) -> Java:
        """With `choices` it counts as non-Horn, so that a tableau over it accepts disjunctions later.

        `facts` (positive, negative) are loaded into every run of a classification.
        """
        if choices:
            unused = [atom(hermit("model.AtomicConcept").create(name), _variable(X)) for name in "uvw"]
            self._add(unused[:1], unused[1:])
        sets = [java("java.util.HashSet")() for _ in range(9)]
        sets[:2] = facts or sets[:2]
        return hermit("model.DLOntology")("urn:scops", self.clauses, *sets, inverses, True, bool(facts), True)

    def _add(self, body: list[Java], head: list[Java]) -> None:
        atoms = hermit("model.Atom")[:]
        self.clauses.add(hermit("model.DLClause").create(atoms(head), atoms(body)))

    def _translate(self, clause: Clause) -> None:
        self._body: list[Java] = []
        self._head: list[Java] = []
        self._last = -1000
        values: set[int] = set()
        counts = any(isinstance(one, Limit) for one in clause.head)
        for fact in clause.body:
            if counts and fact == Member(THING, X):
                continue
            arguments = [_variable(argument) for argument in fact.arguments]
            if isinstance(fact, Edge) and fact.property in self._theory.data_properties:
                if fact.target in values and self._theory.invented_values:
                    # Two value nodes can be one value, so a join on a value is "unless they differ".
                    other = self._fresh()
                    self._head.append(atom(hermit("model.Inequality").INSTANCE, arguments[1], other))
                    arguments[1] = other
                values.add(fact.target)
            self._body.append(atom(symbol(fact.predicate), *arguments))
        for test in clause.tests:
            self._unless_in(test.range, _variable(test.argument))
        for one in clause.head:
            self._conclude(one)
        self._add(self._body, self._head)

    def _conclude(self, head: Head) -> None:
        centre = _variable(X)
        match head:
            case Edge(name, source, target) if self._theory.literals.is_literal(target):
                text = self._theory.literals.terms.text_of(target)
                self._head.append(atom(self._at_least(1, Role(name), DataOneOf((text,))), _variable(source)))
            case Member() | Edge():
                self._head.append(atom(symbol(head.predicate), *map(self._term, head.arguments)))
            case Equal(left, right):
                self._head.append(
                    atom(hermit("model.Equality").INSTANCE, self._term(left), self._term(right))
                )
            case Exists(count, role, filler):
                self._head.append(atom(self._at_least(count, role, filler), centre))
            case Limit(count, role, filler):
                self._limit(count, role, filler)

    def _at_least(self, count: int, role: Role, filler: int | DataRange) -> Java:
        if isinstance(filler, int):
            return hermit("model.AtLeastConcept").create(count, _role(role), symbol(Predicate(filler, 1)))
        return hermit("model.AtLeastDataRange").create(count, _role(role), self._range(filler))

    def _limit(self, count: int, role: Role, filler: int | DataRange) -> None:
        if count > _LARGEST_LIMIT:  # the clause has an atom for each pair of successors
            raise ReasoningError(
                f"A maximum cardinality of {count} is over the tableau's limit of {_LARGEST_LIMIT}."
            )
        checkpoint()
        centre, successors = _variable(X), [self._fresh() for _ in range(count + 1)]
        for successor in successors:
            ends = (successor, centre) if role.inverted else (centre, successor)
            self._body.append(atom(symbol(Predicate(role.property, 2)), *ends))
            if not isinstance(filler, int):
                self._unless_in(filler, successor)
            elif filler != THING:
                self._body.append(atom(symbol(Predicate(filler, 1)), successor))
        if not isinstance(filler, int):
            self._head += (
                atom(hermit("model.Equality").INSTANCE, *pair) for pair in combinations(successors, 2)
            )
            return
        if count > 1:  # each set of successors is matched in one order only
            self._body += (
                atom(hermit("model.NodeIDLessEqualThan").INSTANCE, *pair) for pair in pairwise(successors)
            )
            self._body.append(atom(hermit("model.NodeIDsAscendingOrEqual").create(count + 1), *successors))
        equality = hermit("model.AnnotatedEquality").create(count, _role(role), symbol(Predicate(filler, 1)))
        self._head += (atom(equality, *pair, centre) for pair in combinations(successors, 2))

    def _unless_in(self, data_range: DataRange, value: Java) -> None:
        outside = data_complement(data_range)
        self._head += (atom(self._range(one), value) for one in _alternatives(outside))

    def _range(self, data_range: DataRange, *, spelled_out: bool = False) -> Java:
        """A predicate that holds only of values in the range."""
        leaf = data_range.operand if isinstance(data_range, DataNot) else data_range
        if isinstance(leaf, Datatype) and not spelled_out:
            spelled = self._data_ranges.spelled_out(leaf)
            return self._range(spelled if leaf is data_range else data_complement(spelled), spelled_out=True)
        if isinstance(leaf, Datatype | DataOneOf):
            if data_range not in self.leaves:
                found = self._data_ranges.restriction(leaf)
                self.leaves[data_range] = found if leaf is data_range else found.getNegation()
            return self.leaves[data_range]
        if data_range == ANY_VALUE:
            return hermit("model.InternalDatatype").RDFS_LITERAL
        if data_range not in self._defined:
            name = hermit("model.InternalDatatype").create(f"internal:range#{id(self)}-{len(self._defined)}")
            self._defined[data_range] = name
            for part in data_range.operands if isinstance(data_range, DataAnd) else (data_range,):
                ways = [self._range(one, spelled_out=spelled_out) for one in _alternatives(part)]
                self._add([atom(name, _variable(X))], [atom(way, _variable(X)) for way in ways])
        return self._defined[data_range]

    def _term(self, argument: int) -> Java:
        """A constant becomes a variable that only its nominal class can bind."""
        if argument < 0:
            return _variable(argument)
        variable = self._fresh()
        self._body.append(atom(symbol(Predicate(self._theory.normaliser.nominals[argument], 1)), variable))
        return variable

    def _fresh(self) -> Java:
        self._last -= 1
        return _variable(self._last)


def _alternatives(data_range: DataRange) -> tuple[DataRange, ...]:
    return data_range.operands if isinstance(data_range, DataOr) else (data_range,)


@lru_cache(maxsize=1 << 12)
def _variable(number: int) -> Java:
    return hermit("model.Variable").create("X" if number == X else f"Y{-number}")


def _role(role: Role) -> Java:
    named = symbol(Predicate(role.property, 2))
    return named.getInverse() if role.inverted else named
