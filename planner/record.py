"""The record of a run: what each step was expected to give, what it gave, and what it took."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from planner.knowledge import Knowledge
from planner.methods import Join
from reasoning.atoms import Atom, FactAtom, TripleAtom, spell
from reasoning.premodel import Effort
from reasoning.terms import Terms


@dataclass(eq=False, slots=True)
class StepRecord:
    """One atom's share of a run. A check counts for the atom whose fact it is, however late it is made."""

    position: int
    """The atom's place in the pattern as written, from 0."""
    join: Join = Join.INDEX
    estimated_rows: float = 0.0
    """The rows that came in, times the estimate for one row."""
    rows: int = 0
    """The rows that went on, those that still rest on a possible fact included."""
    facts_checked: int = 0
    tableau_runs: int = 0
    seconds: float = 0.0


@dataclass(frozen=True)
class Rewrite:
    """An atom that simplification dropped, or replaced by its `parts`."""

    position: int
    by: str
    """The kind of axiom: domain, range, hierarchy or definition."""
    parts: tuple[FactAtom, ...] = ()


@dataclass(eq=False)
class PatternRecord:
    atoms: Sequence[Atom]
    """As written, and then the parts of any that simplification broke up."""
    terms: Terms
    steps: list[StepRecord] = field(default_factory=list)
    """In the order chosen. Atoms after a step that left no rows never run, and have none."""
    planning_seconds: float = 0.0
    rewrites: Sequence[Rewrite] = ()
    knowledge: Knowledge | None = None
    """What it ran against."""

    @property
    def written(self) -> range:
        """The positions of the atoms as written."""
        return range(len(self.atoms) - sum(len(rewrite.parts) for rewrite in self.rewrites))

    @property
    def running(self) -> list[int]:
        """The positions of the atoms that simplification left or made."""
        gone = {rewrite.position for rewrite in self.rewrites}
        return [position for position in range(len(self.atoms)) if position not in gone]

    def rewrite(self, rewrites: Sequence[Rewrite]) -> None:
        self.rewrites = rewrites
        self.atoms = (*self.atoms, *(part for rewrite in rewrites for part in rewrite.parts))

    def text(self, position: int) -> str:
        return self.spell(self.atoms[position])

    def spell(self, atom: Atom) -> str:
        match atom:
            case FactAtom(predicate, arguments):
                name, *spelled = (spell(one, self.terms) for one in (predicate.term, *arguments))
                return f"{name}({', '.join(spelled)})"
            case TripleAtom():
                return " ".join(spell(one, self.terms) for one in (atom.subject, atom.predicate, atom.object))
        return atom.text

    def as_json(self) -> dict[str, Any]:
        return {
            "written": [self.text(position) for position in self.written],
            "simplified": [
                {"atom": self.text(each.position), "by": each.by, "into": list(map(self.spell, each.parts))}
                for each in self.rewrites
            ],
            "chosen": [self.text(step.position) for step in self.steps],
        }


@dataclass(eq=False)
class Record:
    """One request's record, over all of its patterns."""

    planner: str = ""
    """Set by each run. Give it beforehand if the request may hold no pattern."""
    patterns: list[PatternRecord] = field(default_factory=list)
    effort: Effort = field(default_factory=Effort)
    possible_dropped: bool = False
    """Whether a row was left out for resting on an unchecked fact, so that answers may be missing."""
    readings: dict[tuple[str, str], None] = field(default_factory=dict)
    """Each triple pattern with what the regime read it as, once and in order."""

    def as_json(self) -> dict[str, Any]:
        steps, patterns = [], []
        for number, pattern in enumerate(self.patterns):
            patterns.append(pattern.as_json())
            steps += [
                {
                    "pattern": number,
                    "position": step.position,
                    "atom": pattern.text(step.position),
                    "join": step.join.value,
                    "estimated_rows": round(step.estimated_rows, 2),
                    "rows": step.rows,
                    "facts_checked": step.facts_checked,
                    "tableau_runs": step.tableau_runs,
                    "seconds": round(step.seconds, 6),
                }
                for step in pattern.steps
            ]
        return {
            "planner": self.planner,
            "patterns": patterns,
            "steps": steps,
            "facts_checked": self.effort.facts_checked,
            "tableau_runs": self.effort.tableau_runs,
            "facts_derived": self.effort.facts_derived,
            "possible_dropped": self.possible_dropped,
            "readings": [{"triple": triple, "read_as": reading} for triple, reading in self.readings],
            "planning_seconds": round(sum(pattern.planning_seconds for pattern in self.patterns), 6),
        }


class Charge:
    """Charges a step with the time and the reasoning that a `with` block takes."""

    __slots__ = ("_before", "_effort", "_step")

    def __init__(self, step: StepRecord, effort: Effort) -> None:
        self._step, self._effort = step, effort

    def __enter__(self) -> None:
        self._before = time.perf_counter(), self._effort.facts_checked, self._effort.tableau_runs

    def __exit__(self, *_: object) -> None:
        started, facts_checked, tableau_runs = self._before
        self._step.seconds += time.perf_counter() - started
        self._step.facts_checked += self._effort.facts_checked - facts_checked
        self._step.tableau_runs += self._effort.tableau_runs - tableau_runs
