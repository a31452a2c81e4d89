"""The data sets, each in the forms that the contestants read, with their queries and right answers."""

import gzip
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from benchmarks.peers.formats import write_n_triples, write_owl_xml
from benchmarks.plans.data import DATA
from reasoning.loading import LoadOptions, load

Rows = Counter[tuple[str, ...]]

_NUMBER = re.compile(r"(?<=University)\d+")
_SHIFT = 1000
"""The generator numbers universities below this."""


class WrongAnswerError(Exception):
    pass


@dataclass(eq=False)
class Workload:
    """`lubm5x10` is `lubm5` ten times over, with the universities' numbers shifted in each copy."""

    name: str
    folder: Path

    def __post_init__(self) -> None:
        source, _, copies = self.name.partition("x")
        self._copies = int(copies or 1)
        self._entry = json.loads((DATA / "datasets.json").read_text(encoding="utf-8"))[source]
        self.files = [DATA / path for path in self._entry["load"]]

    @cached_property
    def queries(self) -> Mapping[str, str]:
        folder = DATA / self._entry["queries"]
        return {name: (folder / f"{name}.rq").read_text(encoding="utf-8") for name in self._published}

    @cached_property
    def answers(self) -> Mapping[str, Rows]:
        """Copies share no individual, so a query that names no university has each copy's rows."""
        found = {}
        for name, rows in self._published.items():
            copies = 1 if _NUMBER.search(self.queries[name]) else self._copies
            found[name] = Counter(
                tuple(_shifted(cell, copy) for cell in row) for copy in range(copies) for row in rows
            )
        return found

    def wrong(self, answers: Mapping[str, Rows]) -> list[str]:
        return [name for name, rows in self.answers.items() if answers.get(name) != rows]

    @cached_property
    def n_triples(self) -> Path:
        path = self.folder / f"{self.name}.nt"
        if not path.exists():
            dataset = load(self.files, LoadOptions(offline=True))
            write_n_triples(self._copied(dataset.terms.texts), dataset.default, path)
        return path

    @cached_property
    def owl_xml(self) -> Path:
        path = self.folder / f"{self.name}.owl.xml"
        if not path.exists():
            dataset = load(self.files, LoadOptions(offline=True))
            write_owl_xml(self._copied(dataset.terms.texts), dataset, path)
        return path

    @cached_property
    def triples(self) -> int:
        with self.n_triples.open("rb") as lines:
            return sum(block.count(b"\n") for block in iter(lambda: lines.read(1 << 24), b""))

    @cached_property
    def _published(self) -> Mapping[str, list[list[str]]]:
        answers: Mapping[str, list[list[str]]] = json.loads(
            gzip.decompress((DATA / self._entry["answers"]).read_bytes())
        )
        return answers

    def _copied(self, texts: pl.Series) -> Iterator[pl.Series]:
        yield texts
        for copy in range(1, self._copies):
            yield pl.Series([_shifted(text, copy) for text in texts])


def _shifted(text: str, copy: int) -> str:
    return _NUMBER.sub(lambda number: str(int(number[0]) + copy * _SHIFT), text) if copy else text
