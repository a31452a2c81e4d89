"""All the pairs of non-simple properties in one structure: stored where they fit, else derived on demand."""

from weakref import WeakKeyDictionary

from reasoning.logic.theory import Theory
from reasoning.owl.expressions import Role
from reasoning.premodel import Effort, Predicate
from reasoning.relation import Relation, pack
from reasoning.rules.closure import Closure
from reasoning.rules.magic_sets import rewrite
from reasoning.rules.matching import OverBudget
from reasoning.rules.program import Program
from reasoning.rules.structure import Structure
from reasoning.terms import Ids

STORED_PAIRS = 1_000_000
STORED_PER_EDGE = 8
"""A closure is stored if it has no more pairs than the larger of these two allows."""

_Magic = tuple[Program, Predicate, Predicate]
_programs: WeakKeyDictionary[Theory, dict[Role, _Magic]] = WeakKeyDictionary()
"""Weak, so that no data is kept alive once an update has replaced it."""


class Closures:
    def __init__(self, theory: Theory, structure: Structure) -> None:
        self._theory = theory
        self._structure = structure
        self._stored = structure
        self._too_large: set[Predicate] = set()

    def stored(self, name: int) -> Relation | None:
        """None if it is too large."""
        closure = self._theory.chains.closures[name]
        goal = Predicate(closure.property, 2)
        if goal not in self._stored.facts or self._stored[goal] is self._structure[goal]:
            rules = self._theory.chains.deriving([name])
            read = {atom.predicate for rule in rules for atom in rule.body}
            if goal in self._too_large or read & self._too_large:
                return None
            run = Closure(Program(rules, self._theory.literals), self._stored.copy())
            run.most_facts = max(
                STORED_PAIRS, STORED_PER_EDGE * sum(len(self._structure[one]) for one in read)
            )
            try:
                run.adopt(rules)
                run.run()
            except OverBudget:
                self._too_large.add(goal)
                return None
            self._stored = run.structure
        return self._stored[goal].inverse if closure.inverted else self._stored[goal]

    def derived(self, role: Role, sources: Ids, effort: Effort, most: int | None = None) -> Relation:
        """The pairs that start at these distinct, sorted nodes. Past `most` facts it raises `OverBudget`."""
        program, goal, magic = _magic_program(self._theory, role)
        run = Closure(program, self._structure.copy())
        run.most_facts = most
        run.add(magic, sources)
        run.run()
        effort.facts_derived += run.structure.size() - self._structure.size()
        which, targets = run.structure[goal].successors(sources)
        return Relation(pack(sources[which], targets))


def _magic_program(theory: Theory, role: Role) -> _Magic:
    programs = _programs.setdefault(theory.root, {})
    if role not in programs:
        goal, rules = theory.chains.from_source(role)
        rewriting = rewrite(rules)
        program = Program(rewriting.clauses, theory.literals)
        programs[role] = program, Predicate(goal.property, 2), Predicate(rewriting.magic[goal], 1)
    return programs[role]
