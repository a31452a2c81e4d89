"""The queries that the workbench offers first. Each works on the loaded data, and the first is quick."""

from collections.abc import Iterator

from app import example
from app.engine import Version
from app.example.tour import TOUR
from app.workbench.vocabulary import Entity, Vocabulary
from reasoning.owl.vocabulary import RDFS

Starter = tuple[str, str, str]
"""A title, a remark and a query."""


def is_example(version: Version) -> bool:
    return [each.location for each in version.dataset.documents] == [str(example.ONTOLOGY)]


def starters(version: Version, vocabulary: Vocabulary) -> Iterator[Starter]:
    if is_example(version):
        yield from TOUR
        return
    if entity := _fullest(vocabulary.classes):
        name, prefix = vocabulary.spell(entity.term)
        yield f"Members of {_local(name)}", "", _select(prefix, "?member", f"?member a {name}")
    if entity := _fullest(vocabulary.properties):
        name, prefix = vocabulary.spell(entity.term)
        yield f"Pairs of {_local(name)}", "", _select(prefix, "?subject ?value", f"?subject {name} ?value")
    if vocabulary.classes:
        name, prefix = vocabulary.spell(vocabulary.classes[len(vocabulary.classes) // 2].term)
        prefix += vocabulary.spell(RDFS.subClassOf)[1]
        yield f"Classes above {_local(name)}", "", _select(prefix, "?class", f"{name} rdfs:subClassOf ?class")
    if version.dataset.named:
        yield "Named graphs", "", "SELECT ?graph WHERE {\n  GRAPH ?graph { }\n}"
    yield "Any triples", "", _select("", "*", "?subject ?property ?value")


def _fullest(entities: list[Entity]) -> Entity | None:
    """Preferably one that needs no check, and of which some facts are stated and some are inferred."""
    return max(
        (each for each in entities if each.known),
        key=lambda each: (not each.possible, 0 < each.stated < (each.known or 0), each.known),
        default=None,
    )


def _local(name: str) -> str:
    return name if name.startswith("<") else name.partition(":")[2]


def _select(prefixes: str, variables: str, pattern: str) -> str:
    return f"{prefixes}\nSELECT {variables} WHERE {{\n  {pattern} .\n}}\nLIMIT 1000".lstrip()
