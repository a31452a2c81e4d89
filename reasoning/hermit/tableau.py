"""HermiT's tableau, kept for the life of a session. It is started by the first run that needs it."""

import threading
import traceback
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property

import numpy as np

from reasoning.deadline import Deadline, checkpoint, current_deadline, holding
from reasoning.errors import ReasoningError
from reasoning.hermit.abox import Abox, Nodes
from reasoning.hermit.data_ranges import DataRanges
from reasoning.hermit.dl_clauses import DlClauses, joins_values, looks_back, symbol
from reasoning.hermit.jvm import Java, hermit, java
from reasoning.hermit.reading import Reading, read
from reasoning.hermit.watchdog import watched
from reasoning.logic.clauses import EVERYTHING, IN_GROUP, Clause, Edge, Exists, Limit, Member
from reasoning.logic.path_markers import path_markers
from reasoning.logic.theory import Theory
from reasoning.owl.expressions import NOTHING, THING, DataRange
from reasoning.premodel import Effort, Predicate
from reasoning.relation import Relation
from reasoning.tallies import Tally, tally
from reasoning.terms import Ids

Facts = Mapping[Predicate, Ids]

_OUT_OF_MEMORY = "HermiT ran out of memory. Ask a narrower question, or raise --java-megabytes."


class TooSlowError(ReasoningError):
    """A run was stopped at the time limit that its caller set."""


class Tableau:
    """Runs take turns: HermiT is not thread-safe."""

    def __init__(self, theory: Theory, individuals: Relation) -> None:
        self._root = theory
        self._individuals = individuals
        self._lock = threading.RLock()
        self._data_ranges = DataRanges()
        self._nodes = Nodes(theory.literals, self._data_ranges)
        self._permanent: DlClauses | None = None
        self._senders: dict[int, int] = {}
        self._looks_back = False
        self._engines: dict[tuple[bool, bool], Java] = {}
        self._current: tuple[Theory, bool, Java, DlClauses | None] | None = None

    def satisfiable(
        self,
        theory: Theory,
        abox: Abox,
        effort: Effort,
        *,
        assumed: Facts | None = None,
        denied: Facts | None = None,
        seconds: float | None = None,
    ) -> bool:
        """Whether some model of `theory`, which is this tableau's or extends it, has these facts."""
        with self._turn():
            effort.tableau_runs += 1
            engine = self._engine(theory, remember=True)
            return self._run(engine, abox, assumed or {}, denied or {}, java("java.util.HashMap")(), seconds)

    def model(
        self,
        theory: Theory,
        abox: Abox,
        effort: Effort,
        assumed: Facts | None = None,
        denied: Facts | None = None,
    ) -> Reading | None:
        """The pre-model of such a run, or None if there is none. What is assumed counts as certain."""
        with self._turn():
            effort.tableau_runs += 1
            engine, placed = self._engine(theory, remember=False), java("java.util.HashMap")()
            if not self._run(engine, abox, assumed or {}, denied or {}, placed):
                return None
            assert self._permanent is not None and self._current is not None
            leaves = self._permanent.leaves | (self._current[3].leaves if self._current[3] else {})
            nodes = {term: node for term, one in self._nodes.items() if (node := placed.get(one)) is not None}
            extra = _predicates(theory.clauses[len(self._root.clauses) :])
            predicates = self._predicates | dict.fromkeys([*abox.facts, *(assumed or ()), *extra])
            predicates.pop(IN_GROUP, None)
            return read(engine, nodes, predicates, leaves, self._values_in)

    def classify(
        self, theory: Theory, abox: Abox, classes: Iterable[int], effort: Effort
    ) -> dict[int, list[int]]:
        """For each class, `THING` and `NOTHING`: those equivalent to it and those directly above it."""
        with self._turn():
            effort.tableau_runs += 1
            clauses = DlClauses(theory, self._data_ranges, [*theory.clauses, *self._markers()])
            positive, negative = abox.atoms(self._nodes)
            positive = java("java.util.LinkedHashSet")(positive)
            positive.addAll(self._nodes.atoms(self._marked(abox)))
            inverses = looks_back(theory.clauses) or bool(self._senders)
            ontology = clauses.ontology(inverses=inverses, facts=(positive, negative) if len(abox) else None)
            engine = _new_engine(ontology, inverses, remember=theory.is_local and not len(abox))
            symbols = {name: symbol(Predicate(name, 1)) for name in (*classes, THING)}
            symbols[NOTHING] = hermit("model.AtomicConcept").NOTHING
            strategy = "Deterministic" if engine.isDeterministic() else "QuasiOrder"
            classification = hermit(f"hierarchy.{strategy}Classification")(
                engine,
                _unheeded(),
                symbols[THING],
                symbols[NOTHING],
                java("java.util.HashSet")(list(symbols.values())),
            )
            with _in_time(engine):
                hierarchy = classification.classify()
            names = {str(found.getIRI()): name for name, found in symbols.items()}
            above: dict[int, list[int]] = {}
            for node in hierarchy.getAllNodes():
                same = [names[str(one.getIRI())] for one in node.getEquivalentElements()]
                parents = [
                    names[str(parent.getRepresentative().getIRI())] for parent in node.getParentNodes()
                ]
                above |= {name: [same[place - 1], *parents] for place, name in enumerate(same)}
            return above

    @cached_property
    def _predicates(self) -> dict[Predicate, None]:
        return dict.fromkeys(_predicates(self._root.clauses))

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """An engine that was stopped or has failed is never used again."""
        with holding(self._lock):
            checkpoint()
            tally(Tally.TABLEAU_RUNS)
            # Looked up beforehand, since a full heap may have no room for that.
            interrupt = java("org.semanticweb.owlapi.reasoner.ReasonerInterruptedException")
            full_heap, failure = java("java.lang.OutOfMemoryError"), java("java.lang.Throwable")
            try:
                yield
            except (failure, MemoryError) as error:
                self._engines.clear()
                self._current = None
                traceback.clear_frames(error.__traceback__)
                if isinstance(error, interrupt):
                    tally(Tally.TABLEAU_INTERRUPTS)
                    checkpoint()  # the request's deadline goes before the run's own limit
                    raise TooSlowError("HermiT was stopped.") from None
                if isinstance(error, full_heap | MemoryError):
                    raise ReasoningError(_OUT_OF_MEMORY) from None
                raise ReasoningError(f"HermiT failed: {error}") from error

    def _markers(self) -> list[Clause]:
        if self._permanent is None:
            self._marker_clauses, self._senders = path_markers(self._root, self._individuals.keys.tolist())
            clauses = [*self._root.clauses, *self._marker_clauses]
            self._permanent = DlClauses(self._root, self._data_ranges, clauses)
            self._looks_back = looks_back(clauses)
        return self._marker_clauses

    def _engine(self, theory: Theory, remember: bool) -> Java:
        """With `remember` it reuses blockers of earlier runs: faster, but it leaves no model to read."""
        remember = remember and theory.is_local
        if self._current is not None and self._current[:2] == (theory, remember):
            return self._current[2]
        self._current = None  # until the engine is wholly set up
        self._markers()
        assert self._permanent is not None
        extra = theory.clauses[len(self._root.clauses) :]
        inverses = self._looks_back or looks_back(extra)
        if theory.invented_values and not self._root.invented_values:  # they were written for constants only
            extra += tuple(clause for clause in self._root.clauses if joins_values(theory, clause))
        if (inverses, remember) not in self._engines:
            ontology = self._permanent.ontology(inverses=inverses, choices=True)
            self._engines[inverses, remember] = _new_engine(ontology, inverses, remember)
        engine = self._engines[inverses, remember]
        engine.clearAdditionalDLOntology()
        added = DlClauses(theory, self._data_ranges, extra) if extra else None
        if added is not None:
            engine.setAdditionalDLOntology(added.ontology(inverses=False))
        self._current = theory, remember, engine, added
        return engine

    def _run(
        self,
        engine: Java,
        abox: Abox,
        assumed: Facts,
        denied: Facts,
        placed: Java,
        seconds: float | None = None,
    ) -> bool:
        assumptions = self._nodes.atoms([*assumed.items(), *self._marked(abox)])
        positive, negative = abox.atoms(self._nodes)
        if not assumptions.isEmpty():
            positive = java("java.util.LinkedHashSet")(positive)
            positive.addAll(assumptions)
        task = hermit("tableau.ReasoningTaskDescription").isABoxSatisfiable()
        denials = self._nodes.atoms(denied.items())
        with _in_time(engine, seconds):
            return bool(
                engine.isSatisfiable(False, False, positive, negative, None, denials, placed, None, task)
            )

    def _marked(self, abox: Abox) -> list[tuple[Predicate, Ids]]:
        present = abox.facts[EVERYTHING].keys.tolist() if self._senders and EVERYTHING in abox.facts else []
        return [
            (Predicate(self._senders[one], 1), np.array([one])) for one in present if one in self._senders
        ]

    def _values_in(self, ranges: list[DataRange], many: int) -> list[int]:
        return [self._root.literals.number(text) for text in self._data_ranges.few_values(ranges, many)]


def _new_engine(ontology: Java, inverses: bool, remember: bool) -> Java:
    checker = hermit(f"blocking.{'PairWise' if inverses else 'Single'}DirectBlockingChecker")()
    cache = hermit("blocking.BlockingSignatureCache")(checker) if remember else None
    strategy = hermit("existentials.CreationOrderStrategy")(
        hermit("blocking.AnywhereBlocking")(checker, cache)
    )
    flag = hermit("tableau.InterruptFlag")(-1)
    return hermit("tableau.Tableau")(flag, None, strategy, True, ontology, None, java("java.util.HashMap")())


def _unheeded() -> Java:
    import jpype

    monitor = hermit("hierarchy.ClassificationProgressMonitor")
    return jpype.JProxy(monitor, dict={"elementClassified": lambda _: None})


def _in_time(engine: Java, seconds: float | None = None) -> AbstractContextManager[None]:
    deadlines = current_deadline(), None if seconds is None else Deadline(seconds)
    return watched(engine, [deadline for deadline in deadlines if deadline])


def _predicates(clauses: Iterable[Clause]) -> Iterator[Predicate]:
    for clause in clauses:
        for atom in (*clause.body, *clause.head):
            if isinstance(atom, Member | Edge):
                yield atom.predicate
            elif isinstance(atom, Exists | Limit):
                yield Predicate(atom.role.property, 2)
                if isinstance(atom.filler, int):
                    yield Predicate(atom.filler, 1)
