"""Keeps the C library from hoarding what large queries have freed. Only glibc needs it.

It gives threads heaps of their own, and each heap stays as large as the largest query that it has served.
"""

import ctypes
import sys

_M_ARENA_MAX = -8
_HEAPS = 2

_libc = ctypes.CDLL(None) if sys.platform == "linux" else None


def share_heaps() -> None:
    """Call it before the worker threads start."""
    if _libc and hasattr(_libc, "malloc_trim"):
        _libc.mallopt(_M_ARENA_MAX, _HEAPS)


def give_back() -> None:
    """Returns free pages to the system."""
    if _libc and hasattr(_libc, "malloc_trim"):
        _libc.malloc_trim(0)
