"""What the graph says and the reasoner does not use."""

from dataclasses import dataclass

from reasoning.owl.axioms import ClassTest, MainTriple, PropertyTest, RuleAtom
from reasoning.owl.expressions import NOTHING, THING
from reasoning.premodel import Predicate

WHOLLY = "is left out of reasoning"
PARTLY = "is partly left out of reasoning"
HARMLESS = frozenset[Predicate]()


@dataclass(frozen=True)
class Omission:
    triple: MainTriple
    outcome: str
    cause: str
    """A clause with no full stop. Its terms are spelled in full."""
    feeds: frozenset[Predicate] | None = None
    """The classes and properties that it could only have added facts to; None if it could do anything."""
    alike: int = 0
    """How many more triples it stands for."""
    is_matched: bool = False
    """Whether patterns match the triple all the same, so that only its consequences are lost."""


def fed_by(head: tuple[RuleAtom, ...]) -> frozenset[Predicate] | None:
    """What a rule with this head feeds."""
    found = set()
    for atom in head:
        match atom:
            case ClassTest(int(name)) if name != NOTHING:
                found |= set() if name == THING else {Predicate(name, 1)}
            case PropertyTest(role):
                found.add(Predicate(role.property, 2))
            case _:
                return None
    return frozenset(found) if head else None
