import pytest

from tests.servers import example, serve

__all__ = ["example", "serve"]


@pytest.fixture(autouse=True, scope="session")
def no_cache():
    """Engines made in this process leave the user's cache folder alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SCOPS_NO_CACHE", "1")
        yield
