"""Protégé's `catalog-v001.xml`, an OASIS XML catalog that says where imported IRIs lie."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from reasoning.loading import iris
from reasoning.loading.faults import Fault
from reasoning.loading.fetching import local_path
from reasoning.loading.sources import file_source
from reasoning.loading.xml_events import feed, new_parser, without_declaration

CATALOG_NAME = "catalog-v001.xml"


@dataclass(frozen=True)
class Catalog:
    entries: tuple[tuple[str, str], ...] = ()
    rewrites: tuple[tuple[str, str], ...] = ()

    def url_of(self, iri: str) -> str | None:
        for name, url in self.entries:
            if name.rstrip("/#") == iri.rstrip("/#"):
                return url
        for start, replacement in sorted(self.rewrites, key=lambda rewrite: -len(rewrite[0])):
            if iri.startswith(start):
                return replacement + iri.removeprefix(start)
        return None


def read_catalog(
    path: Path, consulted: Callable[[Path], None], above: frozenset[Path] = frozenset()
) -> Catalog:
    """The catalog in a file and those that it chains to; empty if there is no such file."""
    consulted(path)
    if not path.is_file() or path.resolve() in above:
        return Catalog()
    source = file_source(path)
    entries: list[tuple[str, str]] = []
    rewrites: list[tuple[str, str]] = []
    chained: list[str] = []
    bases = [source.url]

    def resolved(reference: str) -> str:
        return iris.resolve(iris.escaped(reference.replace("\\", "/")), bases[-1])

    def start(name: str, attributes: dict[str, str]) -> None:
        bases.append(resolved(attributes.get("xml:base", "")))
        match name.rpartition(":")[2], attributes:
            case "uri", {"name": iri, "uri": target}:
                entries.append((iri.removeprefix("duplicate:"), resolved(target)))
            case "rewriteURI", {"uriStartString": prefix, "rewritePrefix": target}:
                rewrites.append((prefix, resolved(target)))
            case "nextCatalog", {"catalog": target}:
                chained.append(resolved(target))

    parser = new_parser()
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: bases.pop()
    try:
        for _ in feed(parser, without_declaration(source.chunks())):
            pass
    except Fault as fault:
        raise fault.within(source.location) from None
    for following in filter(None, map(local_path, chained)):
        catalog = read_catalog(following, consulted, above | {path.resolve()})
        entries += catalog.entries
        rewrites += catalog.rewrites
    return Catalog(tuple(entries), tuple(rewrites))
