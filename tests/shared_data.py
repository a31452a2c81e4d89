"""Where the public test data lies, and what happens when something that a test needs is absent."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def absent(reason):
    """Skip the test or module, except in CI, where everything must be there."""
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason, allow_module_level=True)


def shared(relative):
    path = SHARED / relative
    if not path.exists():
        absent(f"../shared/{relative} is absent")
    return path
