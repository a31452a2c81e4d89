"""`scops export`."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from app.cli.process import finish, start
from app.cli.query import put
from app.cli.terminal import progress_line
from app.engine import Engine
from app.export import Graphs, as_result, dataset_format, write_dataset
from app.results import Format
from app.results.names import formats_named
from app.settings import Answers, Entailment, Settings, SettingsError
from app.sparql import GraphResult, parse_query
from app.sparql.algebra import GraphPattern
from reasoning.dataset import Dataset, Triples
from reasoning.progress import Progress

_log = logging.getLogger("scops")


def export(files: Sequence[Path], settings: Settings, format_name: str | None, entailed: bool) -> None:
    if bool(files or settings.graph) == (settings.store is not None):
        raise SettingsError("Name what to export: either files and folders, or --store DIR.")
    wanted = _format(format_name)
    # These variables are meant for a server, and would make the export less than it says.
    regime = Entailment.OWL if entailed else Entailment.SIMPLE
    settings = settings.model_copy(update={"entailment": regime, "answers": Answers.EXACT})
    with progress_line() as progress:
        graphs, format = finish(start(lambda: _graphs(files, settings, wanted, progress)))
    put(write_dataset(graphs, format))


def _format(name: str | None) -> Format | None:
    found = None if name is None else next((each for each in formats_named(name) if each.for_graphs), None)
    if name is not None and found is None:
        offered = ", ".join(Format.for_form("CONSTRUCT"))
        raise SettingsError(f"--format cannot be {name!r} for export: choose one of {offered}.")
    return found


def _stored(folder: Path) -> Dataset:
    from app.store.imports import Imports
    from app.store.store import read_store

    contents = read_store(folder)
    return Imports(contents.terms).dataset(contents)


def _graphs(
    files: Sequence[Path], settings: Settings, wanted: Format | None, progress: Progress
) -> tuple[Graphs, Format]:
    folder = settings.store
    engine = Engine(files if folder is None else lambda: _stored(folder), settings, progress)
    dataset = engine.dataset
    format = dataset_format(wanted, bool(dataset.named))
    own: dict[str | None, Triples] = {None: dataset.default}
    own.update((dataset.terms.text_of(name), triples) for name, triples in dataset.named.items())
    if settings.entailment is Entailment.SIMPLE:
        return {name: as_result(triples, dataset.terms) for name, triples in own.items()}, format
    engine.prepare(progress)
    return _entailed(engine, list(own), progress), format


def _entailed(engine: Engine, names: Sequence[str | None], progress: Progress) -> Graphs:
    everything, graphs, doubts = parse_query("CONSTRUCT WHERE { ?s ?p ?o }"), {}, {}
    for name in names:
        pattern = everything.pattern if name is None else GraphPattern(name, everything.pattern)
        answer = engine.answer(replace(everything, pattern=pattern), progress=progress)
        assert isinstance(answer.result, GraphResult)
        graphs[name] = answer.result
        doubts.update(dict.fromkeys(doubt.reason for doubt in answer.doubts))
    if doubts:
        _log.warning(f"The export is incomplete: facts may be missing ({'; '.join(doubts)}).")
    return graphs
