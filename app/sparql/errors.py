"""The ways in which a query fails."""

from reasoning.errors import ScopsError


class QuerySyntaxError(ScopsError):
    """The text is not a legal query. Lines and columns count from 1."""

    def __init__(self, reason: str, line: int, column: int) -> None:
        super().__init__(f"Line {line}, column {column}: {reason}")
        self.reason = reason
        self.line = line
        self.column = column


class QueryError(ScopsError):
    """A legal query that cannot be answered as it stands."""


class ServiceError(ScopsError):
    """A SERVICE call was refused or failed. SERVICE SILENT goes on after one."""
