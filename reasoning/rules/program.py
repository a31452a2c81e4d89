"""Clauses indexed by the predicates that they read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from reasoning.datatypes.literals import Literals
from reasoning.logic.clauses import Clause, Edge, Exists, Limit, Member
from reasoning.logic.role_box import reachable
from reasoning.premodel import Predicate
from reasoning.relation import Relation
from reasoning.rules.narrow_paths import Walk, walk_of

Regrets = dict[tuple[Clause, int], Relation]
"""For one of a clause's choices: the individuals for which it has led to a dead end. It only steers."""


class Program:
    def __init__(self, clauses: Sequence[Clause], literals: Literals, base: Program | None = None) -> None:
        self.literals = literals
        self.own = clauses
        self.open: dict[Clause, int] = dict(base.open) if base else {}
        """The clauses that need a choice, a witness or a count, each with its place in the input."""
        self.readers: dict[Predicate, list[tuple[Clause, int]]] = dict(base.readers) if base else {}
        """The Datalog clauses that read a predicate, each with the place in its body."""
        self.watchers: dict[Predicate, list[Clause]] = dict(base.watchers) if base else {}
        """The open clauses that a new fact of a predicate can violate."""
        self.regrets: Regrets = dict(base.regrets) if base else {}
        self.walks: dict[Predicate, Walk] = dict(base.walks) if base else {}
        self._supers: dict[int, list[int]] = dict(base._supers) if base else {}
        self._forbidding: dict[int, list[tuple[Clause, int]]] = {}
        readers, watchers = defaultdict(list), defaultdict(list)
        for clause in clauses:
            if clause.is_datalog:
                for position, atom in enumerate(clause.body):
                    readers[atom.predicate].append((clause, position))
                self._note_hierarchy(clause)
                if (walk := walk_of(clause)) and isinstance(clause.head[0], Member | Edge):
                    self.walks[clause.head[0].predicate] = walk
            else:
                self.open[clause] = len(self.open)
                for predicate in _watched(clause):
                    watchers[predicate].append(clause)
        self.readers |= {
            predicate: [*self.readers.get(predicate, ()), *new] for predicate, new in readers.items()
        }
        self.watchers |= {
            predicate: [*self.watchers.get(predicate, ()), *new] for predicate, new in watchers.items()
        }
        self.ranks: dict[Predicate, int] = base.ranks if base else self._ranked()
        """An order in which, cycles aside, a predicate comes after those that it is derived from."""

    def forbidding(self, concept: int) -> list[tuple[Clause, int]]:
        """The clauses with no head that read this class or one above it, each with the place in its body."""
        if concept not in self._forbidding:
            supers = reachable(concept, lambda one: self._supers.get(one, ()))
            readers = (reader for one in supers for reader in self.readers.get(Predicate(one, 1), ()))
            self._forbidding[concept] = [
                (clause, position) for clause, position in readers if not clause.head
            ]
        return self._forbidding[concept]

    def _note_hierarchy(self, clause: Clause) -> None:
        match clause.body, clause.head:
            case (Member(sub, _),), (Member(sup, _),):
                self._supers[sub] = [*self._supers.get(sub, ()), sup]

    def _ranked(self) -> dict[Predicate, int]:
        def derived(predicate: Predicate) -> Iterable[Predicate]:
            heads = (atom for clause, _ in self.readers.get(predicate, ()) for atom in clause.head)
            return (atom.predicate for atom in heads if isinstance(atom, Member | Edge))

        finished: list[Predicate] = []
        seen = set()
        for root in self.readers:
            stack = [] if root in seen else [(root, iter(derived(root)))]
            seen.add(root)
            while stack:
                following = next((one for one in stack[-1][1] if one not in seen), None)
                if following is None:
                    finished.append(stack.pop()[0])
                else:
                    seen.add(following)
                    stack.append((following, iter(derived(following))))
        return {predicate: rank for rank, predicate in enumerate(reversed(finished))}


def _watched(clause: Clause) -> set[Predicate]:
    watched = {atom.predicate for atom in clause.body}
    for atom in clause.head:
        # A count can rise past a limit, and fall short again when successors are merged.
        if isinstance(atom, Limit) or (isinstance(atom, Exists) and atom.count > 1):
            watched.add(Predicate(atom.role.property, 2))
            if isinstance(atom.filler, int):
                watched.add(Predicate(atom.filler, 1))
    return watched
