"""Notes which document each triple came from, without slowing the sort that merges them.

Most subjects are described in one document, so a triple first goes to a document of its subject. Only the
triples of that subject's other documents are then looked up.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reasoning.dataset import Triples
from reasoning.loading.blocks import Column


class Share(NamedTuple):
    """What one document gives to a graph."""

    document: int
    subjects: Column
    predicates: Column
    objects: Column


def merged(shares: Sequence[Share]) -> Triples:
    """Origins take no memory for one document, a byte a triple for up to 256, and then two."""
    if not (shares := [share for share in shares if len(share.subjects)]):
        return Triples.from_columns([], [], [])
    triples = Triples.from_columns(
        *(np.concatenate([share[place] for share in shares]) for place in (1, 2, 3))
    )
    documents = {share.document for share in shares}
    width = np.min_scalar_type(max(documents))
    if len(documents) == 1:
        return replace(triples, origins=np.broadcast_to(np.array(shares[0].document, width), len(triples)))
    owners = np.zeros(int(triples.subjects.max()) + 1, dtype=width)
    for share in sorted(shares, key=lambda share: len(share.subjects)):
        owners[share.subjects] = share.document
    strays = [owners[share.subjects] != share.document for share in shares]
    columns = (
        np.concatenate([np.asarray(share[place])[stray] for share, stray in zip(shares, strays, strict=True)])
        for place in (1, 2, 3)
    )
    origins = owners[triples.subjects]
    counts = [np.count_nonzero(stray) for stray in strays]
    origins[triples.positions(*columns)] = np.repeat([share.document for share in shares], counts)
    return replace(triples, origins=origins)
