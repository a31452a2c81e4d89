"""What a reader raises. Readers see only bytes, so the name of the file is added further up."""

from reasoning.errors import LoadError


class Fault(Exception):
    """Something wrong inside a document."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line

    def within(self, location: str, syntax: str | None = None) -> LoadError:
        place = location if self.line is None else f"{location}, line {self.line}"
        cause = "".join(char if char.isprintable() else repr(char)[1:-1] for char in self.cause[:600])
        return LoadError(f"{place}: {cause.rstrip('.')}" + (f" (read as {syntax})." if syntax else "."))
