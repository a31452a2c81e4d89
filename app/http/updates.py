"""Who may change the data, and the update operation of the SPARQL 1.1 Protocol."""

from http import HTTPStatus
from typing import TYPE_CHECKING

from starlette.requests import Request
from starlette.responses import Response

from app.http.errors import ProtocolError, ReadOnlyError
from app.http.lanes import in_worker
from app.http.protocol import ANSWERS_HEADER, Operation, read_operation
from app.http.tokens import presents, refusal
from app.settings import Settings

if TYPE_CHECKING:
    from app.update.writer import Writer


class Updates:
    def __init__(self, settings: Settings, writer: "Writer | None") -> None:
        self._settings, self._writer = settings, writer

    def admit(self, request: Request) -> "Writer | Response":
        """The writer, or the response that asks for the token."""
        token = self._settings.update_token
        if self._writer is None or token is None:
            lacking = [*["--store DIR"] * (self._writer is None), *["--update-token TOKEN"] * (token is None)]
            raise ReadOnlyError(
                f"This endpoint is read-only. To take updates, start it with {' and '.join(lacking)}."
            )
        # A browser adds a password that it remembers to any page's request, and marks the request so.
        if "origin" in request.headers or "sec-fetch-site" in request.headers:
            raise ProtocolError(
                "A web page may not change the data. Send the update from a program, such as curl.",
                HTTPStatus.FORBIDDEN,
            )
        if not presents(request.headers, [token]):
            return refusal(request.headers, "A change needs the token of --update-token")
        return self._writer

    async def route(self, request: Request) -> Response:
        writer = self.admit(request)
        if isinstance(writer, Response):
            return writer
        if request.method != "POST":
            raise ProtocolError("Send an update by POST.", HTTPStatus.METHOD_NOT_ALLOWED, {"Allow": "POST"})
        return await self.run(request, await read_operation(request))

    async def run(self, request: Request, operation: Operation) -> Response:
        writer = self.admit(request)
        if isinstance(writer, Response):
            return writer
        return await in_worker(lambda: self._apply(writer, operation), writes=True)

    def _apply(self, writer: "Writer", operation: Operation) -> Response:
        from app.update.evaluation import apply
        from app.update.parser import parse_update

        if operation.update is None:
            raise ProtocolError(
                "The request has no update. Give the parameter update, or POST it as "
                "application/sparql-update. Queries go to /sparql."
            )
        # Both routes give relative IRIs the meaning that they have in queries.
        endpoint = operation.endpoint
        base = endpoint.removesuffix("/update") + "/sparql" if endpoint.endswith("/update") else endpoint
        operations = parse_update(operation.update, self._settings.base or base)
        with writer.transaction() as transaction:
            exactness = apply(operations, transaction, writer.engine, operation.options)
        return Response(status_code=HTTPStatus.NO_CONTENT, headers={ANSWERS_HEADER: exactness.value})
