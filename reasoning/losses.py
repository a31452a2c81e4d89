"""Which classes and properties can lack facts because of what was left out of reasoning.

Some omissions could only have added facts to a few predicates. Follow the clauses forward from those. If no
clause on the way forbids, equates or counts, then any model stays a model when every predicate reached is
made to hold of everything, and it then meets the omitted axioms too. So no other predicate loses a fact.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from reasoning.logic.clauses import Clause, Edge, Exists, Limit, Member
from reasoning.logic.role_box import reachable
from reasoning.logic.theory import Theory
from reasoning.owl.axioms import Rule, SubPropertyOf
from reasoning.owl.omissions import Omission, fed_by
from reasoning.owl.ontology import Ontology
from reasoning.premodel import Predicate

_ANYTHING = Predicate(-1, 0)


def omissions_of(ontology: Ontology, theory: Theory) -> Iterator[Omission]:
    yield from ontology.omissions
    faults = dict(theory.faults)
    for statement in ontology.statements if faults else ():
        for axiom in statement.axioms:
            match axiom, faults.pop(axiom, None):
                case _, None:
                    pass
                case SubPropertyOf(_, sup), str(cause):
                    fed = frozenset([Predicate(sup.property, 2)])
                    yield Omission(statement.triple, "is applied to known facts only", cause, fed)
                case Rule(_, head), str(cause):
                    yield Omission(statement.triple, "is not wholly applied", cause, fed_by(head))
                case _, str(cause):
                    yield Omission(statement.triple, "sees only the property's direct edges", cause)


class Losses:
    def __init__(self, omissions: Sequence[Omission], theory: Theory) -> None:
        following = _following(theory) if any(one.feeds for one in omissions) else {}
        seeds = [
            predicate
            for one in omissions
            for predicate in ([_ANYTHING] if one.feeds is None else one.feeds)
            if predicate in following or not one.is_matched
        ]
        reached = reachable(None, lambda one: seeds if one is None else following.get(one, ()))
        self._names = frozenset(one.term for one in reached if one is not None)

    def __bool__(self) -> bool:
        return bool(self._names)

    def reach(self, names: Iterable[int | None]) -> bool:
        """Whether a pattern over these classes and properties alone can have lost a solution."""
        return _ANYTHING.term in self._names or not self._names.isdisjoint(names)


def _following(theory: Theory) -> dict[Predicate, list[Predicate]]:
    following: dict[Predicate, list[Predicate]] = defaultdict(list)
    for clause in (*theory.clauses, *theory.irregular, *theory.chains.deriving(theory.chains.closures)):
        for atom in clause.body:
            following[atom.predicate] += _concluded(clause)
        for limit in clause.head:
            if isinstance(limit, Limit):
                following[Predicate(limit.role.property, 2)].append(_ANYTHING)
                if isinstance(limit.filler, int):
                    following[Predicate(limit.filler, 1)].append(_ANYTHING)
    for name, closure in theory.chains.closures.items():
        following[Predicate(closure.property, 2)].append(Predicate(name, 2))
    return dict(following)


def _concluded(clause: Clause) -> list[Predicate]:
    found = [] if clause.head else [_ANYTHING]
    for atom in clause.head:
        match atom:
            case Member() | Edge():
                found.append(atom.predicate)
            case Exists(1, role, int(filler)):
                found += (Predicate(role.property, 2), Predicate(filler, 1))
            case _:
                found.append(_ANYTHING)
    return found
