"""The failures of planning and running a pattern."""

from reasoning.errors import ScopsError


class PlannerError(ScopsError):
    """A planner that does not exist, or a plan that cannot be run."""


class TooManyRowsError(ScopsError):
    """A step whose result would be too large to hold."""

    def __init__(self, message: str, rows: int = 0) -> None:
        super().__init__(message)
        self.rows = rows
