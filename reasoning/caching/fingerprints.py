"""Digests of all that a cached dataset depends on."""

import functools
import hashlib
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import polars as pl

from reasoning.loading import LoadOptions, syntax
from reasoning.loading.sources import find_sources


def entry_key(paths: Sequence[Path], options: LoadOptions, *more: object) -> str | None:
    """For the given files, the options and this build of Scops. None if an input is a pipe, or missing."""
    inputs: list[object] = []
    for graph, path in [*((None, path) for path in paths), *options.graphs]:
        if not (path.is_file() or path.is_dir()):
            return None
        sources = find_sources(path, inputs.append)
        digests = {file: fingerprint(file) for file in {source.path for source in sources}}
        inputs += ((graph, source.location, source.url, digests[source.path]) for source in sources)
    return _digest([_build(), options.base, options.ignore_missing_imports, *more, *inputs])


def fingerprint(path: Path) -> str:
    """A file's content; for a folder, the files in it that could meet an import; or that it is absent."""
    try:
        if path.is_dir():
            files = sorted(one for one in path.iterdir() if syntax.by_name(one.name) and one.is_file())
            return _digest((one.name, one.stat().st_size, one.stat().st_mtime_ns) for one in files)
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "absent"


@functools.cache
def _build() -> str:
    """The reasoner's own source stands for its version. Polars makes the hashes that index the terms."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return _digest([pl.__version__, sys.byteorder, *map(fingerprint, sources)])


def _digest(parts: Iterable[object]) -> str:
    return hashlib.sha256(ascii(list(parts)).encode()).hexdigest()
