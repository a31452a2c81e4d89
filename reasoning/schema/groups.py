"""Group testing: one run for many items where few of them fail, and one each where most do."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def in_groups(
    items: Sequence[_Item], run: Callable[[Sequence[_Item]], _Result], largest: int
) -> Iterator[tuple[Sequence[_Item], _Result]]:
    """Runs that cover the items, in order. A run whose result is false had one item only."""
    start, size, passed = 0, largest, 0
    while start < len(items):
        group = items[start : start + size]
        result = run(group)
        passed = passed + 1 if result else 0
        if result or len(group) == 1:
            yield group, result
            start += len(group)
        size = max(len(group) // 2, 1) if not passed else min(size * 2, largest) if passed > 1 else size
