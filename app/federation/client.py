"""Makes one call, such as a SERVICE's query, within an allow-list and the limits on time and size."""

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

_RESULT_TYPES = f"{Format.JSON.media_type}, {Format.XML.media_type};q=0.9"
_HEADERS = {
    "Accept-Encoding": "identity",  # so that the size limit bounds memory, whatever a body would inflate to
    "User-Agent": "Scops",
}


@dataclass(frozen=True)
class Reply:
    rows: Sequence[Row]
    exactness: str | None
    """The `Scops-Answers` header, if the endpoint sent one."""


@dataclass(frozen=True)
class Call:
    url: str
    form: dict[str, str] | None
    """What to POST, or None for a GET."""
    accept: str
    prefixes: Sequence[str]
    flag: str
    """The one that gives the prefixes."""


class CallError(Exception):
    """The rest of a sentence that starts with the URL."""


def select(endpoint: str, query: str, settings: Settings) -> Reply:
    """Raises `ServiceError`."""
    call = Call(endpoint, {"query": query}, _RESULT_TYPES, settings.allow_service, "--allow-service")
    try:
        return _reply(*send(call, settings))
    except CallError as error:
        raise ServiceError(f"SERVICE <{endpoint}> {str(error).removesuffix('.')}.") from None


def send(call: Call, settings: Settings) -> tuple[httpx.Response, bytes]:
    """A successful response and its body, or `CallError`. Call it from a thread that runs no event loop."""
    if settings.offline:
        raise CallError("is refused, because --offline forbids connections")
    try:
        if not is_allowed(httpx.URL(call.url), call.prefixes):
            raise CallError(f"is refused, because no {call.flag} prefix admits it")
        # Only a cancelled task gives one deadline for all of it: a blocking client times each read apart.
        fetching = asyncio.wait_for(_fetch(call, settings), settings.service_timeout)
        response, body = asyncio.run(_while_wanted(fetching))
        if response.is_success:
            return response, body
        excerpt = " ".join(body[:300].decode(errors="replace").split())
        cause = f"answered with status {response.status_code}" + (f": {excerpt}" if excerpt else "")
    except TimeoutError:
        cause = f"gave no full answer in {settings.service_timeout:g} s, the limit of --service-timeout"
    except (httpx.InvalidURL, UnicodeError) as error:
        cause = f"has no usable URL: {error}"
    except (httpx.HTTPError, OSError) as error:
        cause = f"failed: {str(error) or type(error).__name__}"
    raise CallError(cause.removesuffix("."))


async def _while_wanted(call: Awaitable[tuple[httpx.Response, bytes]]) -> tuple[httpx.Response, bytes]:
    task = asyncio.ensure_future(call)
    while not (await asyncio.wait([task], timeout=POLL_SECONDS))[0]:
        checkpoint()
    return task.result()


@functools.cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()


async def _fetch(call: Call, settings: Settings) -> tuple[httpx.Response, bytes]:
    url, form, headers = httpx.URL(call.url), call.form, {**_HEADERS, "Accept": call.accept}
    # The environment is not trusted: a proxy or a .netrc would change where calls go and what they carry.
    client = httpx.AsyncClient(headers=headers, verify=_certificates(), trust_env=False, timeout=None)
    async with client:
        for _ in range(MOST_REDIRECTS + 1):
            async with client.stream("POST" if form else "GET", url, data=form) as response:
                if response.next_request is None:
                    return response, await _body(response, settings.service_megabytes)
            url = response.next_request.url
            if not is_allowed(url, call.prefixes):
                raise CallError(f"redirects to <{url}>, which no {call.flag} prefix admits")
            if response.status_code == httpx.codes.SEE_OTHER:
                form = None
    raise CallError(f"redirects more than {MOST_REDIRECTS} times")


async def _body(response: httpx.Response, megabytes: float) -> bytes:
    body = bytearray()
    async for chunk in response.aiter_raw():
        body += chunk
        if len(body) > megabytes * 1e6:
            raise CallError(f"sent more than {megabytes:g} MB, the limit of --service-megabytes")
    return bytes(body)


def _reply(response: httpx.Response, body: bytes) -> Reply:
    media_type = response.headers.get("content-type", "").partition(";")[0].strip().lower()
    format = next((each for each in (Format.JSON, Format.XML) if media_type in each.media_types), None)
    if format is None:
        raise CallError(f"answered with {media_type or 'no media type'}, not SPARQL results in JSON or XML")
    try:
        result = read(body, format)
    except ResultFormatError as error:
        raise CallError(f"sent an unreadable answer. {error}") from None
    if not isinstance(result, Bindings):
        raise CallError("answered a SELECT query with a boolean")
    return Reply(result.rows, response.headers.get("scops-answers"))
