"""Writes any result in any format that suits it."""

from collections.abc import Iterator

from app.results.errors import ResultFormatError
from app.results.formats import Format
from app.results.graphs import write_graph
from app.results.solutions import write_boolean, write_solutions
from app.sparql.result import AskResult, GraphResult, Result, SelectResult


def write(result: Result, format: Format) -> Iterator[bytes]:
    """The document in UTF-8, a batch of rows at a time; a small one comes in one piece.

    `ResultFormatError` is raised by this call itself, never while the pieces are read.
    """
    is_graph = isinstance(result, GraphResult)
    if is_graph != format.for_graphs:
        choices = ", ".join(other for other in Format if other.for_graphs == is_graph)
        forms = "CONSTRUCT or DESCRIBE" if is_graph else "SELECT or ASK"
        raise ResultFormatError(
            f"The result of {forms} cannot be written as {format}. Choose from {choices}."
        )
    match result:
        case SelectResult():
            return write_solutions(result, format)
        case AskResult(value):
            return iter([write_boolean(value, format)])
        case GraphResult():
            return write_graph(result, format)
