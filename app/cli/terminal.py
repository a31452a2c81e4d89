"""What goes to standard error: the log and the progress line. Text from users and files stays text."""

import logging
import re
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from reasoning.errors import Citation
from reasoning.progress import Progress

_FIRST_REPORT_SECONDS = 5.0
_WIDEST_AXIOM = 80
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str, keep: str = "") -> str:
    """With escapes in place of the characters that a terminal would obey, but for those to `keep`."""
    return _CONTROLS.sub(lambda found: found[0] if found[0] in keep else ascii(found[0])[1:-1], text)


def cited(axioms: Sequence[Citation]) -> Iterator[str]:
    """A line for each axiom, with its file beside it."""
    texts = [printable(axiom.text) for axiom in axioms]
    width = max((len(text) for text in texts if len(text) <= _WIDEST_AXIOM), default=0)
    for text, axiom in zip(texts, axioms, strict=True):
        yield f"  {text}" if axiom.file is None else f"  {text:{width}}  # {printable(axiom.file)}"


class _Log(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        text = f"{record.levelname.lower()}: {printable(record.getMessage().strip())}\n"
        if record.exc_info:
            text += printable(logging.Formatter().formatException(record.exc_info), keep="\n") + "\n"
        # Looked up each time, because the progress line stands in for it while it shows.
        sys.stderr.write(text)


def start_log() -> None:
    logging.basicConfig(level=logging.WARNING, handlers=[_Log()])


@contextmanager
def _progress_log() -> Iterator[Progress]:
    """For a file or a pipe: nothing about quick work, and then a line now and again."""
    steps, finished, started = ["Starting"], threading.Event(), time.monotonic()

    def report() -> None:
        pause = _FIRST_REPORT_SECONDS
        while not finished.wait(pause):
            sys.stderr.write(f"progress: {printable(steps[0])} ({time.monotonic() - started:.0f} s so far)\n")
            pause = min(2 * pause, 60)

    threading.Thread(target=report, name="progress", daemon=True).start()
    try:
        yield lambda step: steps.__setitem__(0, step)
    finally:
        finished.set()


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Shows the current step and the time so far."""
    if not sys.stderr.isatty():
        with _progress_log() as note:
            yield note
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.SpinnerColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as display:
        task = display.add_task("Starting", total=None)
        yield lambda step: display.update(task, description=printable(step))
