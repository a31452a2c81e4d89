"""How a store fails."""

from reasoning.errors import ScopsError


class StoreError(ScopsError):
    """A store that cannot be opened, read or written."""
