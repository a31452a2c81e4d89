"""The class and property trees, from the answer to `?sub rdfs:subClassOf ?super` or its like."""

from collections.abc import Iterable, Sequence
from typing import Any

from app.workbench.vocabulary import Entity
from reasoning.logic.role_box import reachable
from reasoning.owl.vocabulary import OWL

_EMPTY = OWL.all("Nothing bottomObjectProperty bottomDataProperty")


def hierarchy(entities: Sequence[Entity], inclusions: Iterable[Sequence[str | None]]) -> list[dict[str, Any]]:
    """Each entity with the positions of its direct `parents` and `equivalents`, and whether it is `empty`.

    The inclusions need not be transitive, and may have cycles.
    """
    position: dict[str | None, int] = {each.term: at for at, each in enumerate(entities)}
    steps: list[set[int]] = [set() for _ in entities]
    empty = set()
    for lower, upper in inclusions:
        if lower in position and upper in position:
            steps[position[lower]].add(position[upper])
        elif lower in position and upper in _EMPTY:
            empty.add(position[lower])
    above = [set() if at in empty else set(reachable(at, steps.__getitem__)) for at in range(len(entities))]
    strict = [{upper for upper in uppers if at not in above[upper]} for at, uppers in enumerate(above)]
    return [
        {
            **vars(entity),
            "parents": sorted(strict[at].difference(*(strict[upper] for upper in strict[at]))),
            "equivalents": sorted(above[at] - strict[at] - {at}),
            "empty": at in empty,
        }
        for at, entity in enumerate(entities)
    ]
