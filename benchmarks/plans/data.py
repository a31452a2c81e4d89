"""The public data sets, each loaded once, and their queries as atoms."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from app.engine import Answer, Engine
from app.settings import read_settings
from app.sparql import parse_query
from planner.knowledge import Knowledge
from planner.survey import largest_part
from reasoning.atoms import Atom
from reasoning.builders import Builder
from reasoning.errors import LoadError

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


@dataclass(frozen=True, eq=False)
class Pattern:
    name: str
    written: Sequence[Atom]
    simplified: Sequence[Atom]
    knowledge: Knowledge


@dataclass(frozen=True, eq=False)
class DataSet:
    engine: Engine
    queries: Path

    def answer(self, query: str) -> Answer:
        return self.engine.answer(parse_query(query, self.queries.as_uri()))

    def pattern(self, name: str, query: str) -> Pattern:
        (ran,) = self.answer(query).record.patterns
        assert ran.knowledge is not None
        return Pattern(name, largest_part(ran, False), largest_part(ran, True), ran.knowledge)

    def own_patterns(self) -> list[Pattern]:
        paths = sorted(self.queries.glob("*.rq"))
        return [self.pattern(path.stem, path.read_text(encoding="utf-8")) for path in paths]


@cache
def data_set(name: str, builder: Builder = Builder.AUTO) -> DataSet:
    try:
        entry = json.loads((DATA / "datasets.json").read_text(encoding="utf-8"))[name]
    except OSError as error:
        raise LoadError(f"The public data cannot be read from {DATA}: {error.strerror}.") from None
    engine = Engine(
        [DATA / path for path in entry["load"]], read_settings({"offline": True, "premodel": builder})
    )
    engine.prepare()
    return DataSet(engine, DATA / entry["queries"])
