"""Files, folders and imports in, numbered triples out."""

from reasoning.loading.loader import load
from reasoning.loading.options import LoadOptions

__all__ = ["LoadOptions", "load"]
