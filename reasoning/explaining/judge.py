"""Says whether some premises contradict a denial.

The rules alone are quick, and right when they find a clash. A thorough verdict also looks for a model, first
by the rules and then with HermiT, and is right both ways.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reasoning.builders import state
from reasoning.deadline import checkpoint
from reasoning.explaining.denials import Denial
from reasoning.explaining.premises import Premises
from reasoning.hermit.abox import Abox
from reasoning.hermit.tableau import Tableau
from reasoning.logic.clauses import EVERYTHING, HUB, IN_GROUP, IS_NAMED, IS_SAME
from reasoning.logic.clausify import clausify
from reasoning.logic.theory import Theory
from reasoning.owl.signature import PropertyKind
from reasoning.premodel import Effort
from reasoning.relation import EMPTY, Relation
from reasoning.rules.closure import Closure
from reasoning.rules.program import Program
from reasoning.rules.saturation import saturate
from reasoning.rules.search import GaveUp, find_model
from reasoning.rules.structure import Clash, Structure
from reasoning.scope import relevant
from reasoning.terms import Ids, Kind

_FEW_FACTS = 2_000
_STEPS_FOR_FEW, _STEPS_FOR_MANY = 1_500, 30_000
"""The search for a model. On few facts HermiT is quick, so it is not worth much effort."""


@dataclass(eq=False)
class _Compiled:
    statements: tuple[int, ...]
    theory: Theory
    tableau: Tableau | None = None

    @cached_property
    def program(self) -> Program:
        return Program(self.theory.rule_clauses, self.theory.literals)


class Judge:
    def __init__(self, premises: Premises, denial: Denial) -> None:
        self._premises, self._denial = premises, denial
        kinds = premises.ontology.signature.properties
        self._data = frozenset(name for name, kind in kinds.items() if kind is PropertyKind.DATA)
        self._last: _Compiled | None = None

    def theory(self, statements: tuple[int, ...]) -> Theory:
        return self._compiled(statements).theory

    def clashes(self, statements: tuple[int, ...], rows: Ids, *, thorough: bool) -> bool:
        compiled = self._compiled(statements)
        known, clash = self._closed(compiled, rows)
        return clash is not None or (
            thorough and not self._has_model(compiled, known, len(rows) <= _FEW_FACTS)
        )

    def trouble(self, statements: tuple[int, ...], rows: Ids) -> Ids | None:
        """Individuals near which the rules clash or find no model; None if they find one."""
        compiled = self._compiled(statements)
        known, nodes = self._closed(compiled, rows)
        if nodes is None:
            nodes = _obstacle(compiled.theory, known, len(rows) <= _FEW_FACTS)
        return None if nodes is None else nodes[nodes < HUB]

    def _closed(self, compiled: _Compiled, rows: Ids) -> tuple[Closure, Ids | None]:
        """The known facts, and the nodes of a clash among them."""
        checkpoint()
        known = Closure(compiled.program, Structure())
        try:
            self._state(known, compiled.theory, rows)
            saturate(known, fresh_depth=1, shift=True)
        except Clash as clash:
            return known, known.structure.with_ancestors(clash.nodes)
        return known, None

    def _compiled(self, statements: tuple[int, ...]) -> _Compiled:
        if self._last is None or self._last.statements != statements:
            stated = self._premises.statements
            axioms = [*(axiom for at in statements for axiom in stated[at].axioms), *self._denial.axioms]
            self._last = _Compiled(statements, clausify(axioms, self._premises.ontology.literals, self._data))
        return self._last

    def _state(self, known: Closure, theory: Theory, rows: Ids) -> None:
        facts = self._premises.facts(rows)
        same, different = (facts.pop(one, EMPTY).keys for one in (IS_SAME, IN_GROUP))
        facts[EVERYTHING] = Relation.of(self._premises.individuals(rows))
        if theory.has_safe_rules:
            terms = self._premises.terms
            mentioned = (members.keys for members in theory.facts.values())
            known_ids = Relation.of_all((facts[EVERYTHING].keys, *mentioned, *map(_ids, theory.groups))).keys
            known_ids = known_ids[known_ids < len(terms)]
            named = known_ids[terms.kinds[known_ids] == Kind.IRI]
            facts[IS_NAMED] = Relation.of_all((named, _ids(self._denial.named)))
        state(known, theory, facts, same, different)

    def _has_model(self, compiled: _Compiled, known: Closure, is_small: bool) -> bool:
        theory, structure, unknown = compiled.theory, known.structure, self._denial.unknown_values
        if not unknown and not (is_small and compiled.tableau) and _obstacle(theory, known, is_small) is None:
            return True
        facts = relevant(theory, structure.named_facts())
        if compiled.tableau is None or theory.closed_in_rules:  # it then has clauses for each individual
            compiled.tableau = Tableau(theory, facts[EVERYTHING])
        assumed = {one: structure.represented(one, keys) for one, keys in unknown.items()}
        return compiled.tableau.satisfiable(theory, Abox(facts), Effort(), assumed=assumed)


def _obstacle(theory: Theory, known: Closure, is_small: bool) -> Ids | None:
    try:
        find_model(theory, known.copy(), steps=_STEPS_FOR_FEW if is_small else _STEPS_FOR_MANY)
    except GaveUp as error:
        return error.nodes
    return None


def _ids(individuals: tuple[int, ...]) -> Ids:
    return np.array(individuals, dtype=np.int64)
