"""`scops query`."""

import json
import logging
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from app import example
from app.cli.process import finish, start
from app.cli.terminal import printable, progress_line
from app.engine import Answer, Engine, Exactness
from app.results import Format, write
from app.results.names import formats_named
from app.settings import Settings, SettingsError
from app.sparql import Query, QuerySyntaxError, parse_query
from reasoning.deadline import Deadline, under
from reasoning.errors import LoadError, ScopsError
from reasoning.loading.text import decode
from reasoning.progress import Progress

_log = logging.getLogger("scops")
_READER_LEFT = 141  # what a shell reports for a program that SIGPIPE ended
_CAUTIONS = {
    Exactness.INCOMPLETE: "The answer is incomplete: rows may be missing",
    Exactness.APPROXIMATE: "The answer is approximate: rows may be missing or wrong",
}


def read_query(text: str | None, file: str | None, base: str | None) -> Query:
    if text is not None and file is None:
        place, data, folder = "The query", os.fsencode(text), Path.cwd()
    elif text is None and file == "-":
        place, data, folder = "Standard input", sys.stdin.buffer.read(), Path.cwd()
    elif text is None and file is not None:
        place, data, folder = file, _read(file), Path(file).resolve().parent
    else:
        raise SettingsError("Give one query: either -q TEXT or -f FILE.")
    try:
        return parse_query(decode(data, place), base or folder.as_uri().removesuffix("/") + "/")
    except QuerySyntaxError as error:
        raise LoadError(f"{place}, line {error.line}, column {error.column}: {error.reason}") from None


def query(
    files: Sequence[Path], settings: Settings, query: Query, format_name: str | None, explain: bool
) -> None:
    format = None if explain else _format(format_name, query.form)
    as_json = explain and is_json(format_name, "--explain")
    paths = or_example(files, settings)
    with progress_line() as progress:
        engine, answer = finish(start(lambda: _answer(paths, settings, query, progress)))
    if as_json:
        put([json.dumps(answer.explanation(), indent=2).encode(), b"\n"])
    elif explain:
        from app.cli.plan_tree import plan_tree

        put(f"{line}\n".encode() for line in plan_tree(answer, {**engine.dataset.prefixes, **query.prefixes}))
    elif format is None:
        from app.cli.table import table

        put(f"{line}\n".encode() for line in table(answer.result, engine.dataset.prefixes))
    else:
        put(write(answer.result, format))
    if answer.doubts:
        _log.warning(f"{_CAUTIONS[answer.exactness]} ({'; '.join(doubt.reason for doubt in answer.doubts)}).")


def or_example(files: Sequence[Path], settings: Settings) -> Sequence[Path]:
    if files or settings.graph:
        return files
    _log.warning("No files were named, so the query goes to the example.")
    return [example.ONTOLOGY]


def is_json(format_name: str | None, report: str) -> bool:
    """For a report, which is either a table or JSON."""
    if format_name is not None and format_name.lower() not in ("table", "json"):
        raise SettingsError(f"--format cannot be {format_name!r} for {report}: choose one of table, json.")
    return format_name is not None and format_name.lower() == "json"


def _read(file: str) -> bytes:
    try:
        return Path(file).read_bytes()
    except OSError as error:
        raise LoadError(f"{file}: the query cannot be read: {error.strerror}.") from None


def _format(name: str | None, form: str) -> Format | None:
    """None stands for the table."""
    offered = Format.for_form(form)
    if name is None:
        return offered[0] if offered[0].for_graphs else None
    if name.lower() == "table":
        return None
    for format in formats_named(name):
        if format in offered:
            return format
    raise SettingsError(f"--format cannot be {name!r} for {form}: choose one of table, {', '.join(offered)}.")


def _answer(
    paths: Sequence[Path], settings: Settings, query: Query, progress: Progress
) -> tuple[Engine, Answer]:
    engine = Engine(paths, settings, progress)
    engine.prepare(progress)
    with under(Deadline(settings.timeout)):
        answer = engine.answer(query, progress=progress)
    if not answer.result.rows:
        engine.suggest_union()
    return engine, answer


def put(pieces: Iterable[bytes]) -> None:
    """A file or a pipe gets the document exactly; a terminal gets no control characters from the data."""
    on_terminal = sys.stdout.isatty()
    try:
        # Under PYTHONUNBUFFERED, `sys.stdout.buffer` may write only a part of what it is given.
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:
            for piece in pieces:
                if on_terminal:
                    piece = printable(piece.decode().replace("\r\n", "\n"), keep="\n\t").encode()
                output.write(piece)
    except BrokenPipeError:
        sys.exit(_READER_LEFT)
    except OSError as error:
        raise ScopsError(f"The result cannot be written: {error.strerror}.") from None
