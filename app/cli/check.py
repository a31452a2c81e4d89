"""`scops check`."""

from collections.abc import Iterator, Sequence
from itertools import compress
from pathlib import Path

from app.cli.process import finish, start
from app.cli.query import put
from app.cli.terminal import cited, printable, progress_line
from app.engine import Engine
from app.engine.knowledge_bases import KnowledgeBase
from app.settings import Settings
from reasoning.owl.axioms import SubClassOf
from reasoning.owl.expressions import NOTHING
from reasoning.progress import Progress
from reasoning.schema.inquiry import Inquiry

MOST_EXPLAINED = 25


def check(files: Sequence[Path], settings: Settings) -> None:
    """Raises `InconsistentError` for the first graph that has no model."""
    with progress_line() as progress:
        lines = finish(start(lambda: list(_report(files, settings, progress))))
    put(f"{line}\n".encode() for line in lines)


def _report(files: Sequence[Path], settings: Settings, progress: Progress) -> Iterator[str]:
    engine = Engine(files, settings, progress)
    # A consistent union leaves nothing to check in its parts.
    names = [] if settings.union_default_graph else list(engine.dataset.named)
    bases = [engine.bases.default, *(engine.bases.get([name]) for name in names)]
    sessions = [base.reasoner(progress).session for base in bases]
    if settings.strict:
        engine.version.require_whole(settings, progress)
    size = f"{sum(len(base.triples) for base in bases):,} triples"
    if names:
        size += f" in {len(bases):,} graphs, each on its own"
    if engine.dataset.is_whole and all(session.complete for session in sessions):
        yield f"Consistent: {size}."
    else:
        yield f"Consistent, apart from what the warnings say was left out: {size}."
    progress("Looking for unsatisfiable classes")
    for base in bases:
        yield from _unsatisfiable(base)


def _unsatisfiable(base: KnowledgeBase) -> Iterator[str]:
    context = base.reasoner().regime.context
    if context.prover.told.has_point_model:
        return
    from reasoning.explaining.explainer import Goal

    claims = {name: SubClassOf(name, NOTHING) for name in sorted(context.session.ontology.classes)}
    empty = compress(claims, context.prover.decide(list(claims.values()), Inquiry()))
    named = {base.short_names(context.session.terms.text_of(name)): claims[name] for name in empty}
    for place, name in enumerate(sorted(named)):
        heading = printable(base.about(f"{name} is unsatisfiable"))
        if place < MOST_EXPLAINED:
            yield from ("", f"{heading}, because of:")
            yield from cited(base.explainer.explain([Goal((named[name],))]).axioms)
        else:
            yield f"{heading} too."
