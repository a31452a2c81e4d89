"""What a session worked out, as plain data that another process can take over.

Axioms and clauses are not in it. They are cheap to make again, and come out the same.
"""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

from reasoning.builders import Builder, Models
from reasoning.clusters import Clusters
from reasoning.knowledge import Knowledge
from reasoning.logic.clauses import Edge, Exists, Limit, Member
from reasoning.logic.theory import Theory
from reasoning.premodel import Bounds, Predicate, PreModel
from reasoning.rules.closure import Closure
from reasoning.rules.program import Program
from reasoning.rules.structure import Structure
from reasoning.statistics import Statistics


@dataclass(frozen=True, eq=False)
class Snapshot:
    symbols: str
    known: Structure
    suspect: tuple[int, ...]
    parts: tuple[Structure, ...]
    used: tuple[str, ...]
    seconds: float
    bounds: Mapping[Predicate, Bounds | None]
    premodel: PreModel
    statistics: Statistics
    clusters: Clusters

    @staticmethod
    def of(knowledge: Knowledge, premodel: PreModel, statistics: Statistics, clusters: Clusters) -> Snapshot:
        models = knowledge.models
        return Snapshot(
            _symbols(knowledge.theory),
            models.known.structure,
            tuple(sorted(models.known.program.open[clause] for clause in models.known.suspect)),
            tuple(replace(part, shared={}) for part in models.parts),
            tuple(builder.value for builder in models.used),
            models.seconds,
            {**knowledge.bounds, **dict.fromkeys(knowledge.unstored)},
            premodel,
            statistics,
            clusters,
        )

    def fits(self, theory: Theory) -> bool:
        """Whether the helper classes in the facts mean in this theory what they meant then."""
        return self.symbols == _symbols(theory)

    def models(self, theory: Theory) -> Models:
        program = Program(theory.rule_clauses, theory.literals)
        clauses = list(program.open)
        known = Closure(program, self.known, (clauses[place] for place in self.suspect))
        return Models(known, self.parts, tuple(map(Builder, self.used)), self.seconds)


def _symbols(theory: Theory) -> str:
    numbers = []
    for clause in theory.rule_clauses:
        for atom in (*clause.body, *clause.head):
            if isinstance(atom, Member | Edge):
                numbers.append(atom.predicate.term)
            elif isinstance(atom, Exists | Limit) and isinstance(atom.filler, int):
                numbers.append(atom.filler)
    return hashlib.sha256(repr((numbers, theory.normaliser.members)).encode()).hexdigest()
