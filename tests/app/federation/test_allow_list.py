"""These only compare URLs; nothing is sent."""

import httpx
import pytest

from app.federation.allow_list import is_allowed

PREFIXES = ["https://example.org/birds", "http://example.net", "http://[::1]:81/data/"]


@pytest.mark.parametrize(
    "url",
    [
        "https://example.org/birds",
        "HTTPS://EXAMPLE.org:443/birds/",
        "https://example.org/birds/sparql?key=../1#top",
        "https://example.org/birds/a/../v1.2/..b",
        "https://example.org/birds/a%2Fb",
        "http://example.net",
        "http://example.net:80/any/path",
        "http://[::1]:81/data",
    ],
)
def test_allowed(url):
    assert is_allowed(httpx.URL(url), PREFIXES)
    assert not is_allowed(httpx.URL(url), [])


@pytest.mark.parametrize(
    "url",
    [
        "http://example.net.test/",
        "http://example.network/",
        "http://example.net@other.test/",
        "http://example.net:80@other.test/",
        "http://me:secret@example.net/",
        "http://other.test/http://example.net",
        "http://other.test#@example.net",
        "http://example.net:8080/",
        "http://example.net:0/",
        "http://[::1]:810/data",
        "http://example.org/birds",
        "ftp://example.net/",
        "file:///birds",
        "//example.net/",
        "https://example.org/",
        "https://example.org/birdsong",
        "https://example.org/birds%2Fsong",
        "https://example.org/birds/../admin",
        "https://example.org/birds/%2e%2E/admin",
        "https://example.org/birds/%252e%252e/admin",
        "https://example.org/birds/..%2Fadmin",
        "https://example.org/birds/..\\admin",
        "https://example.org/birds/..;x/admin",
        "https://example.org/birds?update=DROP+ALL",
    ],
)
def test_refused(url):
    assert not is_allowed(httpx.URL(url), PREFIXES)
