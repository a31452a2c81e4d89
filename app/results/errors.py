"""The failure of writing or reading a result."""

from reasoning.errors import ScopsError


class ResultFormatError(ScopsError):
    """A result that a format cannot hold, or a document that is not in the format it claims."""
