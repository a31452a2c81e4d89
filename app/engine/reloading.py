"""Follows the files as they are edited."""

import logging
import threading
import time

from app.engine.engine import Engine
from app.settings import SettingsError
from reasoning.errors import ScopsError

_POLL_SECONDS = 0.3

_log = logging.getLogger("scops")


def watch(engine: Engine) -> None:
    """Polls, which also works on network drives and in containers, where no event announces a change."""
    if engine.files is None:
        raise SettingsError(
            "--reload follows files, and a store does not: its data changes by updates alone."
        )
    threading.Thread(target=_follow, args=(engine,), name="reload", daemon=True).start()


def _follow(engine: Engine) -> None:
    files = engine.files
    assert files is not None
    seen = files.stamps
    while True:
        time.sleep(_POLL_SECONDS)
        before, seen = seen, files.current_stamps()
        if seen == files.stamps or seen != before:  # the editor may still be writing
            continue
        try:
            engine.reload()
        except (ScopsError, MemoryError) as error:
            cause = str(error) or "there is not enough memory."
            engine.stale = f"The files have changed, but the last good version is still served: {cause}"
            _log.warning(engine.stale)
        else:
            engine.stale = None
            _log.info(f"Reloaded: {len(engine.bases.default.triples):,} triples.")
