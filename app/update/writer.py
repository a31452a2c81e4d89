"""The one way in which a server's data changes.

A transaction is checked, then made durable, and only then shown to queries. A failure at any step leaves
the store and the engine as they were.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path

from app.engine import Engine, Version
from app.engine.files import load_dataset
from app.settings import Entailment, Settings
from app.store.contents import Contents
from app.store.errors import StoreError
from app.store.imports import Imports
from app.store.store import Store, is_written
from app.update.transaction import Transaction
from reasoning.dataset import Dataset
from reasoning.deadline import checkpoint, holding
from reasoning.errors import InconsistentError
from reasoning.progress import Progress, silent


class Writer:
    _store: Store
    _contents: Contents
    _imports: Imports

    def __init__(
        self, folder: Path, files: Sequence[Path], settings: Settings, progress: Progress = silent
    ) -> None:
        """Opens the store, or seeds it with the files, and prepares an engine for what it holds."""
        self._lock, self._opened = threading.Lock(), ExitStack()
        has_files = bool(files or settings.graph)
        # Before the store opens: to read a folder that holds it would release SQLite's locks.
        seeding = has_files and not is_written(folder)
        try:
            self.engine = Engine(
                lambda: self._open(folder, files if seeding else None, settings, progress), settings
            )
            self.engine.prepare(progress)
            if seeding:
                progress("Writing the store")
                self._store.seed(self._contents)
        except BaseException:
            self.close()
            raise
        if has_files and not seeding:
            self.engine.warn(
                f"The files were not loaded, because the store {folder} is in use already and they only seed "
                "a new one. Send them to /graphs, or give --store another folder."
            )

    def close(self) -> None:
        with self._lock:
            self._opened.close()

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        """One at a time. It is committed unless its block raises."""
        with holding(self._lock):
            transaction = Transaction(self._contents, self.engine.version, self._imports)
            yield transaction
            if touched := transaction.touched():
                contents, version = transaction.staged()
                self._require_consistent(version)
                checkpoint()
                self._store.write(self._contents, contents, touched)
                self._contents = contents
                self.engine.install(version)

    def _open(
        self, folder: Path, files: Sequence[Path] | None, settings: Settings, progress: Progress
    ) -> Dataset:
        loaded = None if files is None else load_dataset(files, settings, progress)
        self._store = self._opened.enter_context(closing(Store(folder)))
        if loaded is None:
            progress("Reading the store")
            self._contents = self._store.read()
            self._imports = Imports(self._contents.terms)
            return self._imports.dataset(self._contents)
        if self._store.is_written:
            raise StoreError(f"Another process seeded the store {folder} while the files were read.")
        self._imports = Imports(loaded.terms)
        self._contents = self._imports.contents(loaded)
        return replace(self._imports.dataset(self._contents), warnings=loaded.warnings)

    def _require_consistent(self, version: Version) -> None:
        settings, before = self.engine.settings, self.engine.dataset
        if settings.entailment is Entailment.SIMPLE:
            return
        changed = [
            name
            for name, own in version.dataset.named.items()
            if own is not before.named.get(name)
            or version.dataset.imported.get(name) is not before.imported.get(name)
        ]
        try:
            version.bases.default.reasoner()  # even under --answers known, a store stays consistent
            version.prepare(settings)
            # A consistent union leaves nothing to check in its parts.
            for name in [] if settings.union_default_graph else changed:
                version.bases.get([name]).reasoner()
        except InconsistentError as error:
            message = f"The update was refused for what it would lead to, and nothing was changed. {error}"
            raise InconsistentError(message, error.axioms) from None
