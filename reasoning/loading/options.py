"""What the user can choose about loading."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class LoadOptions:
    offline: bool = False
    """Open no connection. Imports that were fetched earlier are still read from the cache."""
    ignore_missing_imports: bool = False
    graphs: tuple[tuple[str, Path], ...] = ()
    """Files or folders whose triples go into the graph with this IRI."""
    base: str | None = None
    """The base IRI of the given files; without it, each file's own URL."""
    cache_folder: Path | None = None
    """Where fetched documents are kept; without it, the user's cache folder."""
    consulted: Callable[[Path], None] = lambda _: None
    """Told of each other file or folder that bears on the result, before it is looked at."""
