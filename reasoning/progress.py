"""How long steps announce themselves."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Called with a short description whenever a new step starts."""


def silent(step: str) -> None:
    """Report nothing."""
