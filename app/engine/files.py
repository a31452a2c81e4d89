"""The user's files as versions of the data, read from the cache where they have not changed."""

import os
import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs

from app.engine.version import Version
from app.settings import Settings
from reasoning.caching.entries import Cache, Entry
from reasoning.caching.fingerprints import entry_key, fingerprint
from reasoning.dataset import Dataset
from reasoning.loading import LoadOptions, load
from reasoning.loading.syntax import by_name
from reasoning.progress import Progress, silent
from reasoning.tallies import tally_lookup

if TYPE_CHECKING:
    from reasoning.distribution.scheduler import Scheduler

Stamps = frozenset[tuple[Path, int, int, int]]


def load_dataset(paths: Sequence[Path], settings: Settings, progress: Progress = silent) -> Dataset:
    """Past the cache. Raises `LoadError`."""
    return load(paths, _options(settings), progress)


@dataclass(eq=False)
class Opened:
    """A version, and its place in the cache."""

    version: Version
    cache: Cache | None = None
    key: str = ""
    stamp: str = ""
    depends: dict[str, str] | None = None
    """Set until the entry is written."""
    was_cached: bool = False

    def keep(self) -> None:
        """For a prepared version: write a new entry, or take over the verdicts of an old one."""
        built = self.version.bases.default.built
        if self.version.bases.default.opened and not built:
            self.cache = None  # an entry without a model would keep a later start from saving one
        if self.cache and self.depends is not None:
            snapshot = built.session.snapshot() if built else None
            entry = Entry(self.version.dataset, snapshot, self.stamp, self.depends)
            self.depends = None
            self.cache = self.cache if self.cache.write(self.key, entry) else None
        elif self.cache and built:
            built.session.knowledge.recall(self.cache.read_verdicts(self.key, self.stamp))

    def keep_verdicts(self) -> None:
        if self.cache and (built := self.version.bases.default.built):
            self.cache.write_verdicts(self.key, self.stamp, built.session.knowledge.remembered())


class Files:
    def __init__(self, paths: Sequence[Path], settings: Settings, scheduler: "Scheduler | None") -> None:
        self._paths, self._settings, self._scheduler = paths, settings, scheduler
        self._consulted: list[Path] = []
        self.stamps: Stamps = frozenset()
        """Of the files as they were when they were last opened."""

    def open(self, progress: Progress = silent) -> Opened:
        """It does no reasoning yet. Raises `LoadError`."""
        settings, depends = self._settings, dict[str, str]()
        before = self.stamps = self.current_stamps()
        cache, key = None, None
        if not settings.no_cache:
            folder = settings.cache or platformdirs.user_cache_path("scops")
            cache = Cache(folder / "premodels", int(settings.cache_megabytes * 1e6))
            choices = (settings.premodel, settings.entailment, settings.union_default_graph)
            key = entry_key(self._paths, _options(settings), *choices)
        if cache and key:
            entry = cache.read(key)
            tally_lookup("premodel", entry is not None)
            if entry is not None:
                self._watch_also(map(Path, entry.depends))
                version = Version.of(entry.dataset, settings)
                version.bases.default.saved = entry.snapshot
                return Opened(version, cache, key, entry.stamp, was_cached=True)

        def note(path: Path) -> None:
            if str(path := path.absolute()) not in depends:
                self._watch_also([path])
                depends[str(path)] = fingerprint(path) if key else ""

        options = replace(_options(settings), consulted=note)
        if self._scheduler:
            options = replace(options, parse_elsewhere=self._scheduler.parse)
        dataset = load(self._paths, options, progress)
        # A missing import may be back next time, and a file that changed meanwhile is not what the key says.
        if not key or not dataset.complete or not before <= self.current_stamps():
            return Opened(Version.of(dataset, settings))
        return Opened(Version.of(dataset, settings), cache, key, secrets.token_hex(8), depends)

    def current_stamps(self) -> Stamps:
        given = [*self._paths, *(path for _, path in self._settings.graph)]
        return _stamps(given, deep=True) | _stamps(self._consulted, deep=False)

    def _watch_also(self, paths: Iterable[Path]) -> None:
        new = [path for path in paths if path not in self._consulted]
        self._consulted += new
        self.stamps |= _stamps(new, deep=False)


def _options(settings: Settings) -> LoadOptions:
    return LoadOptions(
        offline=settings.offline,
        ignore_missing_imports=settings.ignore_missing_imports,
        graphs=settings.graph,
        base=settings.base,
        cache_folder=settings.cache and settings.cache / "imports",
    )


def _stamps(paths: Iterable[Path], deep: bool) -> Stamps:
    """A folder stands for the files in it that could be loaded."""
    stamps = set()
    for path in paths:
        walked = islice(os.walk(path), None if deep else 1)
        inside = [Path(folder, name) for folder, _, names in walked for name in names if _is_loadable(name)]
        for file in inside if path.is_dir() else [path]:
            with suppress(OSError):
                status = file.stat()
                stamps.add((file, status.st_ino, status.st_size, status.st_mtime_ns))
    return frozenset(stamps)


def _is_loadable(name: str) -> bool:
    return bool(by_name(name)) or name.lower().endswith(".zip")
