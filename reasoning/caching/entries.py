"""The cache folder: one sub-folder for each version of the data.

An entry appears by a rename and never changes, but for its verdicts, which are replaced by a rename too. So
processes share the folder without locks, and one that has mapped an entry outlives its removal.
"""

import logging
import os
import re
import secrets
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reasoning.caching.fingerprints import fingerprint
from reasoning.caching.image import DamagedError, read_image, write_image
from reasoning.dataset import Dataset
from reasoning.premodel import Predicate
from reasoning.relation import EMPTY, Relation
from reasoning.snapshot import Snapshot

Verdicts = Mapping[tuple[Predicate, bool], Relation]

_log = logging.getLogger("scops")
_OURS = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]{16})?")
"""Entries, and those being written. Nothing else in the folder is ever removed."""
_ABANDONED_SECONDS = 3600


@dataclass(frozen=True, eq=False)
class Entry:
    dataset: Dataset
    snapshot: Snapshot | None
    """None if it was loaded with no reasoning."""
    stamp: str
    """Tells this entry from another with its key, whose ids may differ."""
    depends: Mapping[str, str]
    """The fingerprint of each path that loading consulted and the key does not cover."""


class Cache:
    """Never raises for a fault of the disk: the cache is disposable."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        self._folder = folder
        self._most_bytes = most_bytes

    def read(self, key: str) -> Entry | None:
        folder = self._folder / key
        if not folder.exists():
            return None
        try:
            entry = read_image(folder / "image", Entry)
        except (DamagedError, OSError) as error:
            _log.warning(f"The cache entry {folder} is damaged and will be rebuilt: {error}.")
            self._remove(folder)
            return None
        if any(fingerprint(Path(path)) != digest for path, digest in entry.depends.items()):
            self._remove(folder)
            return None
        with suppress(OSError):
            os.utime(folder)  # the least recently used go first
        return entry

    def write(self, key: str, entry: Entry) -> bool:
        unfinished = self._folder / f"{key}.{secrets.token_hex(8)}"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            unfinished.mkdir(mode=0o700)  # it holds the user's data
            write_image(unfinished / "image", entry)
            if _size(unfinished) > self._most_bytes:
                _log.warning(
                    "The pre-model is larger than the cache may be, and is not kept. See --cache-megabytes."
                )
                return False
            self._make_room(_size(unfinished))
            unfinished.rename(self._folder / key)
        except OSError as error:
            if not (self._folder / key).exists():  # else another process was first
                _log.warning(f"The cache in {self._folder} cannot be written: {error.strerror}.")
            return False
        finally:
            shutil.rmtree(unfinished, ignore_errors=True)
        return True

    def read_verdicts(self, key: str, stamp: str) -> Verdicts:
        with suppress(DamagedError, OSError):
            return read_image(self._folder / key / f"verdicts-{stamp}", dict)
        return {}

    def write_verdicts(self, key: str, stamp: str, verdicts: Verdicts) -> None:
        """Together with those that other processes have written."""
        theirs = self.read_verdicts(key, stamp)
        merged = {
            about: theirs.get(about, EMPTY) | verdicts.get(about, EMPTY) for about in {*theirs, *verdicts}
        }
        unfinished = self._folder / key / secrets.token_hex(8)
        with suppress(OSError):
            try:
                write_image(unfinished, merged)
                unfinished.replace(unfinished.with_name(f"verdicts-{stamp}"))
            finally:
                unfinished.unlink(missing_ok=True)

    def _make_room(self, needed: int) -> None:
        entries = []
        for folder in self._folder.iterdir():
            with suppress(OSError):
                if found := _OURS.fullmatch(folder.name):
                    used = folder.stat().st_mtime
                    if not found[1]:
                        entries.append((used, _size(folder), folder))
                    elif time.time() - used > _ABANDONED_SECONDS:
                        shutil.rmtree(folder)
        for _, size, folder in sorted(entries, reverse=True):
            needed += size
            if needed > self._most_bytes:
                self._remove(folder)

    @staticmethod
    def _remove(folder: Path) -> None:
        with suppress(OSError):  # renamed first, so that nobody finds half of it
            shutil.rmtree(folder.rename(f"{folder}.{secrets.token_hex(8)}"))


def _size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.iterdir())
