"""The document of a LOAD: over HTTP only, and within the allow-list and the limits that SERVICE has."""

from app.federation.client import Call, CallError, send
from app.settings import Settings
from app.update.errors import FetchError
from app.update.payloads import Payload, read_payload, syntax_of
from reasoning.errors import LoadError
from reasoning.loading.fetching import ONTOLOGY_TYPES
from reasoning.loading.syntax import by_name


def fetch(iri: str, settings: Settings) -> Payload:
    """Raises `FetchError`."""
    title = f"LOAD <{iri}>"
    try:
        response, body = send(Call(iri, None, ONTOLOGY_TYPES, settings.allow_load, "--allow-load"), settings)
    except CallError as error:
        raise FetchError(f"{title} {error}.") from None
    # Servers label what they do not know as plain text, so the name goes first.
    syntax = by_name(response.url.path) or syntax_of(response.headers.get("content-type", ""))
    base = str(response.url.copy_with(fragment=None))
    try:
        return read_payload(body, title, syntax, base, settings.service_megabytes * 1e6)
    except LoadError as error:
        raise FetchError(str(error)) from None
