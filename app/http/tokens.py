"""`--token`: who may read."""

import base64
import hmac
from collections.abc import Callable, Sequence

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from app.http.errors import json_error


class TokenCheck:
    """Every path needs one of the tokens unless `is_public`, so a new route is closed until it is opened."""

    def __init__(self, app: ASGIApp, tokens: Sequence[str], is_public: Callable[[str], bool]) -> None:
        self._app, self._tokens, self._is_public = app, tokens, is_public

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        if self._is_public(scope["scops.path"]) or presents(headers, self._tokens):
            await self._app(scope, receive, send)
            return
        cause = "The token is wrong" if "authorization" in headers else "This server needs a token"
        await refusal(headers, cause)(scope, receive, send)


def refusal(headers: Headers, cause: str) -> Response:
    message = f"{cause}. Send it as a Bearer token, or as the password of Basic authentication."
    response = json_error(401, "token", message)
    for scheme in challenges(headers):
        response.headers.append("WWW-Authenticate", scheme)
    return response


def challenges(headers: Headers) -> list[str]:
    """Some clients send a password only when asked. A script in a page is not: the browser would prompt."""
    is_script = headers.get("sec-fetch-dest") == "empty"
    return [*(() if is_script else ['Basic realm="Scops", charset="UTF-8"']), 'Bearer realm="Scops"']


def presents(headers: Headers, tokens: Sequence[str]) -> bool:
    """Whether the request carries one of the tokens."""
    scheme, _, credentials = headers.get("authorization", "").partition(" ")
    given = credentials.strip(" ").encode("latin-1")
    if scheme.lower() == "basic":
        try:
            given = base64.b64decode(given, validate=True).partition(b":")[2]
        except ValueError:
            return False
    elif scheme.lower() != "bearer":
        return False
    return any(hmac.compare_digest(given, token.encode(errors="surrogateescape")) for token in tokens)
