"""What one request chooses, and what it gets back."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from app.settings import Answers, Entailment
from app.sparql import DatasetClause, Result
from planner.record import Record


@dataclass(frozen=True)
class Options:
    """Whatever is None is left to the settings, or for the dataset to the query."""

    planner: str | None = None
    entailment: Entailment | None = None
    answers: Answers | None = None
    dataset: DatasetClause | None = None


class Exactness(StrEnum):
    EXACT = "exact"
    INCOMPLETE = "incomplete"
    """Every row is right, but rows may be missing."""
    APPROXIMATE = "approximate"
    """Rows may be wrong too."""


@dataclass(frozen=True)
class Doubt:
    """A reason why an answer may not be exact."""

    reason: str
    spoils_rows: bool = False
    """Whether it can make rows wrong even in a monotone query."""


@dataclass(frozen=True, eq=False)
class Answer:
    result: Result
    entailment: Entailment
    exactness: Exactness
    doubts: tuple[Doubt, ...]
    record: Record
    seconds: float

    def explanation(self) -> dict[str, Any]:
        return {
            "rows": self.result.rows,
            "entailment": self.entailment,
            "answers": self.exactness,
            "doubts": [doubt.reason for doubt in self.doubts],
            "seconds": round(self.seconds, 6),
            **self.record.as_json(),
        }
