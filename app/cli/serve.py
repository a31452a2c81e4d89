"""`scops serve`."""

from collections.abc import Sequence
from pathlib import Path

from app import example
from app.cli.process import finish, start
from app.cli.terminal import progress_line
from app.engine import Engine
from app.engine.reloading import watch
from app.http.port import Port
from app.settings import Settings
from reasoning.progress import Progress


def serve(files: Sequence[Path], settings: Settings) -> None:
    port = Port(settings.host, settings.port)
    paths = files if files or settings.graph else [example.ONTOLOGY]
    with progress_line() as progress:
        opening = start(lambda: _open(paths, settings, progress))
        from app.http.server import run  # the web stack is imported while the data loads

        engine = finish(opening)
    if settings.reload:
        watch(engine)
    listener = port.listen()
    url = port.url + settings.prefix
    print(f"Serving {len(engine.bases.default.triples):,} triples at {url}/sparql")
    if paths is not files:
        print(f"This is the example. Ask it which trees are restless:\n\n{example.curl_line(url)}\n")
    print("Press Ctrl-C to stop.", flush=True)
    run(engine, listener)


def _open(paths: Sequence[Path], settings: Settings, progress: Progress) -> Engine:
    engine = Engine(paths, settings, progress)
    engine.suggest_union()
    engine.prepare(progress)
    return engine
