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
from planner.errors import TooManyRowsError
from reasoning.errors import InconsistentError, ReasoningError, ScopsError


class ProtocolError(ScopsError):
    """A request that breaks the protocol."""

    def __init__(self, message: str, status: HTTPStatus = HTTPStatus.BAD_REQUEST) -> None:
        super().__init__(message)
        self.status = status


async def error_response(request: Request, error: Exception) -> Response:
    match error:
        case QuerySyntaxError():
            return _response(400, "syntax", str(error), details={"line": error.line, "column": error.column})
        case ProtocolError():
            return _response(error.status, "request", str(error))
        case ResultFormatError():
            return _response(406, "request", str(error))
        case InconsistentError():
            return _response(
                409, "inconsistent", str(error), details={"axioms": [*map(asdict, error.axioms)]}
            )
        case ServiceError():
            return _response(502, "service", str(error))
        case ReasoningError() | TooManyRowsError():
            return _response(422, "unanswerable", str(error))
        case ScopsError():
            return _response(400, "query", str(error))
        case HTTPException(status_code=404):
            return _response(404, "request", "There is nothing at this path. Send queries to /sparql.")
        case HTTPException():
            message = f"{request.method} is refused here: {error.detail}."
            return _response(error.status_code, "request", message, headers=error.headers)
    return _response(500, "internal", "Scops failed on this request. The server's log has the details.")


def _response(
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
