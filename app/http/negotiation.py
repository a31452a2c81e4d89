"""Chooses a response's format and coding from what the client accepts (RFC 9110, section 12)."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from http import HTTPStatus

from app.http.errors import ProtocolError
from app.results import Format
from app.results.names import formats_named

_WEIGHT = re.compile(r";\s*q\s*=\s*([0-9]*\.?[0-9]+)")


@dataclass(frozen=True)
class Representation:
    format: Format
    media_type: str
    """The one of the format's media types that the client asked for."""

    @property
    def content_type(self) -> str:
        return self.media_type + ("; charset=utf-8" if self.media_type.startswith("text/") else "")


def negotiate(form: str, names: Sequence[str], accept: str) -> Representation:
    """A named format wins if it suits the query's form. Clients name one without looking at the query."""
    offered = Format.for_form(form)
    for format in (format for name in names for format in formats_named(name)):
        if format in offered:
            return Representation(format, format.media_type)
    if names and not any(map(formats_named, names)):
        raise ProtocolError(f"There is no format named {names[0]!r}. Choose one of: {', '.join(offered)}.")
    if best := _best(offered, accept):
        return best
    raise ProtocolError(
        f"The result of {form} comes in none of the media types that the Accept header lists. "
        f"Accept one of: {', '.join(format.media_type for format in offered)}.",
        HTTPStatus.NOT_ACCEPTABLE,
    )


def accepts_gzip(accept_encoding: str) -> bool:
    weights = _weights(accept_encoding)
    return weights.get("gzip", weights.get("*", 0)) > 0


@functools.lru_cache(maxsize=256)
def _best(offered: tuple[Format, ...], accept: str) -> Representation | None:
    """The highest weight wins; then the most specific range, the client's order, and the server's."""
    weights = _weights(accept) or {"*/*": 1.0}
    positions = {name: position for position, name in enumerate(weights)}
    ranks = {}
    for format in offered:
        for media_type in format.media_types:
            # A wildcard stands for registered types only, or it would bring back a format refused by q=0.
            wildcards = (media_type.partition("/")[0] + "/*", "*/*", "*")
            ranges = (media_type, *wildcards) if media_type == format.media_type else (media_type,)
            match = next((each for each in ranges if each in weights), None)
            if match and weights[match] > 0:
                rank = -weights[match], ranges.index(match), positions[match]
                ranks[Representation(format, media_type)] = rank
    return min(ranks, key=ranks.__getitem__, default=None)


def _weights(header: str) -> dict[str, float]:
    weights: dict[str, float] = {}
    for item in header.lower().split(","):
        if name := item.partition(";")[0].strip():
            weights.setdefault(name, float(found[1]) if (found := _WEIGHT.search(item)) else 1.0)
    return weights
