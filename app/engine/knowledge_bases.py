"""The graphs that a query can name, each with the reasoner session that answers for it."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from app.regime.entailed import Regime
from reasoning.asserted import AssertedIndex
from reasoning.builders import Builder
from reasoning.dataset import NO_TRIPLES, Dataset, Triples
from reasoning.deadline import holding
from reasoning.errors import Citation, InconsistentError, ReasoningError
from reasoning.explaining.citations import Citations, Provenance
from reasoning.explaining.short_names import ShortNames
from reasoning.owl.ontology import read_ontology
from reasoning.progress import Progress, silent
from reasoning.session import Session
from reasoning.snapshot import Snapshot

if TYPE_CHECKING:
    from reasoning.explaining.explainer import Explainer

MERGES_KEPT = 8
"""Requests can name exponentially many merges of graphs, so only the latest are kept."""
WARNINGS_LOGGED = 200

_log = logging.getLogger("scops")


@dataclass(frozen=True, eq=False)
class Reasoner:
    session: Session
    regime: Regime


class KnowledgeBase:
    """One graph, or a merge of several. Its index and its session are each built once, on first use."""

    def __init__(
        self,
        dataset: Dataset,
        builder: Builder,
        title: str | None,
        own: Sequence[Triples],
        imported: Sequence[Triples] = (),
    ) -> None:
        """`title` names it in messages; the default graph has none."""
        self._dataset, self._builder, self._title = dataset, builder, title
        self._own, self._imported = own, imported
        self._building = threading.Lock()
        self._inconsistency: tuple[str, tuple[Citation, ...]] | None = None
        self.built: Reasoner | None = None
        self._deriving = threading.Lock()
        self._known: Reasoner | None = None
        """It has the known facts and no model, and stands in until `built` is there."""
        self.saved: Snapshot | None = None
        """From the cache. It spares the reasoning."""
        self._earlier: tuple[Session, Triples] | None = None
        """Until it is built: an earlier session, and the triples that may have come or gone since."""

    def follow(self, old: "KnowledgeBase", touched: Triples) -> None:
        """Before first use, take over what the same graph had worked out in the version before."""
        if "triples" in vars(old) and not len(touched):
            vars(self).update(
                {name: vars(old)[name] for name in ("triples", "asserted") if name in vars(old)}
            )
        elif "triples" in vars(old) and len(self._own) > 1:
            self.triples = _changed(old.triples, self._own, touched)[0]
        # In this order: a query may finish building the old one meanwhile.
        earlier, built = old._earlier, old.built
        if not len(touched) and old._dataset.documents is self._dataset.documents:
            self._earlier, self.built, self._inconsistency = (
                None if built else earlier,
                built,
                old._inconsistency,
            )
            self._known = old._known
        elif built:
            self._earlier = built.session, touched
        elif earlier:
            self._earlier = earlier[0], earlier[1].plus(touched)

    @cached_property
    def triples(self) -> Triples:
        return Triples.merge(self._own)

    @cached_property
    def asserted(self) -> AssertedIndex:
        """What simple entailment matches."""
        if self.built and not self._imported:
            return self.built.session.asserted
        return AssertedIndex(self.triples)

    @cached_property
    def provenance(self) -> Provenance:
        locations = [document.location for document in self._dataset.documents]
        return Provenance([*self._own, *self._imported], locations, self._dataset.prefixes)

    @cached_property
    def short_names(self) -> ShortNames:
        return ShortNames(self._dataset.terms, self._dataset.prefixes)

    @cached_property
    def explainer(self) -> "Explainer":
        from reasoning.explaining.explainer import Explainer

        terms, session = self._dataset.terms, self.built and self.built.session
        triples = session.asserted.triples if session else Triples.merge([self.triples, *self._imported])
        ontology = session.ontology if session else read_ontology(terms, triples)
        return Explainer(terms, triples, ontology, self.provenance)

    @property
    def warnings(self) -> list[str]:
        """Those of its session, once it has one."""
        return self._warnings if (reasoner := self.opened) and reasoner.session.omissions else []

    @property
    def opened(self) -> Reasoner | None:
        """The best that it has so far."""
        known, built = self._known, self.built  # in this order, since `_build` swaps them the other way round
        return built or known

    @cached_property
    def _warnings(self) -> list[str]:
        assert self.opened is not None
        session = self.opened.session
        citations = Citations(session.terms, session.ontology, self.provenance)
        return list(map(self.about, citations.warnings(session.omissions)))

    def reasoner(self, progress: Progress = silent) -> Reasoner:
        """Raises `InconsistentError`, each time that it is asked."""
        if self.built is None:
            with holding(self._building):
                if self.built is None and self._inconsistency is None:
                    self._build(progress)
        if self._inconsistency is not None:
            raise InconsistentError(*self._inconsistency)
        assert self.built is not None
        return self.built

    def known_reasoner(self, progress: Progress = silent) -> Reasoner:
        """One that may lack a model, so as not to wait for it. It finds only the plainest contradictions."""
        if self.saved or self._inconsistency:
            return self.reasoner(progress)
        with holding(self._deriving):
            if reasoner := self.opened:
                return reasoner
            triples = Triples.merge([self.triples, *self._imported])
            try:
                session = Session(self._dataset.terms, triples, self._builder, progress, known_only=True)
            except InconsistentError:
                return self.reasoner(progress)  # meets the same clash, and finds its axioms
            self._known = reasoner = Reasoner(session, Regime(session, self._dataset.documents))
            self._log_warnings()
            return reasoner

    def _build(self, progress: Progress) -> None:
        try:
            session = self._session(progress)
        except InconsistentError as error:
            progress("Looking for the axioms that clash")
            self._inconsistency = self.about(str(error)), self._clash()
            return
        self.built = Reasoner(session, Regime(session, self._dataset.documents))
        earlier, self._earlier = self._earlier, None
        known, self._known = self._known, None
        if not known and not (earlier and len(session.omissions) <= len(earlier[0].omissions)):
            self._log_warnings()  # otherwise the log has them already

    def _log_warnings(self) -> None:
        for warning in self.warnings[:WARNINGS_LOGGED]:
            _log.warning(warning)
        if len(self.warnings) > WARNINGS_LOGGED:
            _log.warning(f"There are {len(self.warnings):,} such warnings in all. /stats lists them.")

    def _session(self, progress: Progress) -> Session:
        parts = [self.triples, *self._imported]
        if self._earlier is None:
            return Session(self._dataset.terms, Triples.merge(parts), self._builder, progress, self.saved)
        session, touched = self._earlier
        triples, added, removed = _changed(session.asserted.triples, parts, touched)
        return session.updated(triples, added, removed) if len(added) or len(removed) else session

    def _clash(self) -> tuple[Citation, ...]:
        try:
            return self.explainer.contradiction()
        except ReasoningError as error:
            _log.warning(f"The axioms that clash were not found: {error}")
            return ()
        finally:
            vars(self).pop("explainer", None)

    def about(self, message: str) -> str:
        return message if self._title is None else f"In {self._title}: {message}"


def _changed(before: Triples, parts: Sequence[Triples], touched: Triples) -> tuple[Triples, Triples, Triples]:
    """The union of the parts, and what it has more and less than the graph before."""
    added, removed = touched.sorted_out(before, *parts)
    return parts[0] if len(parts) == 1 else before.without(removed).plus(added), added, removed


class KnowledgeBases:
    def __init__(self, dataset: Dataset, builder: Builder, union_default_graph: bool) -> None:
        self._dataset, self._builder, self._is_union = dataset, builder, union_default_graph
        self._merges: OrderedDict[frozenset[int], KnowledgeBase] = OrderedDict()
        self._lock = threading.Lock()
        others = [*dataset.named.values(), *dataset.imported.values()] if union_default_graph else []
        self.default = KnowledgeBase(dataset, builder, None, [dataset.default, *others])
        self.named: dict[int, KnowledgeBase] = {}
        """The named graphs that have been used."""

    def changed(self, dataset: Dataset, touched: Mapping[int | None, Triples]) -> "KnowledgeBases":
        """For the next dataset. `touched` has every triple that a graph, None for the default, differs in."""
        moved, before, after = dict(touched), self._dataset.imported, dataset.imported
        for name in before.keys() | after.keys():
            if before.get(name) is not after.get(name):
                found = (moved.get(name), before.get(name), after.get(name))
                moved[name] = Triples.merge(filter(None, found))
        bases = KnowledgeBases(dataset, self._builder, self._is_union)
        in_default = Triples.merge(moved.values()) if self._is_union else moved.get(None, NO_TRIPLES)
        bases.default.follow(self.default, in_default)
        with self._lock:
            used = [*(([name], base) for name, base in self.named.items()), *self._merges.items()]
        for names, base in used:
            if all(name in dataset.named for name in names):
                differing = Triples.merge(moved.get(name, NO_TRIPLES) for name in names)
                bases.get(list(names)).follow(base, differing)
        return bases

    def get(self, names: Sequence[int] | None) -> KnowledgeBase:
        """The merge of some loaded named graphs, or for None the default graph."""
        if names is None:
            return self.default
        key = frozenset(names)
        with self._lock:
            if len(key) == 1:
                if names[0] not in self.named:
                    self.named[names[0]] = self._merge(names[:1])
                return self.named[names[0]]
            if key not in self._merges:
                self._merges[key] = self._merge(sorted(key))
            self._merges.move_to_end(key)
            if len(self._merges) > MERGES_KEPT:
                self._merges.popitem(last=False)
            return self._merges[key]

    def _merge(self, names: Sequence[int]) -> KnowledgeBase:
        dataset = self._dataset
        spelled = ", ".join(map(dataset.terms.text_of, names))
        title = f"the graph {spelled}" if len(names) == 1 else f"the merge of the graphs {spelled}"
        imported = [dataset.imported[name] for name in names if name in dataset.imported]
        return KnowledgeBase(dataset, self._builder, title, [dataset.named[name] for name in names], imported)
