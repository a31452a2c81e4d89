"""Refutes facts with another model from the rules, built to avoid them.

A fact that any one model lacks is not entailed.
"""

from contextlib import suppress

from reasoning.rules.search import GaveUp, find_model
from reasoning.settling.batch import Batch

_STEPS = 20_000


def other_model(batch: Batch) -> None:
    if batch.models.by_rules:
        with suppress(GaveUp):
            avoid = {batch.predicate: batch.open}
            batch.refute_missing(find_model(batch.theory, batch.models.known.copy(), avoid, _STEPS))
