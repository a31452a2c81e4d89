"""The web application. The event loop answers prepared queries; worker threads do the rest."""

import json
from typing import TYPE_CHECKING

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp

from app.engine import Engine, Exactness
from app.http.bodies import respond
from app.http.description import Description
from app.http.errors import ProtocolError, error_response
from app.http.gate import Gate
from app.http.graph_store import METHODS, GraphStore
from app.http.lanes import Lanes, in_worker
from app.http.log import Log
from app.http.metrics import Metrics
from app.http.negotiation import Representation, accepts_gzip, negotiate
from app.http.protocol import ANSWERS_HEADER, Operation, read_operation
from app.http.tokens import TokenCheck
from app.http.updates import Updates
from app.http.workbench import Workbench, is_static
from app.results import write
from app.sparql import Query, Result, parse_query
from reasoning.errors import ScopsError

if TYPE_CHECKING:
    from app.update.writer import Writer

_LOCAL_PAGES = r"https?://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?"


def application(engine: Engine, log: Log | None = None, writer: "Writer | None" = None) -> ASGIApp:
    settings = engine.settings
    lanes = Lanes(settings)
    metrics = Metrics(lanes)
    updates = Updates(settings, writer)
    routes, graphs = _Routes(engine, metrics, updates), GraphStore(engine, updates)
    api = FastAPI(title="Scops", openapi_url=None, redirect_slashes=False)
    api.add_route("/sparql", routes.sparql, ["GET", "POST"])
    api.add_route("/sparql/", routes.sparql, ["GET", "POST"])
    api.add_route("/update", updates.route, ["GET", "POST"])
    api.add_route("/graphs", graphs.route, METHODS)
    api.add_route("/graphs/{path:path}", graphs.route, METHODS)
    api.add_route("/explain", routes.explain, ["GET", "POST"])
    api.add_route("/why", routes.why, ["GET", "POST"])
    api.add_route("/stats", routes.stats)
    api.add_route("/health", routes.health)
    api.add_route("/metrics", routes.metrics)
    api.add_route("/openapi.json", routes.openapi)
    workbench = Workbench(engine)
    api.add_route("/", workbench.page)
    api.add_route("/assets/{name}", workbench.asset)
    api.add_route("/workbench/{name}", workbench.document, ["GET", "POST"])
    for kind in (ScopsError, MemoryError, RecursionError, HTTPException, Exception):
        api.add_exception_handler(kind, error_response)
    guarded = TokenCheck(api, settings.tokens, _is_public) if settings.token else api
    # Outside the application, so that a page can read every error too. It answers preflights itself.
    shared = CORSMiddleware(
        guarded,
        allow_origins=settings.cors,
        allow_origin_regex=_LOCAL_PAGES,
        allow_methods=("GET", "HEAD", "POST"),
        allow_headers=("*",),
        expose_headers=(ANSWERS_HEADER, "Retry-After"),
    )
    paths = [getattr(route, "path", "") for route in api.routes]
    return Gate(shared, settings.prefix, paths, lanes, metrics, log)


def _is_public(path: str) -> bool:
    """Whether it needs no token."""
    return path == "/health" or is_static(path)


class _Routes:
    def __init__(self, engine: Engine, metrics: Metrics, updates: Updates) -> None:
        self._engine, self._updates = engine, updates
        self._description = Description(engine)
        self._metrics = metrics

    async def sparql(self, request: Request) -> Response:
        operation = await read_operation(request)
        if operation.update is not None:
            return await self._updates.run(request, operation)
        if operation.query is None and request.method != "POST":
            return await in_worker(lambda: self._describe(operation))
        return self._answer_by_shape(operation) or await in_worker(lambda: self._answer(operation))

    async def explain(self, request: Request) -> Response:
        operation = await read_operation(request)
        return await in_worker(lambda: self._explain(operation))

    async def why(self, request: Request) -> Response:
        operation = await read_operation(request)
        return await in_worker(lambda: self._why(operation))

    async def stats(self, request: Request) -> Response:
        return await in_worker(lambda: _json(self._engine.stats()))

    async def health(self, request: Request) -> Response:
        return _json({"status": "ok"})

    async def metrics(self, request: Request) -> Response:
        return self._metrics.response()

    async def openapi(self, request: Request) -> Response:
        from app.http.openapi import document

        return await in_worker(lambda: _json(document(self._engine.settings)))

    def _answer_by_shape(self, operation: Operation) -> Response | None:
        """On the event loop, since handing it to a thread would take longer than answering."""
        result = self._engine.answer_by_shape(operation.query or "", self._base(operation), operation.options)
        if result is None:
            return None
        representation = negotiate("SELECT", operation.formats, operation.accept)
        return self._send(result, representation, operation, {ANSWERS_HEADER: Exactness.EXACT.value})

    def _answer(self, operation: Operation) -> Response:
        query = self._parse(operation)
        representation = negotiate(query.form, operation.formats, operation.accept)
        answer = self._engine.answer(query, operation.options)
        self._engine.note_shape(operation.query or "", self._base(operation), query, answer)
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
        return parse_query(operation.query, self._base(operation))

    def _base(self, operation: Operation) -> str:
        return self._engine.settings.base or operation.endpoint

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
        return respond(pieces, headers, accepts_gzip(operation.accept_encoding))


def _json(document: object, headers: dict[str, str] | None = None) -> Response:
    return Response(json.dumps(document, indent=2) + "\n", headers=headers, media_type="application/json")
