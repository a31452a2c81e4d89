"""The commands and their flags, and the exit status that each failure gives."""

import logging
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from app.cli.terminal import cited, start_log
from app.settings import FLAGS, Settings, SettingsError, flag_name, read_settings, variable_name
from reasoning.deadline import StoppedError
from reasoning.errors import InconsistentError, ReasoningError, ScopsError

INCONSISTENT, BAD_INPUT, UNFINISHED = 1, 2, 3

_log = logging.getLogger("scops")
_Command = TypeVar("_Command", bound=click.Command)
_files = click.argument("files", nargs=-1, type=click.Path(path_type=Path, readable=False))
_text = click.option("-q", "--query", "text", metavar="TEXT", help="The query.")
_file = click.option(
    "-f", "--file", metavar="FILE", help="A file that holds the query, or - for standard input."
)


def run(arguments: Sequence[str]) -> int:
    start_log()
    try:
        scops.main(arguments, prog_name="scops")
    except ScopsError as error:
        _log.error(str(error))
        if isinstance(error, InconsistentError) and error.axioms:
            print("These axioms clash, and none is spare:", *cited(error.axioms), sep="\n", file=sys.stderr)
        return _status(error)
    except MemoryError:
        _log.error("There is not enough memory for this data or this query.")
        return UNFINISHED
    except Exception:
        # Python's own status would be 1, which says "inconsistent".
        _log.exception("Scops failed through a fault of its own.")
        return UNFINISHED
    return 0


def _status(error: ScopsError) -> int:
    from app.sparql import ServiceError
    from planner.errors import TooManyRowsError

    if isinstance(error, InconsistentError):
        return INCONSISTENT
    is_unfinished = isinstance(error, ReasoningError | ServiceError | TooManyRowsError | StoppedError)
    return UNFINISHED if is_unfinished else BAD_INPUT


def _with_settings(command: _Command) -> _Command:
    """Adds the command's flags. They pass text on, since the settings model does all the checking."""
    for name, flag in FLAGS.items():
        if command.name in flag.commands:
            field = Settings.model_fields[name]
            default = f"; default: {field.default}" if field.default else ""
            option = click.Option(
                [flag_name(name)],
                is_flag=flag.value is None,
                multiple=flag.repeats,
                default=None,
                metavar=flag.value,
                help=f"{field.description} [{variable_name(name)}{default}]",
            )
            command.params.append(option)
    return command


def _settings(flags: dict[str, Any]) -> Settings:
    return read_settings({name: value for name, value in flags.items() if value not in (None, (), False)})


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="scops", message="%(prog)s %(version)s")
def scops() -> None:
    """A SPARQL 1.1 endpoint with exact OWL 2 Direct Semantics answers."""


@_with_settings
@scops.command()
@_files
def serve(files: tuple[Path, ...], **flags: Any) -> None:
    """Serve files and folders over HTTP. With none, serve the example."""
    from app.cli.serve import serve

    serve(files, _settings(flags))


@_with_settings
@scops.command()
@_files
@_text
@_file
@click.option(
    "--format",
    metavar="NAME",
    help="table (the default), json, xml, csv or tsv; for graphs turtle (the default), ntriples, rdfxml, "
    "jsonld, nquads, trig or table.",
)
@click.option(
    "--explain", is_flag=True, help="Print how the query ran in place of its result: a tree, or json."
)
def query(
    files: tuple[Path, ...],
    text: str | None,
    file: str | None,
    format: str | None,
    explain: bool,
    **flags: Any,
) -> None:
    """Answer one query over files and folders. With none, ask the example."""
    from app.cli.query import query, read_query

    settings = _settings(flags)
    query(files, settings, read_query(text, file, settings.base), format, explain)


@_with_settings
@scops.command()
@_files
@_text
@_file
@click.option("--format", metavar="NAME", help="table (the default) or json.")
@click.option(
    "--orders",
    type=click.IntRange(1, 1_000_000),
    default=1000,
    metavar="COUNT",
    help="Run a sample of this size if there are more orders. [default: 1000]",
)
@click.option("--simplify", is_flag=True, help="Order the atoms that simplification leaves, not all of them.")
def plans(
    files: tuple[Path, ...],
    text: str | None,
    file: str | None,
    format: str | None,
    orders: int,
    simplify: bool,
    **flags: Any,
) -> None:
    """Run a query's atoms in every connected order, and rank each planner's choice."""
    from app.cli.plans import plans
    from app.cli.query import is_json, read_query

    settings = _settings(flags)
    plans(files, settings, read_query(text, file, settings.base), is_json(format, "plans"), orders, simplify)


@_with_settings
@scops.command()
@_files
@_text
@_file
@click.option("--bind", multiple=True, metavar="NAME=TERM", help="A variable's value in the row to explain.")
@click.option("--format", metavar="NAME", help="table (the default) or json.")
def why(
    files: tuple[Path, ...],
    text: str | None,
    file: str | None,
    bind: tuple[str, ...],
    format: str | None,
    **flags: Any,
) -> None:
    """Print a minimal set of axioms from which an ASK, or one row of a SELECT, follows."""
    from app.cli.query import is_json, read_query
    from app.cli.why import why

    settings = _settings(flags)
    why(files, settings, read_query(text, file, settings.base), bind, is_json(format, "why"))


@_with_settings
@scops.command()
@_files
def check(files: tuple[Path, ...], **flags: Any) -> None:
    """Say whether every graph is consistent, and which classes are unsatisfiable.

    Exits with 0 if so, 1 if not, 2 if a file is unreadable, and 3 if there is no verdict.
    """
    from app.cli.check import check

    settings = _settings(flags)
    if not files and not settings.graph:
        raise SettingsError("Name the files or folders to check.")
    check(files, settings)


@_with_settings
@scops.command()
@_files
@click.option(
    "--format",
    metavar="NAME",
    help="ntriples (the default), turtle, rdfxml or jsonld; with named graphs nquads (the default) or trig.",
)
@click.option("--entailed", is_flag=True, help="Write all entailed facts, not only the asserted triples.")
def export(files: tuple[Path, ...], format: str | None, entailed: bool, **flags: Any) -> None:
    """Write files and folders, or a store, as one RDF document."""
    from app.cli.export import export

    export(files, _settings(flags), format, entailed)


@scops.command(hidden=True)
def worker() -> None:
    """One process of `serve --workers`, which starts it."""
    from app.cli.workers import work

    work()
