"""Decides what is left by the definition: HermiT on all connected data, with the batch denied.

A model refutes the whole batch. A clash proves a fact only if it stands alone, so the batch is halved
(Sirin and Parsia's binary retrieval).
"""

import numpy as np

from reasoning.hermit.abox import Abox
from reasoning.scope import Parts, among, relevant
from reasoning.settling.batch import Batch


def whole(batch: Batch) -> None:
    theory = batch.denial.theory
    parts = Parts(theory, relevant(theory, batch.facts))
    waiting: list[tuple[np.ndarray, int, Abox | None]] = [(batch.open.keys, 0, None)]
    while waiting:
        keys, size, abox = waiting.pop()
        nodes = parts.around(batch.individuals(keys))
        if abox is None or len(nodes) < size / 2:
            size, abox = len(nodes), Abox(among(theory, batch.facts, nodes))
        if batch.denial.is_possible(abox, keys, batch.effort):
            batch.decide(keys, entailed=False)
        elif len(keys) == 1:
            batch.decide(keys, entailed=True)
        else:
            waiting += ((half, size, abox) for half in np.array_split(keys, 2))
