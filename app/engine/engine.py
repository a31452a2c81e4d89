"""Loads what the settings name, and answers queries over it. Safe to use from several threads."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from app.engine.answer import Answer, Doubt, Exactness, Options
from app.engine.files import Files, Opened
from app.engine.knowledge_bases import KnowledgeBase, KnowledgeBases, Reasoner
from app.engine.remote import RemoteCalls
from app.engine.version import Version
from app.regime.asserted import AssertedGraph
from app.regime.reach import asks_for_direct, names_read
from app.settings import Answers, Entailment, Settings
from app.sparql import Query, QueryError, evaluate, is_monotone
from app.sparql.result import SelectResult
from app.sparql.source import Graph
from planner.interface import Planner
from planner.point_lookups import MOST_ROWS
from planner.record import Record
from planner.registry import planner_named
from planner.rows import row_limit
from reasoning.dataset import Dataset
from reasoning.hermit.jvm import limit_heap
from reasoning.losses import Losses
from reasoning.progress import Progress, silent
from reasoning.session import Spread
from reasoning.tallies import Tally, tally
from reasoning.terms import Terms

_log = logging.getLogger("scops")

_NO_CHOICES = Options()
_NOT_LOADED = Doubt("something that the files import or hold was not loaded")
_NOT_REASONED = Doubt("some axioms or facts were left out of reasoning")
_NO_MODEL = Doubt("no model was built, because of --answers known, so only the known facts were read")
_BLURRED = Doubt("the tableau cannot tell times within one millisecond apart", spoils_rows=True)
_NOT_CHECKED = Doubt("possible facts were not checked, because only known answers were asked for")
_UNPROVED = (
    "No model was built, because of --answers known: consistency is unproved, and answers may lack rows."
)


class Engine:
    def __init__(
        self, data: Sequence[Path] | Callable[[], Dataset], settings: Settings, progress: Progress = silent
    ) -> None:
        """`data` is files and folders, or what reads a store. Raises `LoadError`; does no reasoning yet."""
        started = time.perf_counter()
        self.settings = settings
        if settings.java_megabytes:
            limit_heap(settings.java_megabytes)
        self._warnings: list[str] = []
        self.stale: str | None = None
        """Why the files' latest change is not being served, if it is not."""
        self.files: Files | None = None
        scheduler = None
        if settings.scheduler:
            from reasoning.distribution.scheduler import Scheduler  # Dask is optional, and slow to import

            scheduler = Scheduler(settings.scheduler)
        self._spread = scheduler.settle if scheduler else None
        if callable(data):
            self._opened = Opened(Version.of(data(), settings))
        else:
            self.files = Files(data, settings, scheduler)
            self._opened = self.files.open(progress)
        self._version = self._opened.version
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
        if self._opened.version is not version:
            self._opened = Opened(version)
        for warning in version.dataset.warnings:
            if warning not in known:
                _log.warning(warning)

    def prepare(self, progress: Progress = silent) -> None:
        """Reason over the default graph now, not on first use. Raises `InconsistentError`."""
        self._version.prepare(self.settings, progress)
        self._opened.keep()

    def reload(self) -> None:
        """Read the files again. If that raises, nothing has changed."""
        assert self.files is not None
        opened = self.files.open()
        opened.version.prepare(self.settings)
        opened.keep()
        self._opened = opened
        self.install(opened.version)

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
        source = self.source(options, progress, version)
        source.query = query
        remote = RemoteCalls(self.settings)
        try:
            with row_limit(self.settings.max_rows):
                result = evaluate(query, source, dataset=options.dataset, services=remote)
        finally:
            tally(Tally.FACTS_CHECKED, amount=source.record.effort.facts_checked)
        if source.record.effort.facts_checked:
            self._opened.keep_verdicts()
        unchecked = [_NOT_CHECKED] if source.record.possible_dropped else []
        doubts = tuple(dict.fromkeys([*source.doubts, *unchecked, *remote.doubts]))
        seconds = time.perf_counter() - started
        tally(Tally.QUERIES, exactness := _exactness(query, doubts))
        return Answer(result, source.entailment, exactness, doubts, source.record, seconds)

    def answer_by_shape(self, text: str, base: str, options: Options) -> SelectResult | None:
        """The exact answer to a small query of a shape that `note_shape` has met twice, at once."""
        if options != _NO_CHOICES or (result := self._version.shapes.answer(text, base)) is None:
            return None
        tally(Tally.QUERIES, Exactness.EXACT)
        return result

    def note_shape(self, text: str, base: str, query: Query, answer: Answer) -> None:
        version, settings = self._version, self.settings
        if (
            answer.result.rows > MOST_ROWS
            or settings.max_rows < MOST_ROWS
            or settings.answers is Answers.KNOWN
        ):
            return
        built = version.bases.default.built
        if built and built.session.complete and not built.session.blurs_times and version.dataset.is_whole:
            version.shapes.note(text, base, query, built.regime)

    def source(
        self, options: Options, progress: Progress = silent, version: Version | None = None
    ) -> "_Source":
        """The dataset for one request."""
        settings = self.settings
        entailment = options.entailment or settings.entailment
        if entailment is Entailment.OWL and settings.entailment is Entailment.SIMPLE:
            raise QueryError(
                "entailment=owl is not available, because the server was started with --entailment simple."
            )
        planner = planner_named(options.planner or settings.planner)
        known_only = (options.answers or settings.answers) is Answers.KNOWN
        return _Source(
            version or self._version,
            entailment,
            known_only,
            known_only and settings.answers is Answers.KNOWN,
            planner,
            Record(planner.name),
            progress,
            self._spread,
        )

    def stats(self) -> dict[str, Any]:
        version = self._version
        dataset, default, used = version.dataset, version.bases.default, dict(version.bases.named)
        session = opened.session if (opened := default.opened) else None
        reasoning = dict(session.summary()) if session else {"builder": None}
        return {
            "triples": len(default.triples),
            "terms": len(dataset.terms),
            "entailment": self.settings.entailment,
            "from_cache": self._opened.was_cached,
            "planner": self.settings.planner,
            "complete": dataset.is_whole and (session is None or (session.complete and session.has_model)),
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
                *filter(None, [self.stale]),
                *([_UNPROVED] if session and not session.has_model else []),
                *(warning for base in (default, *used.values()) for warning in base.warnings),
            ],
        }


@dataclass(eq=False)
class _Source:
    """The dataset as one request sees it. It notes what the graphs that were used may lack."""

    version: Version
    entailment: Entailment
    known_only: bool
    needs_no_model: bool
    planner: Planner
    record: Record
    progress: Progress
    spread: Spread | None
    doubts: list[Doubt] = field(default_factory=list)
    query: Query | None = None
    """If it is known, what was left out is a doubt only where it can bear on this query."""

    @property
    def terms(self) -> Terms:
        return self.version.dataset.terms

    def graph_names(self) -> Sequence[int]:
        return list(self.version.dataset.named)

    def graph(self, names: Sequence[int] | None) -> Graph:
        base = self.version.bases.get(names)
        dataset = self.version.dataset
        if not (dataset.complete if self.entailment is Entailment.SIMPLE else dataset.is_whole):
            self.doubts.append(_NOT_LOADED)
        if self.entailment is Entailment.SIMPLE:
            return AssertedGraph(self.terms, base.asserted, self.planner, self.record)
        reasoner = self.reasoner(base)
        if not reasoner.session.has_model:
            self.doubts.append(_NO_MODEL)
        if reasoner.session.blurs_times:
            self.doubts.append(_BLURRED)
        if self.spread:
            reasoner.session.spread_checks(self.spread)
        if not reasoner.session.complete and self._can_lose(reasoner.session.losses):
            self.doubts.append(_NOT_REASONED)
        self.progress("Answering the query")
        return reasoner.regime.graph(self.planner, self.record, known_only=self.known_only)

    def reasoner(self, base: KnowledgeBase) -> Reasoner:
        return (base.known_reasoner if self.needs_no_model else base.reasoner)(self.progress)

    def _can_lose(self, losses: Losses) -> bool:
        names = None if self.query is None else names_read(self.query)
        return names is None or losses.reach(map(self.terms.id_of, names))


def _exactness(query: Query, doubts: Sequence[Doubt]) -> Exactness:
    if not doubts:
        return Exactness.EXACT
    if any(doubt.spoils_rows for doubt in doubts) or not is_monotone(query) or asks_for_direct(query):
        return Exactness.APPROXIMATE
    return Exactness.INCOMPLETE
