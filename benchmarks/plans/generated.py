"""Seeded star, chain and cycle queries, each drawn around facts that the data set entails."""

import itertools
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from app.sparql.result import SelectResult
from benchmarks.plans.data import DataSet, Pattern, data_set
from reasoning.owl.vocabulary import OWL, RDFS

SHAPES = ("star", "chain", "cycle")
DATA_SETS = ("lubm1", "uobm3", "galen")
EACH = 12
"""Queries of each shape on each data set."""
MOST_ANSWERS = 100_000

_SCHEMA = (RDFS.subClassOf, "<http://www.openrdf.org/schema/sesame#directSubClassOf>", OWL.equivalentClass)
_MOST_ATOMS = 6
_CONSTANT, _TYPED = 0.3, 0.5
"""The chances that an end node stays a constant, and that a variable gets a class."""


class _Edge(NamedTuple):
    subject: str
    property: str
    object: str

    def other(self, end: str) -> str:
        return self.object if end == self.subject else self.subject


class _Graph:
    """The entailed edges between individuals or, where there are none, between classes."""

    def __init__(self, data: DataSet) -> None:
        session = data.engine.bases.default.reasoner().session
        spell, facts = session.terms.text_of, session.premodel.facts
        self.classes: defaultdict[str, list[str]] = defaultdict(list)
        self.edges: defaultdict[str, defaultdict[tuple[str, bool], list[_Edge]]]
        self.edges = defaultdict(lambda: defaultdict(list))
        self.by_property: defaultdict[str, list[_Edge]] = defaultdict(list)
        named = sorted((spell(each.term), each.arity) for each in facts if each.term < len(session.terms))
        named = [(name, arity) for name, arity in named if not name.startswith(f"<{OWL.base}")]
        for name, arity in named if session.statistics.individuals else [(name, 2) for name in _SCHEMA]:
            for row in _rows(data, f"?s a {name}" if arity == 1 else f"?s {name} ?o"):
                if arity == 1:
                    self.classes[row[0]].append(name)
                elif row[0] != row[1]:
                    edge = _Edge(row[0], name, row[1])
                    self.by_property[name].append(edge)
                    self.edges[edge.subject][name, True].append(edge)
                    self.edges[edge.object][name, False].append(edge)

    def node(self, rng: random.Random) -> str:
        edge = rng.choice(rng.choice(list(self.by_property.values())))
        return rng.choice((edge.subject, edge.object))

    def step(self, node: str, rng: random.Random) -> _Edge:
        """Each property and direction is as likely as the next, however many edges it has."""
        return rng.choice(rng.choice(list(self.edges[node].values())))


@cache
def generated_patterns(name: str) -> list[Pattern]:
    data = data_set(name)
    graph = _Graph(data)
    return [
        data.pattern(f"{shape} {query}", query)
        for shape in SHAPES
        for query in itertools.islice(_queries(data, graph, shape), EACH)
    ]


def _rows(data: DataSet, pattern: str) -> list[tuple[str, ...]]:
    """The solutions that hold only IRIs from outside OWL's own vocabulary, sorted."""
    result = data.answer(f"SELECT * {{ {pattern} }}").result
    assert isinstance(result, SelectResult)
    rows = (tuple(map(str, row)) for row in result.texts())
    return sorted(row for row in rows if all(term[0] == "<" and OWL.base not in term for term in row))


def _queries(data: DataSet, graph: _Graph, shape: str) -> Iterator[str]:
    rng, seen = random.Random(shape), set()
    while True:
        edges = _star(graph, rng) if shape == "star" else _walk(graph, rng, closed=shape == "cycle")
        if not edges or (query := _query(edges, graph, rng)) in seen:
            continue
        seen.add(query)
        if data.answer(f"{query} LIMIT {MOST_ANSWERS + 1}").result.rows <= MOST_ANSWERS:
            yield query


def _star(graph: _Graph, rng: random.Random) -> list[_Edge]:
    centre = graph.node(rng)
    edges = [graph.step(centre, rng) for _ in range(rng.randint(3, 4))]
    return edges if len({edge.other(centre) for edge in edges}) == len(edges) else []


def _walk(graph: _Graph, rng: random.Random, closed: bool) -> list[_Edge]:
    nodes, edges = [graph.node(rng)], []
    for _ in range(rng.randint(3, 4) - closed):
        edges.append(graph.step(nodes[-1], rng))
        nodes.append(edges[-1].other(nodes[-1]))
    if len(set(nodes)) < len(nodes):
        return []
    if not closed:
        return edges
    last = itertools.chain.from_iterable(graph.edges[nodes[-1]].values())
    closing = [edge for edge in last if edge.other(nodes[-1]) == nodes[0]]
    return [*edges, rng.choice(closing)] if closing else []


def _query(edges: Sequence[_Edge], graph: _Graph, rng: random.Random) -> str:
    ends = [end for edge in edges for end in (edge.subject, edge.object)]
    names = {
        node: node if ends.count(node) == 1 and rng.random() < _CONSTANT else f"?v{number}"
        for number, node in enumerate(dict.fromkeys(ends))
    }
    atoms = [f"{names[edge.subject]} {edge.property} {names[edge.object]}" for edge in edges]
    for node, name in names.items():
        if name != node and graph.classes[node] and len(atoms) < _MOST_ATOMS and rng.random() < _TYPED:
            atoms.append(f"{name} a {rng.choice(graph.classes[node])}")
    rng.shuffle(atoms)
    return f"SELECT * {{ {' . '.join(atoms)} }}"
