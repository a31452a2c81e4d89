"""The `scops` command."""

from app.cli.process import main

__all__ = ["main"]
