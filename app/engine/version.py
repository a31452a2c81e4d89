"""One state of the data. It never changes, so a query that holds it is not disturbed by the next one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from app.engine.knowledge_bases import KnowledgeBase, KnowledgeBases
from app.engine.shapes import Shapes
from app.settings import Answers, Entailment, Settings
from reasoning.dataset import Dataset, Triples
from reasoning.errors import LoadError
from reasoning.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Version:
    dataset: Dataset
    bases: KnowledgeBases

    @cached_property
    def shapes(self) -> Shapes:
        return Shapes(self.dataset.terms)

    @staticmethod
    def of(dataset: Dataset, settings: Settings) -> "Version":
        """It does no reasoning yet."""
        return Version(dataset, KnowledgeBases(dataset, settings.premodel, settings.union_default_graph))

    def changed(self, dataset: Dataset, touched: Mapping[int | None, Triples]) -> "Version":
        """The next one, whose reasoning will build on this one's. See `KnowledgeBases.changed`."""
        return Version(dataset, self.bases.changed(dataset, touched))

    def prepare(self, settings: Settings, progress: Progress = silent) -> None:
        """Reason over the default graph now, not on first use. Raises `InconsistentError`."""
        if settings.entailment is Entailment.OWL:
            _open(self.bases.default, settings, progress)
        if settings.strict:
            self.require_whole(settings, progress)

    def require_whole(self, settings: Settings, progress: Progress = silent) -> None:
        """Raises `LoadError` if anything in any graph is left out of reasoning."""
        dataset = self.dataset
        faults = [*dataset.untranslated, *([] if dataset.complete else ["An import was not loaded."])]
        if settings.entailment is Entailment.OWL:
            for base in (self.bases.default, *(self.bases.get([name]) for name in dataset.named)):
                _open(base, settings, progress)
                faults += base.warnings
        if faults:
            count = "one warning" if len(faults) == 1 else f"{len(faults):,} warnings, the first of which is"
            raise LoadError(f"--strict refuses the data, because of {count}: {faults[0]}")


def _open(base: KnowledgeBase, settings: Settings, progress: Progress) -> None:
    (base.known_reasoner if settings.answers is Answers.KNOWN else base.reasoner)(progress)
