"""Asks a remote endpoint one SELECT query, within the allow-list and the limits on time and size."""

import asyncio
import functools
import ssl
from collections.abc import Awaitable, Sequence
from dataclasses import dataclass

import httpx

from app.federation.allow_list import is_allowed
from app.results import Bindings, Format, ResultFormatError, read
from app.settings import Settings
from app.sparql import ServiceError
from app.sparql.service import Row
from reasoning.deadline import POLL_SECONDS, checkpoint

MOST_REDIRECTS = 5

_HEADERS = {
    "Accept": f"{Format.JSON.media_type}, {Format.XML.media_type};q=0.9",
    "Accept-Encoding": "identity",  # so that the size limit bounds memory, whatever a body would inflate to
    "User-Agent": "Scops",
}


@dataclass(frozen=True)
class Reply:
    rows: Sequence[Row]
    exactness: str | None
    """The `Scops-Answers` header, if the endpoint sent one."""


class _Failure(Exception):
    """The rest of a sentence that starts with the endpoint."""


def select(endpoint: str, query: str, settings: Settings) -> Reply:
    """Raises `ServiceError`. Call it from a thread that runs no event loop."""
    try:
        if settings.offline:
            raise _Failure("is refused, because --offline forbids connections")
        url = httpx.URL(endpoint)
        if not is_allowed(url, settings.allow_service):
            raise _Failure("is refused, because no --allow-service prefix admits it")
        # Only a cancelled task gives one deadline for all of it: a blocking client times each read apart.
        call = asyncio.wait_for(_fetch(url, query, settings), settings.service_timeout)
        response, body = asyncio.run(_while_wanted(call))
        return _reply(response, body)
    except _Failure as failure:
        cause = str(failure)
    except TimeoutError:
        cause = f"gave no full answer in {settings.service_timeout:g} s, the limit of --service-timeout"
    except (httpx.InvalidURL, UnicodeError) as error:
        cause = f"has no usable URL: {error}"
    except (httpx.HTTPError, OSError) as error:
        cause = f"failed: {str(error) or type(error).__name__}"
    raise ServiceError(f"SERVICE <{endpoint}> {cause.removesuffix('.')}.")


async def _while_wanted(call: Awaitable[tuple[httpx.Response, bytes]]) -> tuple[httpx.Response, bytes]:
    task = asyncio.ensure_future(call)
    while not (await asyncio.wait([task], timeout=POLL_SECONDS))[0]:
        checkpoint()
    return task.result()


@functools.cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()


async def _fetch(url: httpx.URL, query: str, settings: Settings) -> tuple[httpx.Response, bytes]:
    form: dict[str, str] | None = {"query": query}
    # The environment is not trusted: a proxy or a .netrc would change where calls go and what they carry.
    client = httpx.AsyncClient(headers=_HEADERS, verify=_certificates(), trust_env=False, timeout=None)
    async with client:
        for _ in range(MOST_REDIRECTS + 1):
            async with client.stream("POST" if form else "GET", url, data=form) as response:
                if response.next_request is None:
                    return response, await _body(response, settings.service_megabytes)
            url = response.next_request.url
            if not is_allowed(url, settings.allow_service):
                raise _Failure(f"redirects to <{url}>, which no --allow-service prefix admits")
            if response.status_code == httpx.codes.SEE_OTHER:
                form = None
    raise _Failure(f"redirects more than {MOST_REDIRECTS} times")


async def _body(response: httpx.Response, megabytes: float) -> bytes:
    body = bytearray()
    async for chunk in response.aiter_raw():
        body += chunk
        if len(body) > megabytes * 1e6:
            raise _Failure(f"sent more than {megabytes:g} MB, the limit of --service-megabytes")
    return bytes(body)


def _reply(response: httpx.Response, body: bytes) -> Reply:
    if not response.is_success:
        excerpt = " ".join(body[:300].decode(errors="replace").split())
        raise _Failure(f"answered with status {response.status_code}" + (f": {excerpt}" if excerpt else ""))
    media_type = response.headers.get("content-type", "").partition(";")[0].strip().lower()
    format = next((each for each in (Format.JSON, Format.XML) if media_type in each.media_types), None)
    if format is None:
        raise _Failure(f"answered with {media_type or 'no media type'}, not SPARQL results in JSON or XML")
    try:
        result = read(body, format)
    except ResultFormatError as error:
        raise _Failure(f"sent an unreadable answer. {error}") from None
    if not isinstance(result, Bindings):
        raise _Failure("answered a SELECT query with a boolean")
    return Reply(result.rows, response.headers.get("scops-answers"))
