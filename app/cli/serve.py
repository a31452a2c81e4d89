"""`scops serve`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from app import example
from app.cli.process import finish, start
from app.cli.terminal import progress_line
from app.engine import Engine
from app.engine.reloading import watch
from app.http.port import Port
from app.settings import Settings, SettingsError
from reasoning.progress import Progress

if TYPE_CHECKING:
    from app.update.writer import Writer


def serve(files: Sequence[Path], settings: Settings) -> None:
    if settings.store and settings.reload:
        raise SettingsError("--reload cannot go with --store: files only seed a store. Leave one out.")
    port = Port(settings.host, settings.port)
    paths = files if files or settings.graph or settings.store else [example.ONTOLOGY]

    def announce(triples: int) -> None:
        url = port.url + settings.prefix
        print(f"Serving {triples:,} triples at {url}/sparql")
        print(f"The workbench is at {url}/")
        if settings.store and settings.update_token:
            print(f"Updates go to {url}/update and {url}/graphs")
        elif settings.store:
            print("The store is read-only. To take updates, give --update-token.")
        if paths is not files:
            print(f"This is the example. Ask it which trees are restless:\n\n{example.curl_line(url)}\n")
        print("Press Ctrl-C to stop.", flush=True)

    if settings.workers > 1:
        from app.cli.workers import supervise

        supervise(paths, settings, port, announce)
    with progress_line() as progress:
        opening = start(lambda: open_engine(paths, settings, progress))
        from app.http.server import run  # the web stack is imported while the data loads

        engine, writer = finish(opening)
    if settings.reload:
        watch(engine)
    listener = port.listen()
    announce(len(engine.bases.default.triples))
    run(engine, listener, writer)


def open_engine(
    paths: Sequence[Path], settings: Settings, progress: Progress
) -> tuple[Engine, "Writer | None"]:
    progress = _with_way_out(progress)
    if settings.store:
        from app.update.writer import Writer

        writer = Writer(settings.store, paths, settings, progress)
        writer.engine.suggest_union()
        return writer.engine, writer
    engine = Engine(paths, settings, progress)
    if settings.update_token:
        engine.warn("The endpoint is read-only, because --update-token needs --store DIR too.")
    engine.suggest_union()
    engine.prepare(progress)
    return engine, None


def _with_way_out(progress: Progress) -> Progress:
    return lambda step: progress(f"{step}; --answers known serves without one" if "a model" in step else step)
