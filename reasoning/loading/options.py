"""What the user can choose about loading."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reasoning.loading.reading import Parsed
    from reasoning.loading.sources import Source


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
    parse_elsewhere: "Callable[[Sequence[Source], str | None], Mapping[Source, Parsed]]" = lambda *_: {}
    """Is given the files and the base, and returns those that it has read."""
