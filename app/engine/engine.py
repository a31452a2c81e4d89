"""Loads what the settings name, and answers queries over it. Safe to use from several threads."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from app.engine.answer import Answer, Doubt, Exactness, Options
from app.engine.knowledge_bases import KnowledgeBases
from app.engine.remote import RemoteCalls
from app.engine.version import Version
from app.regime.asserted import AssertedGraph
from app.settings import Answers, Entailment, Settings
from app.sparql import Query, QueryError, evaluate, is_monotone
from app.sparql.source import Graph
from planner.interface import Planner
from planner.record import Record
from planner.registry import planner_named
from reasoning.dataset import Dataset
from reasoning.loading import LoadOptions, load
from reasoning.progress import Progress, silent
from reasoning.terms import Terms

_log = logging.getLogger("scops")

_NO_CHOICES = Options()
_NOT_LOADED = Doubt("something that the files import or hold was not loaded")
_NOT_REASONED = Doubt("some axioms or facts were left out of reasoning")
_NOT_CHECKED = Doubt("possible facts were not checked, because only known answers were asked for")


def load_dataset(paths: Sequence[Path], settings: Settings, progress: Progress = silent) -> Dataset:
    """Raises `LoadError`."""
    options = LoadOptions(
        offline=settings.offline,
        ignore_missing_imports=settings.ignore_missing_imports,
        graphs=settings.graph,
        base=settings.base,
    )
    return load(paths, options, progress)


class Engine:
    def __init__(
        self, data: Sequence[Path] | Callable[[], Dataset], settings: Settings, progress: Progress = silent
    ) -> None:
        """`data` is files and folders, or what reads a store. Raises `LoadError`. It does no reasoning yet."""
        started = time.perf_counter()
        self.settings = settings
        self._warnings: list[str] = []
        self._version = Version.of(
            data() if callable(data) else load_dataset(data, settings, progress), settings
        )
        self._load_seconds = time.perf_counter() - started
        for warning in self.dataset.warnings:
            _log.warning(warning)
        if settings.offline and settings.allow_service:
            self.warn("--allow-service has no effect, because --offline forbids connections.")

    @property
    def version(self) -> Version:
        """The current one. Work that must see one state of the data reads this once."""
        return self._version

    @property
    def dataset(self) -> Dataset:
        return self._version.dataset

    @property
    def bases(self) -> KnowledgeBases:
        return self._version.bases

    def install(self, version: Version) -> None:
        """Queries that start from now on see this version. Those under way keep theirs."""
        known, self._version = set(self.dataset.warnings), version
        for warning in version.dataset.warnings:
            if warning not in known:
                _log.warning(warning)

    def prepare(self, progress: Progress = silent) -> None:
        """Reason over the default graph now, not on first use. Raises `InconsistentError`."""
        self._version.prepare(self.settings, progress)

    def warn(self, warning: str) -> None:
        """In the log now, and in the statistics from now on."""
        self._warnings.append(warning)
        _log.warning(warning)

    def suggest_union(self) -> None:
        """Warn if all the data lies where a plain query does not look."""
        if self.dataset.named and not len(self.bases.default.triples):
            self.warn(
                "The default graph is empty: all triples are in named graphs. "
                "Use GRAPH or FROM in queries, or start with --union-default-graph."
            )

    def answer(
        self,
        query: Query,
        options: Options = _NO_CHOICES,
        progress: Progress = silent,
        version: Version | None = None,
    ) -> Answer:
        """Over the current version, unless another is given."""
        started = time.perf_counter()
        settings = self.settings
        entailment = options.entailment or settings.entailment
        if entailment is Entailment.OWL and settings.entailment is Entailment.SIMPLE:
            raise QueryError(
                "entailment=owl is not available, because the server was started with --entailment simple."
            )
        planner = planner_named(options.planner or settings.planner)
        known_only = (options.answers or settings.answers) is Answers.KNOWN
        source = _Source(
            version or self._version, entailment, known_only, planner, Record(planner.name), progress
        )
        remote = RemoteCalls(settings)
        result = evaluate(query, source, dataset=options.dataset, services=remote)
        unchecked = [_NOT_CHECKED] if source.record.possible_dropped else []
        doubts = tuple(dict.fromkeys([*source.doubts, *unchecked, *remote.doubts]))
        seconds = time.perf_counter() - started
        return Answer(result, entailment, _exactness(query, doubts), doubts, source.record, seconds)

    def stats(self) -> dict[str, Any]:
        version = self._version
        dataset, default, used = version.dataset, version.bases.default, dict(version.bases.named)
        reasoning = dict(default.built.session.summary()) if default.built else {"builder": None}
        return {
            "triples": len(default.triples),
            "terms": len(dataset.terms),
            "entailment": self.settings.entailment,
            "planner": self.settings.planner,
            "complete": dataset.complete and (default.built is None or default.built.session.complete),
            **reasoning,
            "seconds": {"load": self._load_seconds, **(reasoning.get("seconds") or {})},
            "named_graphs": [
                {"name": dataset.terms.text_of(name).removeprefix("<").removesuffix(">"), "triples": len(own)}
                for name, own in dataset.named.items()
            ],
            "documents": [
                {"location": each.location, "syntax": each.syntax, "triples": each.triples}
                for each in dataset.documents
            ],
            "warnings": [
                *dataset.warnings,
                *self._warnings,
                *(warning for base in (default, *used.values()) for warning in base.warnings),
            ],
        }


@dataclass(eq=False)
class _Source:
    """The dataset as one request sees it. It notes what the graphs that were used may lack."""

    version: Version
    entailment: Entailment
    known_only: bool
    planner: Planner
    record: Record
    progress: Progress
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def terms(self) -> Terms:
        return self.version.dataset.terms

    def graph_names(self) -> Sequence[int]:
        return list(self.version.dataset.named)

    def graph(self, names: Sequence[int] | None) -> Graph:
        base = self.version.bases.get(names)
        if not self.version.dataset.complete:
            self.doubts.append(_NOT_LOADED)
        if self.entailment is Entailment.SIMPLE:
            return AssertedGraph(self.terms, base.asserted, self.planner, self.record)
        reasoner = base.reasoner(self.progress)
        if not reasoner.session.complete:
            self.doubts.append(_NOT_REASONED)
        self.progress("Answering the query")
        return reasoner.regime.graph(self.planner, self.record, known_only=self.known_only)


def _exactness(query: Query, doubts: Sequence[Doubt]) -> Exactness:
    if not doubts:
        return Exactness.EXACT
    if any(doubt.spoils_rows for doubt in doubts) or not is_monotone(query):
        return Exactness.APPROXIMATE
    return Exactness.INCOMPLETE
