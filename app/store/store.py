"""A store's folder: its database, its lock, and transactions that are on the disk when they return."""

import contextlib
import os
import sqlite3
from collections.abc import Iterator, Mapping
from pathlib import Path

import polars as pl

from app.store import tables
from app.store.contents import Contents, GraphName
from app.store.errors import StoreError
from reasoning.dataset import Triples
from reasoning.relation import NO_IDS
from reasoning.terms import Terms

DATABASE, LOCK = "scops.sqlite", "writer.lock"

_LOG_BYTES = 16 << 20


class Store:
    """The one writer of a folder. Its owner uses it from one thread at a time."""

    def __init__(self, folder: Path) -> None:
        """Creates the folder if need be. Raises `StoreError`, as every method does."""
        self._folder, self._rows = folder, NO_IDS
        with _failing(folder, "opened"), contextlib.ExitStack() as opened:
            _make_folder(folder)
            opened.enter_context(contextlib.closing(_locked(folder)))
            self._connection = opened.enter_context(contextlib.closing(_connect(folder / DATABASE)))
            self.is_written = _has_tables(self._connection, folder)
            """False until it is seeded or updated. A store that updates have emptied is still written."""
            for setting in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON"):
                self._connection.execute(f"PRAGMA {setting}")
            self._connection.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
            self._opened = opened.pop_all()

    def close(self) -> None:
        self._opened.close()

    def read(self) -> Contents:
        """Later writes must use the dictionary of these contents."""
        if not self.is_written:
            return _nothing()
        reading = _read(self._connection, self._folder)
        self._rows = reading.rows
        if len(reading.unused):
            with contextlib.suppress(StoreError), self._transaction():  # a full disk must not stop a start
                self._connection.executemany("DELETE FROM terms WHERE id = ?", zip(reading.unused.tolist()))
        return reading.contents

    def seed(self, contents: Contents) -> None:
        """The first write. Later ones must use the dictionary of these contents."""
        self.write(tables.nothing(contents.terms), contents, contents.graphs)
        with contextlib.suppress(sqlite3.Error):  # it is safe in the log already
            self._connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def write(self, before: Contents, after: Contents, touched: Mapping[GraphName, Triples]) -> None:
        """All or nothing. `touched` has every graph that differs, with every triple that it differs in."""
        writing = tables.Writing(self._connection, after.terms, self._rows)
        with self._transaction():
            if not self.is_written:
                tables.create(self._connection)
            writing.changes(before, after, touched)
        self._rows, self.is_written = writing.rows, True

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[None]:
        with _failing(self._folder, "written"):
            self._connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._connection.execute("COMMIT")
            finally:
                if self._connection.in_transaction:
                    self._connection.execute("ROLLBACK")


def read_store(folder: Path) -> Contents:
    """What the last commit left, whether or not a server has the store open."""
    if not (folder / DATABASE).is_file():
        raise StoreError(f"There is no store in {folder}: it has no file {DATABASE}.")
    with _failing(folder, "read"), contextlib.closing(_connect(folder / DATABASE)) as connection:
        connection.execute("BEGIN")
        return _read(connection, folder).contents if _has_tables(connection, folder) else _nothing()


def is_written(folder: Path) -> bool:
    """It fails as opening the store for writing would."""
    with contextlib.closing(Store(folder)) as store:
        return store.is_written


def _nothing() -> Contents:
    return tables.nothing(Terms(pl.Series(dtype=pl.String)))


def _read(connection: sqlite3.Connection, folder: Path) -> tables.Reading:
    with _failing(folder, "read"):
        try:
            return tables.Reading(connection)
        except (IndexError, TypeError, ValueError, pl.exceptions.PolarsError):
            raise sqlite3.DatabaseError("its tables hold values that do not fit together") from None


def _connect(path: Path, seconds: float = 5) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=seconds, isolation_level=None, check_same_thread=False)


def _make_folder(folder: Path) -> None:
    """A new folder survives a power cut only once its parent is on the disk."""
    missing = [each for each in (folder.absolute(), *folder.absolute().parents) if not each.exists()]
    if not missing and not folder.is_dir():
        raise StoreError(f"--store names a folder, but {folder} is a file.")
    folder.mkdir(parents=True, exist_ok=True)
    for each in missing if os.name == "posix" else ():
        with contextlib.suppress(OSError):  # some file systems cannot sync a folder
            parent = os.open(each.parent, os.O_RDONLY)
            try:
                os.fsync(parent)
            finally:
                os.close(parent)


def _locked(folder: Path) -> sqlite3.Connection:
    """An empty database in an open transaction: a lock on every system, which ends with its process."""
    lock = _connect(folder / LOCK, seconds=0)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        lock.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise StoreError(
            f"The store {folder} is open in another server, and it can have only one writer. "
            "Stop that server, or give --store another folder."
        ) from None
    return lock


def _has_tables(connection: sqlite3.Connection, folder: Path) -> bool:
    application, format, objects = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if not (application or format or objects):
        return False
    if application != tables.APPLICATION:
        raise StoreError(f"{folder / DATABASE} is not a store of Scops. Give --store another folder.")
    if format > tables.FORMAT:
        raise StoreError(
            f"The store {folder} has format {format}, and this Scops reads formats up to {tables.FORMAT}. "
            "Upgrade Scops."
        )
    return True


@contextlib.contextmanager
def _failing(folder: Path, done: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(f"The store {folder} cannot be {done}: {error.strerror}.") from None
    except sqlite3.Error as error:
        if type(error) is sqlite3.DatabaseError:
            raise StoreError(f"The store {folder} is damaged: {error}. Restore it from a backup.") from None
        raise StoreError(
            f"The store {folder} cannot be {done}: {error}. Nothing was changed. "
            "See that its disk has room, and that the folder is writable."
        ) from None
