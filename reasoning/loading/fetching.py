"""The only code in loading that opens a connection, and the cache of what it fetched."""

import hashlib
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

from reasoning.loading.faults import Fault
from reasoning.loading.options import LoadOptions
from reasoning.loading.sources import Source, file_source
from reasoning.loading.syntax import Syntax

MAX_DOWNLOAD_BYTES = 4 << 30
ONTOLOGY_TYPES = ", ".join(
    [Syntax.RDF_XML.media_type, *(f"{each.media_type};q=0.9" for each in list(Syntax)[1:]), "*/*;q=0.1"]
)
CONTEXT_TYPES = f"{Syntax.JSON_LD.media_type}, application/json;q=0.9"
_SILENCE_SECONDS = 20
_DOWNLOAD_SECONDS = 1800


def locate(url: str, *, from_network: bool, accept: str, options: LoadOptions) -> Source:
    """The document at a URL. `from_network` says that a fetched document named it."""
    url = url.partition("#")[0]
    scheme = url.partition(":")[0].lower()
    if scheme == "file":
        if from_network:
            raise Fault("a fetched document may not name a local file")
        path = local_path(url)
        if path is None or not path.is_file():
            raise Fault("there is no such file")
        return file_source(path)
    if scheme not in ("http", "https"):
        raise Fault("only http and https IRIs can be fetched")
    copy, final_url = _cache_paths(url, options)
    if not (copy.is_file() and final_url.is_file()):
        if options.offline:
            raise Fault("it is not in the cache, and --offline forbids fetching it")
        try:
            final_url.write_text(_download(url, accept, copy), encoding="utf-8")
        except OSError as error:
            raise Fault(f"the cache folder {copy.parent} cannot be written: {error.strerror}") from None
    return Source(url, final_url.read_text(encoding="utf-8") or url, copy, fetched=True)


def forget(source: Source) -> None:
    """Drop an unreadable download, so that the next run asks again."""
    if source.fetched:
        source.path.unlink(missing_ok=True)


def local_path(url: str) -> Path | None:
    """The path of a `file:` URL on this machine."""
    from urllib.request import url2pathname

    try:
        parts = urlsplit(url)
    except ValueError:
        return None
    if parts.scheme != "file" or parts.netloc not in ("", "localhost") or "%00" in parts.path:
        return None
    return Path(url2pathname(parts.path))


def _cache_paths(url: str, options: LoadOptions) -> tuple[Path, Path]:
    """Where a download is kept, and where the URL is that its redirects ended at."""
    import platformdirs

    folder = options.cache_folder or platformdirs.user_cache_path("scops") / "imports"
    copy = folder / hashlib.sha256(url.encode()).hexdigest()
    return copy, copy.with_suffix(".url")


def _download(url: str, accept: str, copy: Path) -> str:
    import httpx

    copy.parent.mkdir(parents=True, exist_ok=True)
    deadline = time.monotonic() + _DOWNLOAD_SECONDS
    headers = {"Accept": accept, "User-Agent": "Scops"}
    try:
        with (
            tempfile.TemporaryDirectory(dir=copy.parent) as scratch,
            httpx.stream(
                "GET", url, headers=headers, follow_redirects=True, timeout=_SILENCE_SECONDS
            ) as reply,
        ):
            if not reply.is_success:
                raise Fault(f"the server answered {reply.status_code} {reply.reason_phrase}")
            partial = Path(scratch) / "download"
            with partial.open("wb") as stream:
                for chunk in reply.iter_bytes():
                    stream.write(chunk)
                    if stream.tell() > MAX_DOWNLOAD_BYTES:
                        raise Fault(f"it is larger than {MAX_DOWNLOAD_BYTES / (1 << 30):g} GiB")
                    if time.monotonic() > deadline:
                        raise Fault(f"the download took over {_DOWNLOAD_SECONDS // 60} minutes")
            partial.replace(copy)
            return str(reply.url) if reply.history else url
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise Fault(f"fetching it failed: {str(error) or type(error).__name__}") from None
