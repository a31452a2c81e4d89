"""Query results as documents: the formats, streaming writers, and readers for what other endpoints send."""

from app.results.errors import ResultFormatError
from app.results.formats import Format
from app.results.reading import Bindings, read
from app.results.writing import write

__all__ = ["Bindings", "Format", "ResultFormatError", "read", "write"]
