"""`scops check`."""

from collections.abc import Sequence
from pathlib import Path

from app.cli.process import finish, start
from app.cli.terminal import progress_line
from app.engine import Engine
from app.settings import Settings
from reasoning.progress import Progress


def check(files: Sequence[Path], settings: Settings) -> None:
    """Raises `InconsistentError` for the first graph that has no model."""
    with progress_line() as progress:
        verdict = finish(start(lambda: _verdict(files, settings, progress)))
    print(verdict)


def _verdict(files: Sequence[Path], settings: Settings, progress: Progress) -> str:
    engine = Engine(files, settings, progress)
    # A consistent union leaves nothing to check in its parts.
    names = [] if settings.union_default_graph else list(engine.dataset.named)
    bases = [engine.bases.default, *(engine.bases.get([name]) for name in names)]
    sessions = [base.reasoner(progress).session for base in bases]
    size = f"{sum(len(base.triples) for base in bases):,} triples"
    if names:
        size += f" in {len(bases):,} graphs, each on its own"
    if engine.dataset.complete and all(session.complete for session in sessions):
        return f"Consistent: {size}."
    return f"Consistent, apart from what the warnings say was left out: {size}."
