"""One client of the soak: the kinds of request that it sends, and what each must get."""

import gzip
import json
import socket
from collections.abc import Callable, Mapping
from http.client import HTTPConnection
from random import Random
from urllib.parse import urlencode

from benchmarks.peers.scops import rows_of
from benchmarks.peers.workloads import Rows, Workload, WrongAnswerError

_PREFIXES = """PREFIX u: <http://uob.iodt.ibm.com/univ-bench-dl.owl#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
"""
_PLANNERS = ("optimal", "static", "dynamic", "cluster")
_PRODUCTS = (
    "?a ?b ?c . ?d ?e ?f . ?g ?h ?i",
    "?a a u:Student . ?b a u:Person . ?c a u:Course",
    "{ ?a u:takesCourse ?b } { ?c a u:Department } { ?d u:isFriendOf ?e }",
)
_ENDLESS = f'ASK {{ FILTER(REGEX("{"a" * 60}!", "^(a|aa)+\\\\1$")) }}'
_LARGE = _PREFIXES + "SELECT * { ?a a u:Person . ?b a u:Course }"
_NOT_HTTP = (
    b"\x16\x03\x01\x02\x00",
    b"GET /sparql\x00 HTTP/1.1\r\n\r\n",
    b"POST / HTTP/1.1\r\nContent-Length: x\r\n\r\n",
)


class TurnedAway(Exception):
    """503 with Retry-After, which a busy server may answer to anything."""


class Client:
    def __init__(self, port: int, workload: Workload, seed: int) -> None:
        self._port, self._workload, self._random = port, workload, Random(seed)
        self._connection = HTTPConnection("127.0.0.1", port, timeout=300)
        self._women = sorted(row[0] for row in workload.answers["women"])

    def published_query(self) -> None:
        name = self._random.choice(sorted(self._workload.queries))
        found = self._rows(self._workload.queries[name], planner=self._random.choice(_PLANNERS))
        _require(found == self._workload.answers[name], f"{name} has the wrong rows")

    def small_query(self) -> None:
        """Its constants change, so that every cache keeps meeting new keys."""
        woman, mark = self._random.choice(self._women), self._random.getrandbits(60)
        found = self._rows(f'{_PREFIXES} SELECT ?m {{ <{woman}> a u:Woman BIND("{mark}" AS ?m) }}')
        _require(list(found.elements()) == [(str(mark),)], f"{woman} is not a woman")

    def class_expression(self) -> None:
        some = self._random.sample(self._women, 2)
        listed = " ".join(f"<{one}>" for one in some)
        expression = f"[ owl:intersectionOf (u:Woman [ owl:oneOf ({listed}) ]) ]"
        found = self._rows(f"{_PREFIXES} SELECT ?x {{ VALUES ?x {{ {listed} }} ?x a {expression} }}")
        _require(sorted(found.elements()) == sorted((one,) for one in some), f"{listed} are not found")

    def malformed_query(self) -> None:
        text = self._random.choice(sorted(self._workload.queries.values()))
        self._refused(text[: self._random.randrange(text.rindex("}"))], 400, "syntax")

    def malformed_http(self) -> None:
        with self._socket() as connection:
            connection.sendall(self._random.choice(_NOT_HTTP))
            _require(connection.recv(12) == b"HTTP/1.1 400", "bytes that are not HTTP got no 400")

    def cross_product(self) -> None:
        self._refused(f"{_PREFIXES} SELECT * {{ {self._random.choice(_PRODUCTS)} }}", 422, "unanswerable")

    def overdue_query(self) -> None:
        self._refused(_ENDLESS, 503, "timeout", timeout="0.2")

    def dropped_connection(self) -> None:
        """Within the request, while the query runs, or within the response."""
        moment = self._random.randrange(3)
        query = (_LARGE if moment == 2 else _ENDLESS).encode()
        head = (
            f"POST /sparql HTTP/1.1\r\nContent-Length: {len(query)}\r\nContent-Type: application/sparql-query"
        )
        with self._socket() as connection:
            connection.sendall(f"{head}\r\n\r\n".encode() + (query if moment else query[:9]))
            if moment == 2:
                _require(connection.recv(12)[9:] in (b"200", b"503"), "a large result did not start")

    def health(self) -> None:
        _require(self._send("GET", "/health", None)[0] == 200, "/health is not 200")

    def get(self, path: str) -> bytes:
        return self._send("GET", path, None)[1]

    def _rows(self, query: str, **parameters: str) -> Rows:
        status, content = self._send("POST", "/sparql", {"query": query, **parameters})
        _require(status == 200, f"status {status}: {content[:200]!r}")
        return rows_of(content)

    def _refused(self, query: str, status: int, error: str, **parameters: str) -> None:
        found, content = self._send("POST", "/sparql", {"query": query, **parameters})
        _require(found == status and json.loads(content)["error"] == error, f"{found}: {content[:200]!r}")

    def _send(self, method: str, path: str, form: Mapping[str, str] | None) -> tuple[int, bytes]:
        headers = {
            "Accept": "text/csv",
            "Accept-Encoding": self._random.choice(("gzip", "identity")),
            "Content-Type": "application/x-www-form-urlencoded",
        }
        body, is_reused = urlencode(form) if form else None, self._connection.sock is not None
        try:
            self._connection.request(method, path, body, headers)
            response = self._connection.getresponse()
        except ConnectionError:
            self._connection.close()
            if is_reused:  # the server closes a connection that has been idle
                return self._send(method, path, form)
            raise
        content = response.read()
        if response.getheader("Retry-After"):
            raise TurnedAway
        _require(response.getheader("Scops-Answers", "exact") == "exact", "the answer is not called exact")
        return response.status, gzip.decompress(content) if response.getheader(
            "Content-Encoding"
        ) else content

    def _socket(self) -> socket.socket:
        return socket.create_connection(("127.0.0.1", self._port), timeout=300)


MIX: Mapping[Callable[[Client], None], float] = {
    Client.published_query: 35,
    Client.small_query: 40,
    Client.class_expression: 0.5,
    Client.malformed_query: 10,
    Client.malformed_http: 2,
    Client.cross_product: 3,
    Client.overdue_query: 0.5,
    Client.dropped_connection: 3,
    Client.health: 6,
}
"""Each kind's share of the requests, in percent."""


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise WrongAnswerError(fault)
