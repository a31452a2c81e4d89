"""What one request may spend on schema reasoning, and what it has had to leave open."""

from collections.abc import Callable
from dataclasses import dataclass, field

from reasoning.errors import ReasoningError
from reasoning.logic.theory import Theory
from reasoning.premodel import Effort


class RefusedError(ReasoningError):
    """A question that lies outside OWL 2 DL, or has more candidates than can be tried."""


@dataclass
class Inquiry:
    effort: Effort = field(default_factory=Effort)
    checks: bool = True
    """Without checks, only what follows from the axioms and the known facts at sight is entailed."""
    incomplete: bool = False
    """Set once something was taken as not entailed for want of a check."""

    @property
    def instead_of_checks(self) -> Callable[[], None] | None:
        """What to call on leaving a possible fact out; None where it is to be checked."""
        return None if self.checks else lambda: setattr(self, "incomplete", True)


def within_dl(extension: Theory) -> Theory:
    """The extension, if the question that it stands for can be decided."""
    if extension.faults:
        raise RefusedError(f"The pattern cannot be decided: {extension.faults[0][1]}.")
    return extension
