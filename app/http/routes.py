"""The web application. The event loop only reads requests and sends bytes; worker threads do the rest."""

import asyncio
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp

from app.engine import Engine
from app.http.bodies import respond
from app.http.description import Description
from app.http.errors import ProtocolError, error_response
from app.http.negotiation import Representation, accepts_gzip, negotiate
from app.http.protocol import Operation, read_operation
from app.results import write
from app.sparql import Query, Result, parse_query
from reasoning.errors import ScopsError

WORKERS = 32
ANSWERS_HEADER = "Scops-Answers"

_LOCAL_PAGES = r"https?://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?"


def application(engine: Engine) -> ASGIApp:
    routes = _Routes(engine)
    api = FastAPI(title="Scops", openapi_url=None, redirect_slashes=False)
    api.add_route("/sparql", routes.sparql, ["GET", "POST"])
    api.add_route("/sparql/", routes.sparql, ["GET", "POST"])
    api.add_route("/explain", routes.explain, ["GET", "POST"])
    api.add_route("/why", routes.why, ["GET", "POST"])
    api.add_route("/stats", routes.stats)
    api.add_route("/health", routes.health)
    for kind in (ScopsError, HTTPException, Exception):
        api.add_exception_handler(kind, error_response)
    # Outside the application, so that a page can read every error too.
    return CORSMiddleware(
        api,
        allow_origins=engine.settings.cors,
        allow_origin_regex=_LOCAL_PAGES,
        allow_methods=("GET", "HEAD", "POST"),
        allow_headers=("*",),
        expose_headers=(ANSWERS_HEADER,),
    )


class _Routes:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._description = Description(engine)
        self._workers = ThreadPoolExecutor(WORKERS, "query")

    async def sparql(self, request: Request) -> Response:
        operation = await read_operation(request)
        if operation.query is None and request.method != "POST":
            return await self._in_worker(lambda: self._describe(operation))
        return await self._in_worker(lambda: self._answer(operation))

    async def explain(self, request: Request) -> Response:
        operation = await read_operation(request)
        return await self._in_worker(lambda: self._explain(operation))

    async def why(self, request: Request) -> Response:
        operation = await read_operation(request)
        return await self._in_worker(lambda: self._why(operation))

    async def stats(self, request: Request) -> Response:
        return await self._in_worker(lambda: _json(self._engine.stats()))

    async def health(self, request: Request) -> Response:
        return _json({"status": "ok"})

    async def _in_worker(self, work: Callable[[], Response]) -> Response:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._workers, work)
        except asyncio.CancelledError:  # only a server that is stopping cancels a request
            raise ProtocolError("The server is stopping.", HTTPStatus.SERVICE_UNAVAILABLE) from None

    def _answer(self, operation: Operation) -> Response:
        query = self._parse(operation)
        representation = negotiate(query.form, operation.formats, operation.accept)
        answer = self._engine.answer(query, operation.options)
        return self._send(answer.result, representation, operation, {ANSWERS_HEADER: answer.exactness.value})

    def _explain(self, operation: Operation) -> Response:
        answer = self._engine.answer(self._parse(operation), operation.options)
        return _json(answer.explanation(), {ANSWERS_HEADER: answer.exactness.value})

    def _why(self, operation: Operation) -> Response:
        from app.why.bindings import read_bindings
        from app.why.reasons import why

        bindings = read_bindings(operation.bindings)
        return _json(why(self._engine, self._parse(operation), bindings, operation.options).as_json())

    def _describe(self, operation: Operation) -> Response:
        representation = negotiate("DESCRIBE", operation.formats, operation.accept)
        return self._send(self._description.of(operation.endpoint), representation, operation, {})

    def _parse(self, operation: Operation) -> Query:
        if operation.query is None:
            raise ProtocolError(
                "The request has no query. Give the parameter query, or POST it as application/sparql-query."
            )
        return parse_query(operation.query, self._engine.settings.base or operation.endpoint)

    def _send(
        self, result: Result, representation: Representation, operation: Operation, extra: dict[str, str]
    ) -> Response:
        headers = {
            "Content-Type": representation.content_type,
            "Vary": "Accept, Accept-Encoding",
            "X-Content-Type-Options": "nosniff",
            **extra,
        }
        pieces = write(result, representation.format)
        return respond(pieces, headers, accepts_gzip(operation.accept_encoding), self._workers)


def _json(document: object, headers: dict[str, str] | None = None) -> Response:
    return Response(json.dumps(document, indent=2) + "\n", headers=headers, media_type="application/json")
