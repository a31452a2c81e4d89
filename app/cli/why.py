"""`scops why`."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from app.cli.process import finish, start
from app.cli.query import or_example, put
from app.cli.terminal import cited, printable, progress_line
from app.engine import Engine, Options
from app.settings import Settings
from app.sparql import Query
from app.why import reasons
from app.why.bindings import read_flags
from reasoning.deadline import Deadline, under
from reasoning.progress import Progress


def why(files: Sequence[Path], settings: Settings, query: Query, flags: Sequence[str], as_json: bool) -> None:
    paths = or_example(files, settings)
    with progress_line() as progress:
        found = finish(start(lambda: _reasons(paths, settings, query, flags, progress)))
    lines = [json.dumps(found.as_json(), indent=2)] if as_json else _lines(found)
    put(f"{line}\n".encode() for line in lines)


def _reasons(
    paths: Sequence[Path], settings: Settings, query: Query, flags: Sequence[str], progress: Progress
) -> reasons.Reasons:
    engine = Engine(paths, settings, progress)
    bindings = read_flags(flags, {**engine.dataset.prefixes, **query.prefixes}, settings.base)
    engine.prepare(progress)
    with under(Deadline(settings.timeout)):
        return reasons.why(engine, query, bindings, Options(), progress)


def _lines(found: reasons.Reasons) -> Iterator[str]:
    count = len(found.axioms)
    if found.solution:
        yield printable("For " + ", ".join(f"?{name} = {term}" for name, term in found.solution.items()))
    if not found.entailed:
        yield "Not entailed."
    elif count:
        yield f"Entailed by {'this axiom' if count == 1 else f'these {count:,} axioms'}:"
    else:
        yield "Entailed, and it takes no axiom."
    yield from cited(found.axioms)
    yield from found.notes
