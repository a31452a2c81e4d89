"""Sirin and Parsia's query simplification: the same answers from fewer atoms, or for fewer checks.

An atom goes only if those that stay entail it, and they then bind all of its variables. A defined class
gives way only to atoms that, with those that stay, say the same.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from planner.knowledge import Knowledge
from planner.record import Rewrite
from reasoning.atoms import Argument, Atom, FactAtom
from reasoning.deadline import checkpoint
from reasoning.owl.expressions import THING, And, AtLeast, Expression, OneOf, Or, Role
from reasoning.premodel import Predicate


def simplify(atoms: Sequence[Atom], knowledge: Knowledge) -> list[Rewrite]:
    """What to put in place of which atoms."""
    facts = {
        position: atom
        for position, atom in enumerate(atoms)
        # Equality is built in: an axiom that names it as a property says nothing about it.
        if isinstance(atom, FactAtom) and atom.predicate.term != knowledge.premodel.same_as
    }
    if not facts:
        return []
    pattern, rewrites = _Pattern(facts, knowledge), []
    for position, atom in facts.items():
        checkpoint()
        pattern.remove(position)
        if reason := pattern.implies(atom):
            rewrites.append(Rewrite(position, reason))
        else:
            pattern.add(position, atom)
    for position, atom in list(pattern.atoms.items()):
        if atom.predicate.arity == 1 and knowledge.implications.definitions(atom.predicate.term):
            pattern.remove(position)
            parts = pattern.broken_up(atom)
            if parts is not None:
                rewrites.append(Rewrite(position, "definition", parts))
            for number, part in enumerate((atom,) if parts is None else parts):
                pattern.add(position + number * len(atoms), part)
    return rewrites


class _Pattern:
    """The atoms that stay, and what they say of each argument."""

    def __init__(self, atoms: dict[int, FactAtom], knowledge: Knowledge) -> None:
        self._implications, self._statistics = knowledge.implications, knowledge.statistics
        self.atoms: dict[int, FactAtom] = {}
        self._classes: defaultdict[Argument, dict[int, int]] = defaultdict(dict)
        self._edges: defaultdict[Argument, dict[tuple[int, bool], tuple[Role, Argument]]] = defaultdict(dict)
        for position, atom in atoms.items():
            self.add(position, atom)

    def add(self, position: int, atom: FactAtom) -> None:
        self.atoms[position], name = atom, atom.predicate.term
        match atom.arguments:
            case (member,):
                self._classes[member][position] = name
            case (first, second):
                self._edges[first][position, False] = Role(name), second
                self._edges[second][position, True] = Role(name, True), first

    def remove(self, position: int) -> None:
        match self.atoms.pop(position).arguments:
            case (member,):
                del self._classes[member][position]
            case (first, second):
                del self._edges[first][position, False], self._edges[second][position, True]

    def implies(self, atom: FactAtom) -> str | None:
        """The kind of axiom by which it does."""
        if len(atom.arguments) == 1:
            return self._states(atom.predicate.term, atom.arguments[0])
        first, second = atom.arguments
        wanted = Role(atom.predicate.term)
        for role, other in self._edges[second].values():
            if other == first and wanted in self._implications.supers(role.inverse()):
                return "hierarchy"
        return None

    def broken_up(self, atom: FactAtom) -> tuple[FactAtom, ...] | None:
        """The classes in a definition that the pattern leaves open, if they have fewer facts to check."""
        (member,), sizes = atom.arguments, self._statistics.sizes
        for definition in self._implications.definitions(atom.predicate.term):
            rest = [part for part in definition if not self._proves(part, member)]
            if not rest and definition:
                return ()
            parts = [Predicate(part, 1) for part in rest if isinstance(part, int)]
            # A part without stored facts is a built-in class, which no atom can name by this number.
            stored = [size for size in map(sizes, parts) if size.known.facts or size.possible.facts]
            saved = sizes(atom.predicate).possible.facts - sum(size.possible.facts for size in stored)
            if rest and len(stored) == len(rest) and saved > 0:
                return tuple(FactAtom(part, (member,)) for part in parts)
        return None

    def _states(self, expression: Expression, member: Argument) -> str | None:
        about = self._implications.about
        for name in self._classes[member].values():
            if expression in about(name):
                return "hierarchy"
        for role, _ in self._edges[member].values():
            if expression in about(role):
                return "range" if role.inverted else "domain"
        return "range" if any(expression in about(name) for name in self._confined_to(member)) else None

    def _confined_to(self, member: Argument) -> Iterator[int]:
        for role, other in self._edges[member].values():
            for name in self._classes[other].values():
                yield from self._implications.about_successors(name, role.inverse())

    def _proves(self, expression: Expression, member: Argument) -> bool:
        if self._states(expression, member):
            return True
        match expression:
            case And(operands):
                return bool(operands) and all(self._proves(operand, member) for operand in operands)
            case Or(operands):
                return any(self._proves(operand, member) for operand in operands)
            case AtLeast(1, wanted, filler):
                return any(
                    wanted in self._implications.supers(role) and self._fills(filler, other)
                    for role, other in self._edges[member].values()
                )
        return False

    def _fills(self, filler: Expression, successor: Argument) -> bool:
        named = isinstance(filler, OneOf) and successor in filler.individuals
        return named or filler == THING or self._proves(filler, successor)
