"""Reads an operation of the SPARQL 1.1 Protocol, in any of its forms, or of the Graph Store Protocol."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from http import HTTPStatus
from typing import TypeVar
from urllib.parse import parse_qsl, quote

from starlette.requests import ClientDisconnect, Request

from app.engine import Options
from app.http.errors import ProtocolError
from app.http.lanes import current_visit, in_worker
from app.settings import Answers, Entailment
from app.sparql import DatasetClause

ANSWERS_HEADER = "Scops-Answers"
MOST_BODY_BYTES = 16_000_000
MOST_PARAMETERS = 10_000

_SHORT_FORM_BYTES = 1 << 16
"""Decoding a longer form would hold up the event loop."""
_FORM = "application/x-www-form-urlencoded"
_DIRECT = {"application/sparql-query": "query", "application/sparql-update": "update"}
_CHARSET = re.compile(r';\s*charset\s*=\s*"?([^\s";]*)')
# The protocol says UTF-8, but some Java clients label and encode their forms as Latin-1.
_CHARSETS = {"utf-8": "utf-8", "utf8": "utf-8", "us-ascii": "utf-8", "iso-8859-1": "iso-8859-1"}
# What an empty form field and rdflib send when they mean to leave the dataset as it is.
_NO_GRAPH = ("", "urn:x-rdflib:default")
_SECONDS = re.compile(r"([0-9]{1,20}\.?[0-9]{0,20}|\.[0-9]{1,20})([eE][+-]?[0-9]{1,3})?")
_AUTHORITY = re.compile(r"([A-Za-z0-9._~-]+|\[[0-9A-Fa-f:.]+\])(:[0-9]+)?")

_Parameters = Mapping[str, Sequence[str]]
_Choice = TypeVar("_Choice", bound=StrEnum)


@dataclass(frozen=True)
class Operation:
    query: str | None
    options: Options
    formats: Sequence[str]
    """The formats named by parameters, which go before the Accept header."""
    accept: str
    accept_encoding: str
    endpoint: str
    """The URL that the client used, without its parameters."""
    bindings: str | None = None
    """For `/why`: one row of a result, in JSON."""
    update: str | None = None


@dataclass(frozen=True)
class GraphRequest:
    graphs: Sequence[str | None]
    """The IRI of each graph that it names, or None for the default graph."""
    formats: Sequence[str]
    accept: str
    accept_encoding: str
    content_type: str
    endpoint: str


def read_graph_request(request: Request) -> GraphRequest:
    parameters = _by_name(_form(request.scope["query_string"], "utf-8"))
    _lower_time_limit(_single(parameters, "timeout"))
    direct = [_endpoint(request)] if request.path_params.get("path") else []
    return GraphRequest(
        graphs=[*direct, *parameters["graph"], *(None for _ in parameters["default"])],
        formats=_formats(parameters),
        accept=",".join(request.headers.getlist("accept")),
        accept_encoding=request.headers.get("accept-encoding", ""),
        content_type=request.headers.get("content-type", ""),
        endpoint=_endpoint(request),
    )


async def read_operation(request: Request) -> Operation:
    pairs = _form(request.scope["query_string"], "utf-8")
    if request.method == "POST":
        pairs += await _posted(request)
    parameters = _by_name(pairs)
    _lower_time_limit(_single(parameters, "timeout"))
    query, update = _single(parameters, "query"), _single(parameters, "update")
    if update is not None and (query is not None or request.method != "POST"):
        raise ProtocolError("Send an update by POST, and with no query beside it.")
    for_query, for_update = (
        ("default-graph-uri", "named-graph-uri"),
        ("using-graph-uri", "using-named-graph-uri"),
    )
    default, named = (
        tuple(iri for iri in parameters[name] if iri not in _NO_GRAPH)
        for name in (for_query if update is None else for_update)
    )
    options = Options(
        planner=_single(parameters, "planner"),
        entailment=_choice(parameters, "entailment", Entailment),
        answers=_choice(parameters, "answers", Answers),
        dataset=DatasetClause(default, named) if default or named else None,
    )
    return Operation(
        query=None if query is None else query.removeprefix("\ufeff"),
        options=options,
        formats=_formats(parameters),
        accept=",".join(request.headers.getlist("accept")),
        accept_encoding=request.headers.get("accept-encoding", ""),
        endpoint=_endpoint(request),
        bindings=_single(parameters, "bindings"),
        update=update,
    )


def _by_name(pairs: Sequence[tuple[str, str]]) -> _Parameters:
    parameters: defaultdict[str, list[str]] = defaultdict(list)
    for name, value in pairs:
        parameters[name].append(value)
    return parameters


def _formats(parameters: _Parameters) -> list[str]:
    return [value for name in ("format", "output", "results") for value in parameters[name] if value]


def _lower_time_limit(seconds: str | None) -> None:
    if not seconds:
        return
    if not _SECONDS.fullmatch(seconds) or not float(seconds):
        raise ProtocolError(f"timeout cannot be {seconds[:40]!r}. Give a number of seconds above 0.")
    visit = current_visit()
    visit.seconds = min(visit.seconds, float(seconds))


async def _posted(request: Request) -> list[tuple[str, str]]:
    content_type = request.headers.get("content-type", "").lower()
    media_type = content_type.partition(";")[0].strip()
    if media_type not in (_FORM, *_DIRECT):
        message = (
            f"A POST needs the Content-Type {', '.join(_DIRECT)} or {_FORM}, not {media_type or 'none'}."
        )
        raise ProtocolError(message, HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
    charset = found[1] if (found := _CHARSET.search(content_type)) else "utf-8"
    if charset not in _CHARSETS:
        raise ProtocolError(f"Send the body in UTF-8, not {charset}.", HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
    body, encoding = await read_body(request), _CHARSETS[charset]
    if media_type != _FORM:
        return [(_DIRECT[media_type], _text(body, encoding, _DIRECT[media_type]))]
    if len(body) > _SHORT_FORM_BYTES:
        return await in_worker(lambda: _form(body, encoding))
    return _form(body, encoding)


async def read_body(request: Request) -> bytes:
    if (coding := request.headers.get("content-encoding", "identity").lower()) != "identity":
        raise ProtocolError(f"Send the body as it is, not in {coding}.", HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MOST_BODY_BYTES:
                message = f"The request is larger than {MOST_BODY_BYTES / 1e6:g} MB. Send it in parts."
                raise ProtocolError(message, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
    except ClientDisconnect:
        raise ProtocolError("The request ended before its body did.") from None
    return bytes(body)


def _form(encoded: bytes, encoding: str) -> list[tuple[str, str]]:
    if encoded.count(b"&") >= MOST_PARAMETERS:
        raise ProtocolError(f"The request has over {MOST_PARAMETERS:,} parameters. Escape each & in a value.")
    # Latin-1 keeps each byte, escaped or not, so that a wrong one is reported and never replaced.
    pairs = parse_qsl(encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    return [(name, _text(value.encode("latin-1"), encoding, name)) for name, value in pairs]


def _text(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ProtocolError(
            f"Line {line} of the {name} has the byte 0x{data[error.start]:02X}, which is not valid UTF-8. "
            "Send it in UTF-8."
        ) from None


def _single(parameters: _Parameters, name: str) -> str | None:
    if len(parameters[name]) > 1:
        raise ProtocolError(f"The parameter {name} is given {len(parameters[name])} times. Give it once.")
    return next(iter(parameters[name]), None)


def _choice(parameters: _Parameters, name: str, choices: type[_Choice]) -> _Choice | None:
    value = _single(parameters, name)
    try:
        return choices(value) if value else None
    except ValueError:
        raise ProtocolError(f"{name} cannot be {value!r}. Choose one of: {', '.join(choices)}.") from None


def _endpoint(request: Request) -> str:
    """The Host header goes into IRIs, so it is believed only if it looks like a host."""
    host = request.headers.get("host", "")
    authority = host if _AUTHORITY.fullmatch(host) else "localhost"
    return f"{request.scope['scheme']}://{authority}{quote(request.scope['path'])}"
