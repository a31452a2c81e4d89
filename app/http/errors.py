"""The one shape of an HTTP error: JSON with `error`, `message`, and for bad syntax `line` and `column`."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from http import HTTPStatus

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from app.results import ResultFormatError
from app.sparql import QuerySyntaxError, ServiceError
from app.store.errors import StoreError
from app.update.errors import FetchError, UpdateError
from planner.errors import TooManyRowsError
from reasoning.deadline import StoppedError
from reasoning.errors import InconsistentError, LoadError, ReasoningError, ScopsError


class ProtocolError(ScopsError):
    """A request that breaks the protocol."""

    def __init__(
        self,
        message: str,
        status: HTTPStatus = HTTPStatus.BAD_REQUEST,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers


class ReadOnlyError(ScopsError):
    """A change, sent to a server that takes none."""


class BusyError(StoppedError):
    """A request that is turned away for now, and may well succeed later."""


class ClientLeftError(StoppedError):
    """Nobody waits for the answer any more."""


async def error_response(request: Request, error: Exception) -> Response:
    match error:
        case QuerySyntaxError():
            return json_error(400, "syntax", str(error), details={"line": error.line, "column": error.column})
        case ProtocolError():
            return json_error(error.status, "request", str(error), headers=error.headers)
        case ReadOnlyError():
            return json_error(403, "read-only", str(error))
        case BusyError():
            return json_error(503, "busy", str(error), headers={"Retry-After": "1"})
        case StoppedError():
            return json_error(503, "timeout", str(error))
        case MemoryError():
            message = "The server ran out of memory on this request. Make the query more selective."
            return json_error(422, "unanswerable", message)
        case RecursionError():
            return json_error(400, "query", "The request is nested too deeply. Flatten it.")
        case ResultFormatError():
            return json_error(406, "request", str(error))
        case InconsistentError():
            return json_error(
                409, "inconsistent", str(error), details={"axioms": [*map(asdict, error.axioms)]}
            )
        case ServiceError() | FetchError():
            return json_error(502, "service", str(error))
        case UpdateError() | LoadError():
            return json_error(400, "update", str(error))
        case StoreError():
            return json_error(507, "store", str(error))
        case ReasoningError() | TooManyRowsError():
            return json_error(422, "unanswerable", str(error))
        case ScopsError():
            return json_error(400, "query", str(error))
        case HTTPException(status_code=404):
            return json_error(404, "request", "There is nothing at this path. Send queries to /sparql.")
        case HTTPException():
            message = f"{request.method} is refused here: {error.detail}."
            return json_error(error.status_code, "request", message, headers=error.headers)
    return json_error(500, "internal", "Scops failed on this request. The server's log has the details.")


def json_error(
    status: int,
    kind: str,
    message: str,
    details: Mapping[str, object] | None = None,
    headers: Mapping[str, str] | None = None,
) -> Response:
    body = json.dumps({"error": kind, "message": message, **(details or {})}) + "\n"
    return Response(
        body, status, {**(headers or {}), "X-Content-Type-Options": "nosniff"}, "application/json"
    )
