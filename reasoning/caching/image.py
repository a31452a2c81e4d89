"""Plain data in one file whose arrays are mapped, not read.

The file is a checksum, a JSON outline, and the arrays' bytes. Reading it runs no code from it: the outline
can name only the classes listed here, and they are filled in without being called.
"""

import json
import mmap
import struct
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import polars as pl
from isal.isal_zlib import crc32

from reasoning.clusters import Clusters
from reasoning.dataset import Dataset, Document, Triples
from reasoning.partition import Partition
from reasoning.premodel import Bounds, Predicate, PreModel
from reasoning.relation import Relation
from reasoning.rules.structure import Structure
from reasoning.snapshot import Snapshot
from reasoning.statistics import Size, Sizes, Statistics
from reasoning.terms import Index, Terms

_CLASSES: dict[str, type] = {
    kind.__name__: kind
    for kind in (
        Bounds,
        Clusters,
        Dataset,
        Document,
        Index,
        Partition,
        PreModel,
        Relation,
        Size,
        Sizes,
        Snapshot,
        Statistics,
        Structure,
        Triples,
    )
}
_COLLECTIONS = {"list": list, "tuple": tuple, "frozenset": frozenset}
_DTYPES = ("uint8", "uint16", "uint32", "uint64", "int32", "int64", "float64", "bool")
_HEAD = struct.Struct("<IQ")  # the checksum of all that follows it, and the outline's length
_ALIGNMENT = 64
_Root = TypeVar("_Root")


class DamagedError(Exception):
    pass


def write_image(path: Path, value: object) -> None:
    writer = _Writer(type(value))
    outline = json.dumps(writer.outline(value)).encode()
    outline += b" " * (-(_HEAD.size + len(outline)) % _ALIGNMENT)
    pieces = [struct.pack("<Q", len(outline)), outline, *writer.pieces]
    checksum = 0
    for piece in pieces:
        checksum = crc32(piece, checksum)
    with path.open("wb") as file:
        file.writelines([struct.pack("<I", checksum), *pieces])


def read_image(path: Path, kind: type[_Root]) -> _Root:
    """Raises `DamagedError` or `OSError`."""
    try:
        with path.open("rb") as file:
            content = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        checksum, length = _HEAD.unpack_from(content)
        if crc32(content[4:]) != checksum:
            raise DamagedError(f"{path.name} fails its checksum")
        start = _HEAD.size + length
        value = _Reader(content[start:], kind).value(json.loads(bytes(content[_HEAD.size : start])))
        if not isinstance(value, kind):
            raise DamagedError(f"{path.name} holds something else")
        return value
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, struct.error) as error:
        raise DamagedError(f"{path.name} cannot be read: {error}") from None


def _attributes(value: Any) -> Mapping[str, object]:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return {name: getattr(value, name) for name in getattr(value, "__slots__", None) or list(vars(value))}


class _Writer:
    def __init__(self, root: type) -> None:
        self._classes = _CLASSES | {root.__name__: root}
        self.pieces: list[Any] = []
        self._size = 0
        self._numbers: dict[int, tuple[int, object]] = {}

    def outline(self, value: Any) -> object:
        """Objects and arrays that occur twice are written once: equal parts are told by their identity."""
        if value is None or type(value) in (bool, int, float, str):
            return value
        if isinstance(value, Predicate):
            return ["predicate", *value]
        if isinstance(value, Mapping):
            return ["dict", [[self.outline(key), self.outline(item)] for key, item in list(value.items())]]
        if type(value) in _COLLECTIONS.values():
            return [type(value).__name__, [self.outline(item) for item in value]]
        if isinstance(value, Terms):
            texts, kinds, index = value.parts()
            offsets = np.append(0, texts.str.len_bytes().to_numpy().cumsum(dtype=np.int64))
            joined = np.frombuffer(texts.str.join().cast(pl.Binary).item(), np.uint8)
            return ["terms", *map(self.outline, (offsets, joined, kinds, index))]
        if id(value) in self._numbers:
            return ["again", self._numbers[id(value)][0]]
        self._numbers[id(value)] = len(self._numbers), value
        if isinstance(value, np.ndarray):
            offset, padding = self._size, -value.nbytes % _ALIGNMENT
            self.pieces += (np.ascontiguousarray(value).data.cast("B") if value.size else b"", bytes(padding))
            self._size += value.nbytes + padding
            return ["array", _DTYPES.index(value.dtype.name), offset, list(value.shape)]
        name = self._classes[type(value).__name__].__name__
        return ["object", name, {key: self.outline(item) for key, item in _attributes(value).items()}]


class _Reader:
    def __init__(self, arrays: memoryview, root: type) -> None:
        self._classes = _CLASSES | {root.__name__: root}
        self._arrays = arrays
        self._seen: list[object] = []

    def value(self, outline: Any) -> Any:
        match outline:
            case ["predicate", int(term), int(arity)]:
                return Predicate(term, arity)
            case ["dict", list(items)]:
                return {self.value(key): self.value(item) for key, item in items}
            case ["terms", *parts]:
                offsets, joined, kinds, index = map(self.value, parts)
                return Terms(_texts(offsets, joined), kinds, index)
            case ["again", int(number)]:
                return self._seen[number]
            case ["array", int(dtype), int(offset), list(shape)]:
                count = int(np.prod(shape))
                self._seen.append(np.frombuffer(self._arrays, _DTYPES[dtype], count, offset).reshape(shape))
                return self._seen[-1]
            case ["object", str(name), dict(attributes)]:
                found: object = object.__new__(self._classes[name])
                self._seen.append(found)
                for key, item in attributes.items():
                    if key.startswith("__"):
                        raise ValueError(f"{key} is no data")
                    object.__setattr__(found, key, self.value(item))
                return found
            case [str(name), list(items)]:
                return _COLLECTIONS[name](map(self.value, items))
            case list() | dict():
                raise ValueError("the outline has a part of no known kind")
        return outline


def _texts(offsets: np.ndarray, joined: np.ndarray) -> pl.Series:
    """Polars would copy a file that it reads, but takes Arrow buffers as they are."""
    import nanoarrow

    return pl.Series(
        nanoarrow.c_array_from_buffers(nanoarrow.large_string(), len(offsets) - 1, [None, offsets, joined])
    )
