"""What runs on a Dask worker, which keeps a session with its HermiT for each recent version of the data."""

import math
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from reasoning.builders import Builder
from reasoning.caching.image import read_image, write_image
from reasoning.dataset import Triples
from reasoning.deadline import Deadline, StoppedError, holding, under
from reasoning.knowledge import Knowledge
from reasoning.loading import LoadOptions
from reasoning.loading.reading import Parsed, read
from reasoning.loading.sources import Source
from reasoning.logic.clauses import keep_symbols_apart
from reasoning.owl.expressions import Expression
from reasoning.premodel import Effort, Predicate
from reasoning.schema.recent import Recent
from reasoning.session import Session
from reasoning.snapshot import Snapshot
from reasoning.terms import Ids, Mask, Terms


@dataclass(frozen=True, eq=False)
class Shipment:
    terms: Terms
    triples: Triples
    builder: str
    snapshot: Snapshot


@dataclass(frozen=True)
class Job:
    name: str
    version: str
    definitions: tuple[Expression, ...]
    """The class expressions that a query added, if the facts are about one of them."""
    predicate: Predicate | int
    """One of the data's, or a place in `definitions`."""
    seconds: float = math.inf


_sessions: Recent[str, Session] = Recent(2)
_extensions: Recent[tuple[str, tuple[Expression, ...]], tuple[Knowledge, list[Predicate]]] = Recent(8)
_deadlines: Recent[str, Deadline] = Recent(1024)
_opening = threading.Lock()


def packed(session: Session) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "image")
        write_image(
            path, Shipment(session.terms, session.asserted.triples, session.builder.value, session.snapshot())
        )
        return path.read_bytes()


def parse(source: Source, base: str | None) -> Parsed:
    return read(source, LoadOptions(offline=True), base)


def check(shipment: bytes, job: Job, keys: Ids) -> tuple[Mask, int]:
    """Which of the facts are entailed, and how many tableau runs that took."""
    effort = Effort()
    with under(_deadlines.get(job.name) or _deadlines.put(job.name, Deadline(job.seconds))):
        with holding(_opening):
            session = _sessions.get(job.version) or _sessions.put(job.version, _opened(shipment))
        knowledge, predicate = session.knowledge, job.predicate
        if isinstance(predicate, int):
            about = job.version, job.definitions
            defined = _extensions.get(about) or _extensions.put(
                about, session.define(job.definitions, effort)
            )
            knowledge, predicates = defined
            predicate = predicates[predicate]
        keys = knowledge.models.known.structure.represented(predicate, np.array(keys))
        return knowledge.by_definition(predicate, keys, effort), effort.tableau_runs


def stop(name: str) -> None:
    deadline = _deadlines.get(name) or _deadlines.put(name, Deadline())
    deadline.stop(StoppedError("The query has ended."))


def _opened(shipment: bytes) -> Session:
    keep_symbols_apart()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "image")
        path.write_bytes(shipment)
        found = read_image(path, Shipment)
    return Session(found.terms, found.triples, Builder(found.builder), saved=found.snapshot)
