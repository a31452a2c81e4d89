"""Meeting every `owl:imports`: by what is loaded, else from the disk, else from the network."""

import contextlib
import functools
import itertools
import posixpath
import zipfile
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from reasoning.errors import LoadError
from reasoning.loading import fetching, syntax
from reasoning.loading.blocks import DEFAULT_GRAPH
from reasoning.loading.catalog import CATALOG_NAME, read_catalog
from reasoning.loading.faults import Fault
from reasoning.loading.headers import Header
from reasoning.loading.options import LoadOptions
from reasoning.loading.reading import Parsed, read
from reasoning.loading.sources import Source, file_source, unpacked
from reasoning.loading.vocabulary import BUILT_IN
from reasoning.progress import Progress


@dataclass(frozen=True, order=True)
class Part:
    """One graph of one document: what imports, and what is imported."""

    document: int
    graph: int = DEFAULT_GRAPH
    """An id in the document's own block."""


@dataclass(frozen=True)
class ImportClosure:
    documents: Sequence[Parsed]
    """The given documents, then those that were imported."""
    imports: Mapping[Part, Sequence[Part]]
    warnings: Sequence[str]
    complete: bool

    def reachable(self, starts: Sequence[Part]) -> set[Part]:
        """All that these parts import, transitively."""
        reached: set[Part] = set()
        pending = list(starts)
        while pending:
            new = set(self.imports.get(pending.pop(), ())) - reached
            reached |= new
            pending += new
        return reached


def close_imports(
    given: Sequence[Parsed], graph_names: Mapping[str, int], options: LoadOptions, progress: Progress
) -> ImportClosure:
    """`graph_names` gives the document that the user loaded under each graph IRI."""
    return _Resolver(options, progress).run(given, graph_names)


def _key(iri: str) -> str:
    return unquote(iri).rstrip("/#")


_BUILT_IN_KEYS = {_key(namespace) for namespace in BUILT_IN}


class _Resolver:
    def __init__(self, options: LoadOptions, progress: Progress) -> None:
        self._options = options
        self._progress = progress
        self._documents: list[Parsed] = []
        self._by_identity: dict[tuple[Path, str | None], int] = {}
        self._by_iri: dict[str, Part] = {}
        self._pending: deque[tuple[Part, str]] = deque()
        self._warnings: list[str] = []
        self._broken: dict[str, LoadError] = {}
        self._catalog = functools.cache(lambda path: read_catalog(path, options.consulted))
        self._read = functools.cache(lambda source: read(source, options))

    def run(self, given: Sequence[Parsed], graph_names: Mapping[str, int]) -> ImportClosure:
        for document in given:
            self._add(document)
        for name, position in graph_names.items():
            self._by_iri.setdefault(_key(name), Part(position))
        imports: dict[Part, list[Part]] = {}
        far: deque[tuple[Part, str]] = deque()
        failed: dict[str, Fault] = {}
        missing: list[tuple[Part, str]] = []
        # The network comes last, since any local file that is still to be read may be the one wanted.
        while self._pending or far:
            is_near = bool(self._pending)
            importer, iri = (self._pending or far).popleft()
            met = self._loaded(iri, importer)
            if met is None and is_near:
                met = self._from_disk(iri, importer)
            elif met is None and iri not in failed:
                try:
                    met = self._from_url(iri, importer)
                except Fault as fault:
                    failed[iri] = fault
            if met is None:
                (far if is_near else missing).append((importer, iri))
            else:
                self._by_iri.setdefault(_key(iri), met)
                imports.setdefault(importer, []).append(met)
        complete = True
        for importer, iri in missing:
            if met := self._loaded(iri, importer):
                imports.setdefault(importer, []).append(met)
            else:
                self._report(iri, importer, failed[iri])
                complete = False
        return ImportClosure(self._documents, imports, self._warnings, complete)

    def _add(self, document: Parsed) -> Part:
        position = len(self._documents)
        self._documents.append(document)
        self._by_identity.setdefault(document.source.identity, position)
        for graph, header in document.headers.items():
            part = Part(position, graph)
            for name in (*header.ontologies, *header.versions):
                self._by_iri.setdefault(_key(name), part)
            self._pending += ((part, iri) for iri in header.imports if _key(iri) not in _BUILT_IN_KEYS)
        self._by_iri.setdefault(_key(document.source.url), Part(position))
        return Part(position)

    def _loaded(self, iri: str, importer: Part) -> Part | None:
        if self._documents[importer.document].source.fetched and iri.lower().startswith("file:"):
            return None
        return self._by_iri.get(_key(iri))

    def _take(self, source: Source, iri: str) -> Part:
        """Load a document, unless that is done already, and give the graph of it that the IRI means."""
        if source.identity not in self._by_identity:
            self._progress(f"Reading {source.location}")
            self._options.consulted(source.path)
            self._add(self._read(source))
        position = self._by_identity[source.identity]
        headers = self._documents[position].headers
        return Part(position, next((g for g, each in headers.items() if _names(each, iri)), DEFAULT_GRAPH))

    def _from_disk(self, iri: str, importer: Part) -> Part | None:
        document = self._documents[importer.document]
        if document.source.fetched:
            return None
        for url in (self._mapped(iri, document.source), iri):
            if url and (path := fetching.local_path(url)) and _is_file(path):
                return self._take(_only_document(file_source(path)), iri)
        folder = document.source.path.parent
        self._options.consulted(folder)
        named = [
            file_source(path)
            for path in _likely_paths(iri, folder, document.headers[importer.graph])
            if _is_file(path) and file_source(path).identity != document.source.identity
        ]
        for source in itertools.chain(named, _siblings_that_mention(iri, folder)):
            if source.identity not in self._by_identity:
                try:
                    if any(_names(header, iri) for header in self._read(source).headers.values()):
                        return self._take(source, iri)
                except LoadError as error:  # a broken neighbour matters only if nothing else meets the import
                    self._broken.setdefault(iri, error)
        return self._by_file_name(named, iri)

    def _by_file_name(self, named: Sequence[Source], iri: str) -> Part | None:
        """Fall back on a file that is named like the import but does not call itself so."""
        for source in named:
            header = self._read(source).headers.get(DEFAULT_GRAPH, Header())
            other = next((name for name in header.ontologies if _key(name) != _key(source.url)), None)
            if other is None:
                return self._take(source, iri)
            if _key(iri).endswith(f"/{source.path.name}") and source.identity not in self._by_identity:
                self._warnings.append(
                    f"The import <{iri}> was met by {source.location} for its file name, "
                    f"although that ontology calls itself <{other}>."
                )
                return self._take(source, iri)
        return None

    def _mapped(self, iri: str, importer: Source) -> str | None:
        """Where a catalog puts the IRI: the importer's own catalog first, then those of the other files."""
        local = (each.source for each in self._documents if not each.source.fetched)
        for folder in dict.fromkeys(source.path.parent for source in (importer, *local)):
            if url := self._catalog(folder / CATALOG_NAME).url_of(iri):
                return url
        return None

    def _from_url(self, iri: str, importer: Part) -> Part:
        origin = self._documents[importer.document].source
        # The user's catalog is trusted with local files, whoever asks for the IRI.
        url = self._mapped(iri, self._documents[0].source if origin.fetched else origin)
        path = url and fetching.local_path(url)
        if path and not _is_file(path):
            url = None
        if not self._options.offline:
            self._progress(f"Fetching {url or iri}")
        from_network = origin.fetched and url is None
        source = fetching.locate(
            url or iri, from_network=from_network, accept=fetching.ONTOLOGY_TYPES, options=self._options
        )
        try:
            return self._take(_only_document(source), iri)
        except LoadError as error:
            fetching.forget(source)
            raise Fault(f"what came back is unreadable ({str(error).rstrip('.')})") from None

    def _report(self, iri: str, importer: Part, fault: Fault) -> None:
        location = self._documents[importer.document].source.location
        problem = f"{location} imports <{iri}>, which no local file provides, and {fault.cause.rstrip('.')}."
        if iri in self._broken:
            problem += f" A file that may be it cannot be read: {self._broken[iri]}"
        if not self._options.ignore_missing_imports:
            raise LoadError(
                f"{problem} Load its file as well, put it in the same folder, map it in {CATALOG_NAME}, "
                "or go on without it with --ignore-missing-imports."
            )
        self._warnings.append(f"{problem} It is left out, so answers may be missing.")


def _names(header: Header, iri: str) -> bool:
    return _key(iri) in map(_key, (*header.ontologies, *header.versions))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # an IRI can be too long for a file name
        return False


def _only_document(source: Source) -> Source:
    try:
        documents = unpacked(source, lambda warning: None)
    except (OSError, zipfile.BadZipFile) as error:
        raise LoadError(f"{source.location}: it cannot be read: {error}.") from None
    if len(documents) != 1:
        raise LoadError(f"{source.location}: an imported archive must hold exactly one document.")
    return documents[0]


def _likely_paths(iri: str, folder: Path, importer: Header) -> Iterator[Path]:
    """Where the file would lie if the folder mirrored the importer's IRI, or if it were a neighbour."""
    target = _key(iri)
    relatives = [target.rpartition("/")[2]]
    for own in map(_key, importer.ontologies[:1]):
        if own.split("/")[:3] == target.split("/")[:3] and own.count("/") > 2:
            relatives.insert(0, posixpath.relpath(f"/{target}", f"/{posixpath.dirname(own)}"))
    extensions = [extension for each in syntax.Syntax for extension in each.extensions]
    for relative in dict.fromkeys(relatives):
        for ending in ("", *syntax.COMPRESSED, *extensions):
            if syntax.by_name(relative + ending):
                yield folder / (relative + ending)


def _siblings_that_mention(iri: str, folder: Path) -> Iterator[Source]:
    whole = iri.rstrip("/#")
    cut = max(map(whole.rfind, "/#:")) + 1  # it may be written as a prefixed name
    with contextlib.suppress(OSError):
        for path in sorted(folder.iterdir()):
            if syntax.by_name(path.name) and path.is_file():
                with contextlib.suppress(Fault):
                    head = (source := file_source(path)).head()
                    if whole in head or (f"{whole[:cut]}>" in head and f":{whole[cut:]}" in head):
                        yield source
