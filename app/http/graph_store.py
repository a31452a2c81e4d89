"""The SPARQL 1.1 Graph Store HTTP Protocol, on the asserted triples."""

import uuid
from collections.abc import Iterator
from http import HTTPStatus
from typing import TYPE_CHECKING

from starlette.requests import Request
from starlette.responses import Response

from app.engine import Engine
from app.export import as_result
from app.http.bodies import respond
from app.http.errors import ProtocolError
from app.http.lanes import in_worker
from app.http.negotiation import accepts_gzip, negotiate
from app.http.protocol import MOST_BODY_BYTES, GraphRequest, read_body, read_graph_request
from app.http.updates import Updates
from app.results import write
from reasoning.dataset import Triples
from reasoning.loading.iris import iri_fault

if TYPE_CHECKING:
    from app.update.payloads import Payload
    from app.update.writer import Writer

METHODS = ["GET", "PUT", "POST", "DELETE"]

_MULTIPART = "multipart/form-data"


class GraphStore:
    def __init__(self, engine: Engine, updates: Updates) -> None:
        self._engine, self._updates = engine, updates

    async def route(self, request: Request) -> Response:
        if request.method in ("GET", "HEAD"):
            asked = read_graph_request(request)
            return await in_worker(lambda: self._get(_graph(asked), asked))
        writer = self._updates.admit(request)
        if isinstance(writer, Response):
            return writer
        asked = read_graph_request(request)
        if request.method == "DELETE":
            return await in_worker(lambda: _delete(writer, _graph(asked)), writes=True)
        body = await read_body(request)
        return await in_worker(lambda: self._write(writer, request.method, asked, body), writes=True)

    def _get(self, graph: str | None, asked: GraphRequest) -> Response:
        dataset = self._engine.dataset
        triples = dataset.default
        if graph is not None:
            name = dataset.terms.id_of(f"<{graph}>")
            if name is None or name not in dataset.named:
                raise _no_graph(graph)
            triples = dataset.named[name]
        representation = negotiate("CONSTRUCT", asked.formats, asked.accept)
        headers = {
            "Content-Type": representation.content_type,
            "Vary": "Accept, Accept-Encoding",
            "X-Content-Type-Options": "nosniff",
        }
        pieces = write(as_result(triples, dataset.terms), representation.format)
        return respond(pieces, headers, accepts_gzip(asked.accept_encoding))

    def _write(self, writer: "Writer", method: str, asked: GraphRequest, body: bytes) -> Response:
        creating = method == "POST" and not asked.graphs
        graph = f"{asked.endpoint.removesuffix('/')}/{uuid.uuid4()}" if creating else _graph(asked)
        base = graph or self._engine.settings.base or asked.endpoint
        payloads = list(_payloads(body, asked.content_type, base))
        with writer.transaction() as transaction:
            terms = transaction.terms
            name = None if graph is None else terms.intern([f"<{graph}>"])[0]
            triples = Triples.merge(each.numbered(terms, one_graph=True)[None] for each in payloads)
            status = HTTPStatus.NO_CONTENT if name in transaction.graphs else HTTPStatus.CREATED
            (transaction.put if method == "PUT" else transaction.add)(name, triples)
        return Response(status_code=status, headers={"Location": base} if creating else None)


def _delete(writer: "Writer", graph: str | None) -> Response:
    with writer.transaction() as transaction:
        name = None if graph is None else transaction.terms.id_of(f"<{graph}>")
        if graph is not None and (name is None or name not in transaction.graphs):
            raise _no_graph(graph)
        transaction.drop(name)
    return Response(status_code=HTTPStatus.NO_CONTENT)


def _graph(asked: GraphRequest) -> str | None:
    """The IRI of the one graph that a request names, or None for the default graph."""
    if len(asked.graphs) != 1:
        raise ProtocolError("Name one graph: by ?default, by ?graph=IRI, or by a path below /graphs/.")
    (graph,) = asked.graphs
    if graph is not None and (cause := iri_fault(graph)):
        raise ProtocolError(f"The graph's name is wrong: {cause}.")
    return graph


def _no_graph(graph: str) -> ProtocolError:
    return ProtocolError(f"There is no graph <{graph}>. /stats lists the graphs.", HTTPStatus.NOT_FOUND)


def _payloads(body: bytes, content_type: str, base: str) -> Iterator["Payload"]:
    from app.update.payloads import read_payload, syntax_of
    from reasoning.loading.syntax import Syntax, by_name

    if content_type.partition(";")[0].strip().lower() == _MULTIPART:
        room = float(MOST_BODY_BYTES)
        for number, (file, part_type, content) in enumerate(_parts(body, content_type), 1):
            syntax = by_name(file) or syntax_of(part_type)
            yield (payload := read_payload(content, file or f"Part {number}", syntax, base, room))
            room -= payload.size
    elif (syntax := syntax_of(content_type)) or not content_type:
        yield read_payload(body, "The body", syntax, base, MOST_BODY_BYTES)
    else:
        known = ", ".join([*(each.media_type for each in Syntax), _MULTIPART])
        message = f"A graph cannot be sent as {content_type}. Set the Content-Type to one of: {known}."
        raise ProtocolError(message, HTTPStatus.UNSUPPORTED_MEDIA_TYPE)


def _parts(body: bytes, content_type: str) -> Iterator[tuple[str, str, bytes]]:
    """The file name, media type and content of each."""
    from email import message_from_bytes

    form = message_from_bytes(f"Content-Type: {content_type}\r\n\r\n".encode("latin-1") + body)
    parts = list(form.walk())[1:]
    if form.defects or any(part.is_multipart() or part.defects for part in parts):
        raise ProtocolError(f"The body is not well-formed {_MULTIPART}. See that it ends with its boundary.")
    for part in parts:
        content = part.get_payload(decode=True)
        assert isinstance(content, bytes)
        yield part.get_filename(""), str(part.get("content-type", "")), content
