"""The root exception, and the failures of loading and reasoning."""


class ScopsError(Exception):
    """A failure whose message is written for the user: the thing, the place and the way out."""


class LoadError(ScopsError):
    """An input that cannot be read."""


class InconsistentError(ScopsError):
    """The ontology has no model, so it entails everything."""


class ReasoningError(ScopsError):
    """The reasoner cannot do what was asked of it."""
