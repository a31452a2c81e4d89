"""Whether a URL lies under an allowed prefix.

Both are parsed by the library that sends the request, and compared part by part. Comparing text would let
`https://example.org` admit `https://example.org.test` and `https://example.org@other.test`.
"""

import re
from collections.abc import Iterable
from urllib.parse import unquote

import httpx

_DEFAULT_PORTS = {"http": 80, "https": 443}
_DOT_SEGMENT = re.compile(r"[/\\]\.\.?\s*([/\\;?#\x00]|$)")


def is_allowed(url: httpx.URL, prefixes: Iterable[str]) -> bool:
    # With `update`, an endpoint that also takes updates could be made to run one.
    if url.userinfo or "update" in url.params or _may_climb(_path(url)):
        return False
    return any(_is_under(url, httpx.URL(prefix)) for prefix in prefixes)


def _is_under(url: httpx.URL, prefix: httpx.URL) -> bool:
    folder = _path(prefix).removesuffix("/") + "/"
    return _origin(url) == _origin(prefix) and (_path(url) + "/").startswith(folder)


def _origin(url: httpx.URL) -> tuple[str, bytes, int | None]:
    return url.scheme, url.raw_host, _DEFAULT_PORTS.get(url.scheme) if url.port is None else url.port


def _path(url: httpx.URL) -> str:
    """As it is sent: plain dot segments are already resolved, and nothing is decoded."""
    return url.raw_path.partition(b"?")[0].decode("ascii")


def _may_climb(path: str) -> bool:
    """Whether some server, decoding the path once or several times, would find a dot segment in it."""
    for _ in range(4):
        decoded = unquote(path)
        if decoded == path:
            return bool(_DOT_SEGMENT.search(path))
        path = decoded
    return True
