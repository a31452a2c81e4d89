"""What every request passes first: the path prefix, its deadline, its line in the log and its metrics."""

import time
from collections.abc import Collection

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.http.lanes import Lanes
from app.http.log import Entry, Log
from app.http.metrics import Metrics

CLIENT_LEFT = 499
"""In the log and the metrics: the connection ended before the response began."""


class Gate:
    def __init__(
        self,
        app: ASGIApp,
        prefix: str,
        paths: Collection[str],
        lanes: Lanes,
        metrics: Metrics,
        log: Log | None,
    ) -> None:
        self.app, self._prefix, self._lanes, self._metrics, self._log = app, prefix, lanes, metrics, log
        self._routes = frozenset(map(_first_segment, paths))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app, path, prefix = self.app, scope["path"], self._prefix
        if prefix:  # a proxy may pass the prefix on, or strip it
            if path == prefix:
                app = RedirectResponse(f"{prefix}/")
            path = path[len(prefix) :] if path.startswith(f"{prefix}/") else path
            scope.update(path=prefix + path, root_path=prefix)
        scope["scops.path"] = path
        transport = scope.get("state", {}).get("transport")
        visit = self._lanes.enter(transport)
        status, size, is_whole = CLIENT_LEFT, 0, False

        async def noting(message: Message) -> None:
            nonlocal status, size, is_whole
            if not (transport and transport.is_closing()):
                status = message.get("status", status)
                if message["type"] == "http.response.body":
                    size += len(message.get("body", b""))
                    is_whole = not message.get("more_body")
            await send(message)

        try:
            await app(scope, receive, noting)
        finally:
            self._lanes.leave(visit)
            seconds, route = time.monotonic() - visit.started, _first_segment(path)
            self._metrics.note(route if route in self._routes else "other", status, seconds, is_whole)
            if self._log:
                client = (scope.get("client") or ("-",))[0]
                self._log.add(
                    Entry(time.time(), client, scope["method"], path, status, size, seconds, is_whole)
                )


def _first_segment(path: str) -> str:
    return "/" + path[1:].partition("/")[0]
