"""The root exception, and the failures of loading and reasoning."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Citation:
    """An axiom as it is shown to people."""

    text: str
    file: str | None


class ScopsError(Exception):
    """A failure whose message is written for the user: the thing, the place and the way out."""


class LoadError(ScopsError):
    """An input that cannot be read."""


class InconsistentError(ScopsError):
    """The ontology has no model, so it entails everything."""

    def __init__(self, message: str, axioms: tuple[Citation, ...] = ()) -> None:
        super().__init__(message)
        self.axioms = axioms
        """A minimal set that clashes, if one was looked for."""


class ReasoningError(ScopsError):
    """The reasoner cannot do what was asked of it."""
