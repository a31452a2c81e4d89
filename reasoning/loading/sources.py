"""Finding the documents in files, folders and archives, and streaming their bytes."""

import bz2
import contextlib
import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any
from urllib.parse import quote

from isal import igzip, isal_zlib

from reasoning.errors import LoadError
from reasoning.loading import syntax
from reasoning.loading.faults import Fault
from reasoning.loading.text import to_utf8

MAX_DECOMPRESSED_BYTES = 64 << 30
MAX_SWELLING = 300
"""Past `ANY_SWELLING_BYTES`, how many times its compressed size a text may be."""
ANY_SWELLING_BYTES = 256 << 20
CHUNK_BYTES = 8 << 20
_HEAD_BYTES = 128 << 10
_DAMAGE: tuple[Any, ...] = (
    OSError,
    EOFError,
    RuntimeError,
    zlib.error,
    isal_zlib.error,
    zipfile.BadZipFile,
)


@dataclass(frozen=True)
class Source:
    """One document. It can be read any number of times."""

    location: str
    """What messages call it."""
    url: str
    path: Path
    member: str | None = None
    """Its name in the zip archive at `path`."""
    fetched: bool = False
    """Whether `path` is only the cache's copy of a document from the network."""
    content: bytes | None = None
    """What came through a pipe, which cannot be read twice."""

    @property
    def name(self) -> str:
        return PurePosixPath(self.member or self.url).name

    @property
    def identity(self) -> tuple[Path, str | None]:
        return self.path.resolve(), self.member

    @property
    def is_small(self) -> bool:
        return self.path.is_file() and self.path.stat().st_size <= CHUNK_BYTES

    def chunks(self, size: int = CHUNK_BYTES) -> Iterator[bytes]:
        """The text as UTF-8, decompressed."""
        return to_utf8(self._bytes(size))

    def head(self) -> str:
        """Enough of the start to tell the syntax."""
        return next(self.chunks(_HEAD_BYTES), b"").decode(errors="replace")

    def _bytes(self, size: int) -> Iterator[bytes]:
        try:
            with contextlib.ExitStack() as stack:
                raw: IO[bytes] = stack.enter_context(
                    self.path.open("rb") if self.content is None else io.BytesIO(self.content)
                )
                stream, compressed = self._open(raw, stack)
                total = 0
                while chunk := stream.read(size):
                    total += len(chunk)
                    if compressed and total > MAX_DECOMPRESSED_BYTES:
                        limit = MAX_DECOMPRESSED_BYTES / (1 << 30)
                        raise Fault(f"it decompresses to more than {limit:g} GiB; decompress it yourself")
                    if compressed and total > ANY_SWELLING_BYTES and total > MAX_SWELLING * raw.tell():
                        raise Fault(
                            f"it swells to over {MAX_SWELLING} times its size; decompress it yourself"
                        )
                    yield chunk
        except _DAMAGE as error:
            raise Fault(_cause(error)) from None

    def _open(self, stream: IO[bytes], stack: contextlib.ExitStack) -> tuple[IO[bytes], bool]:
        if self.member is not None:
            stream = stack.enter_context(stack.enter_context(zipfile.ZipFile(stream)).open(self.member))
        magic = stream.read(4)
        stream.seek(0)
        if magic.startswith(b"\x1f\x8b"):
            return stack.enter_context(igzip.open(stream)), True  # type: ignore[no-untyped-call]
        if magic.startswith(b"BZh") and magic[3:].isdigit():
            return stack.enter_context(bz2.BZ2File(stream)), True
        return stream, self.member is not None


def find_sources(path: Path, warn: Callable[[str], None]) -> list[Source]:
    """The documents that a path given by the user stands for, in a fixed order."""
    try:
        found = list(_in_folder(path, warn) if path.is_dir() else _in_file(path, warn))
    except _DAMAGE as error:
        raise Fault(_cause(error)).within(getattr(error, "filename", None) or str(path)) from None
    if not found:
        extensions = ", ".join(each.extensions[0] for each in syntax.Syntax)
        raise LoadError(f"{path} holds no file with an extension that Scops reads ({extensions}).")
    return found


def file_source(path: Path) -> Source:
    return Source(str(path), Path(os.path.normpath(path.absolute())).as_uri(), path)


def unpacked(source: Source, warn: Callable[[str], None]) -> list[Source]:
    """The documents in a zip archive; any other source is its own only document."""
    with source.path.open("rb") as stream:
        if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            return [source]
        with zipfile.ZipFile(stream) as archive:
            names = sorted(entry.filename for entry in archive.infolist() if not entry.is_dir())
    members = [
        Source(f"{source.location}/{name}", f"{source.url}/{quote(name)}", source.path, name, source.fetched)
        for name in names
        if not any(_is_hidden(part) for part in PurePosixPath(name).parts)
    ]
    return members if len(members) == 1 else [member for member in members if _is_data(member, warn)]


def _in_file(path: Path, warn: Callable[[str], None]) -> list[Source]:
    source = file_source(path)
    return unpacked(source, warn) if path.is_file() else [replace(source, content=path.read_bytes())]


def _in_folder(
    folder: Path, warn: Callable[[str], None], above: frozenset[Path] = frozenset()
) -> Iterator[Source]:
    if folder.resolve() in above:  # a link back to a folder that holds it
        return
    for path in sorted(folder.iterdir()):
        if _is_hidden(path.name):
            continue
        if path.is_dir():
            yield from _in_folder(path, warn, above | {folder.resolve()})
        elif path.suffix.lower() == ".zip":
            yield from (each for each in unpacked(file_source(path), warn) if _is_data(each, warn))
        elif (path.is_file() or not path.exists()) and _is_data(source := file_source(path), warn):
            yield source


def _is_hidden(name: str) -> bool:
    return (name.startswith(".") and name != "..") or name == "__MACOSX"


def _is_data(source: Source, warn: Callable[[str], None]) -> bool:
    """Whether to load a file that the user did not name."""
    if syntax.by_name(source.name):
        return True
    try:
        head = source.head()
    except Fault:
        return False
    shown = syntax.by_content(head)
    is_query = source.name.lower().endswith((".rq", ".ru", ".sparql"))
    if (
        shown
        and not is_query
        and (shown is not syntax.Syntax.JSON_LD or '"@context"' in head or '"@id"' in head)
    ):
        warn(
            f"{source.location} looks like {shown.title} but was passed over for its extension. "
            f"To load it, name it or give it the extension {shown.extensions[0]}."
        )
    return False


def _cause(error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        return "there is no such file or folder"
    if isinstance(error, OSError) and error.strerror:
        return f"it cannot be read: {error.strerror.lower()}"
    return f"it cannot be decompressed: {error}"
