"""The ways in which a legal update fails. SILENT goes on after either."""

from reasoning.errors import ScopsError


class UpdateError(ScopsError):
    """An operation that cannot be applied to the graphs as they are."""


class FetchError(UpdateError):
    """LOAD was refused, or did not get a document that it can read."""
