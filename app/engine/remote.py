"""One request's SERVICE calls, and the doubts that they leave about its answer."""

from collections.abc import Iterable

from app.engine.answer import Doubt, Exactness
from app.settings import Settings
from app.sparql import ServiceError
from app.sparql.service import Row


class RemoteCalls:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.doubts: list[Doubt] = []

    def select(self, endpoint: str, query: str) -> Iterable[Row]:
        from app.federation.client import select  # the HTTP client is slow to import, and seldom needed

        try:
            reply = select(endpoint, query, self._settings)
        except ServiceError as error:
            # The query outlives this only under SILENT, whose rows then lack the remote bindings.
            self.doubts.append(Doubt(str(error).removesuffix("."), spoils_rows=True))
            raise
        if reply.exactness in (Exactness.INCOMPLETE, Exactness.APPROXIMATE):
            reason = f"SERVICE <{endpoint}> called its answer {reply.exactness}"
            self.doubts.append(Doubt(reason, spoils_rows=reply.exactness == Exactness.APPROXIMATE))
        return reply.rows
