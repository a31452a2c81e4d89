"""The few triples that use reserved vocabulary, held by subject so that they can be walked."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from reasoning.errors import ScopsError
from reasoning.owl.vocabulary import RDF
from reasoning.terms import split_literal


class MalformedError(ScopsError):
    """Triples that spell no OWL 2 axiom or expression."""


class SchemaGraph:
    def __init__(self, triples: Iterable[tuple[int, str, int]], text: Callable[[int], str]) -> None:
        """A triple's predicate is a text. `text` spells subjects and objects."""
        self.text = text
        self._about: dict[int, dict[str, list[int]]] = defaultdict(dict)
        self._pairs: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._typed: dict[str, list[int]] = defaultdict(list)
        for subject, predicate, target in triples:
            self._about[subject].setdefault(predicate, []).append(target)
            self._pairs[predicate].append((subject, target))
            if predicate == RDF.type:
                self._typed[text(target)].append(subject)

    @property
    def predicates(self) -> Iterable[str]:
        return self._pairs.keys()

    def is_blank(self, node: int) -> bool:
        return self.text(node).startswith("_")

    def is_literal(self, node: int) -> bool:
        return self.text(node).startswith('"')

    def about(self, node: int) -> dict[str, list[int]]:
        return self._about.get(node, {})

    def pairs(self, *predicates: str) -> Iterator[tuple[int, int]]:
        for predicate in predicates:
            yield from self._pairs.get(predicate, ())

    def typed(self, *types: str) -> Iterator[int]:
        for name in types:
            yield from self._typed.get(name, ())

    def types(self, node: int) -> set[str]:
        return set(map(self.text, self.about(node).get(RDF.type, ())))

    def one(self, node: int, *predicates: str) -> int:
        found = [target for predicate in predicates for target in self.about(node).get(predicate, ())]
        if len(found) != 1:
            raise MalformedError(
                f"{self.text(node)} has {len(found)} values for {predicates[0]}, and needs 1"
            )
        return found[0]

    def items(self, node: int) -> list[int]:
        """The members of an RDF list."""
        members: dict[int, int] = {}
        while not self.text(node).startswith(f"<{RDF.base}"):  # rdf:nil, however it is misspelt
            if node in members:
                raise MalformedError("a list runs in a circle")
            members[node] = self.one(node, RDF.first)
            node = self.one(node, RDF.rest)
        return list(members.values())

    def lexical(self, node: int) -> str:
        if not self.is_literal(node):
            raise MalformedError(f"{self.text(node)} stands where a literal must")
        return split_literal(self.text(node))[0].strip()
