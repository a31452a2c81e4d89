"""The routes of the workbench: the page, its assets, and the documents under /workbench that it reads."""

import json
import secrets
import zlib
from functools import cache, cached_property
from http import HTTPStatus
from pathlib import Path
from typing import TYPE_CHECKING

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from app.engine import Engine
from app.http.bodies import respond
from app.http.errors import ProtocolError
from app.http.lanes import in_worker
from app.http.negotiation import accepts_gzip
from app.http.protocol import Operation, read_operation
from app.sparql import Query, QuerySyntaxError, parse_query

if TYPE_CHECKING:
    from app.workbench.documents import Documents

_ASSETS = Path(__file__).parent.parent / "workbench" / "assets"
_MEDIA_TYPES = {
    "workbench.js": "text/javascript; charset=utf-8",
    "workbench.css": "text/css; charset=utf-8",
    "icon.svg": "image/svg+xml",
    "licences.txt": "text/plain; charset=utf-8",
}
# The nonce is for the style sheet that the editor makes.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)


def is_static(path: str) -> bool:
    """Whether it is the same for any data. The page must load before it can ask for the token."""
    return path == "/" or path.removeprefix("/assets/") in _MEDIA_TYPES


class Workbench:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    async def page(self, request: Request) -> Response:
        nonce = secrets.token_urlsafe(16)
        headers = {
            "Content-Security-Policy": _POLICY.format(nonce=nonce),
            "Cache-Control": "no-store",
            "Referrer-Policy": "no-referrer",
            "X-Content-Type-Options": "nosniff",
        }
        page = _read("index.html").replace(b"{nonce}", nonce.encode())
        return Response(page, headers=headers, media_type="text/html")

    async def asset(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in _MEDIA_TYPES:
            raise HTTPException(404)
        body = _read(name)
        headers = {"ETag": f'W/"{zlib.crc32(body):x}-{len(body):x}"', "Cache-Control": "no-cache"}
        if request.headers.get("if-none-match") == headers["ETag"]:
            return Response(status_code=304, headers=headers)
        encodings = request.headers.get("accept-encoding", "")
        return await in_worker(lambda: _send(body, _MEDIA_TYPES[name], encodings, headers))

    async def document(self, request: Request) -> Response:
        operation = await read_operation(request)

        def work() -> Response:
            body = json.dumps(self._document(request.path_params["name"], operation), separators=(",", ":"))
            headers = {"Cache-Control": "no-store"}
            return _send(body.encode(), "application/json", operation.accept_encoding, headers)

        return await in_worker(work)

    @cached_property
    def _documents(self) -> "Documents":
        from app.workbench.documents import Documents

        return Documents(self._engine)

    def _document(self, name: str, operation: Operation) -> object:
        match name:
            case "overview" | "names" | "files":
                return getattr(self._documents, name)()
            case "classes" | "properties":
                return getattr(self._documents, name)(operation.options)
            case "answer" | "stated":
                return getattr(self._documents, name)(self._parse(operation), operation.options)
            case "faults":
                try:
                    self._parse(operation)
                except QuerySyntaxError as error:
                    return [{"message": error.reason, "line": error.line, "column": error.column}]
                return []
        raise ProtocolError("The workbench has no such document.", HTTPStatus.NOT_FOUND)

    def _parse(self, operation: Operation) -> Query:
        """Relative IRIs mean what they do at /sparql."""
        endpoint = operation.endpoint.rpartition("/workbench/")[0] + "/sparql"
        return parse_query(operation.query or "", self._engine.settings.base or endpoint)


@cache
def _read(name: str) -> bytes:
    return (_ASSETS / name).read_bytes()


def _send(body: bytes, content_type: str, encodings: str, extra: dict[str, str]) -> Response:
    headers = {"Content-Type": content_type, "Vary": "Accept-Encoding", "X-Content-Type-Options": "nosniff"}
    return respond(iter([body]), headers | extra, accepts_gzip(encodings))
