"""Running totals for the life of the process, whatever data it holds. `/metrics` publishes them."""

import threading
from collections import Counter
from enum import Enum


class Tally(Enum):
    """Each has its description, and the names of its labels."""

    QUERIES = "Queries that were answered, by the value of Scops-Answers.", ("answers",)
    FACTS_CHECKED = "Possible facts and axioms that queries had to settle.", ()
    TABLEAU_RUNS = "Runs of HermiT, at the start and for queries.", ()
    TABLEAU_INTERRUPTS = "Runs of HermiT that were stopped before their end.", ()
    CACHE_LOOKUPS = "Look-ups in each cache.", ("cache", "outcome")


_totals: Counter[tuple[Tally, tuple[str, ...]]] = Counter()
_lock = threading.Lock()


def tally(what: Tally, *labels: str, amount: int = 1) -> None:
    with _lock:
        _totals[what, labels] += amount


def tally_lookup(cache: str, found: bool) -> None:
    """A cache that calls this appears in `/metrics` under its name."""
    tally(Tally.CACHE_LOOKUPS, cache, "hit" if found else "miss")


def totals(what: Tally) -> dict[tuple[str, ...], int]:
    """By the values of the labels."""
    with _lock:
        found = {labels: total for (kind, labels), total in _totals.items() if kind is what}
    return found if found or what.value[1] else {(): 0}
