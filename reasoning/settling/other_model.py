"""Refutes facts with other models from the rules, built to avoid them.

A fact that any one model lacks is not entailed. Where no model can lack them all, several share the work.
"""

from contextlib import suppress

from reasoning.rules.search import GaveUp, find_model
from reasoning.settling.batch import Batch

_WORTHWHILE = 0.8
"""Another model is built while the last one left no more than this share of the batch open."""


def other_model(batch: Batch) -> None:
    with suppress(GaveUp):
        while batch.models.by_rules and (before := len(batch.open)):
            avoid = {batch.predicate: batch.open}
            batch.refute_missing(find_model(batch.theory, batch.models.known.copy(), avoid))
            if len(batch.open) > _WORTHWHILE * before:
                return
