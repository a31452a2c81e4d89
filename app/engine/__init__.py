"""A loaded dataset with its reasoner sessions, answering queries for the command line and for HTTP alike."""

from app.engine.answer import Answer, Exactness, Options
from app.engine.engine import Engine
from app.engine.version import Version

__all__ = ["Answer", "Engine", "Exactness", "Options", "Version"]
