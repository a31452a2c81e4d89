"""One state of the data. It never changes, so a query that holds it is not disturbed by the next one."""

from dataclasses import dataclass

from app.engine.knowledge_bases import KnowledgeBases
from app.settings import Entailment, Settings
from reasoning.dataset import Dataset
from reasoning.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Version:
    dataset: Dataset
    bases: KnowledgeBases

    @staticmethod
    def of(dataset: Dataset, settings: Settings) -> "Version":
        """It does no reasoning yet."""
        return Version(dataset, KnowledgeBases(dataset, settings.premodel, settings.union_default_graph))

    def prepare(self, settings: Settings, progress: Progress = silent) -> None:
        """Reason over the default graph now, not on first use. Raises `InconsistentError`."""
        if settings.entailment is Entailment.OWL:
            self.bases.default.reasoner(progress)
