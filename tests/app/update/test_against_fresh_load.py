"""After any updates and restarts, the answers are those of a fresh load of the same triples.

The model is a set of triples for each graph. SEQUENCES in the environment asks for a longer run.
"""

import itertools
import os
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from app import example
from app.engine import Engine
from app.settings import Settings
from app.sparql import parse_query
from reasoning.errors import InconsistentError
from tests.stores import PREFIXES, WOOD, Local

RDF, RDFS = "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "http://www.w3.org/2000/01/rdf-schema#"
OWL, XSD = "http://www.w3.org/2002/07/owl#", "http://www.w3.org/2001/XMLSchema#"
TYPE = f"<{RDF}type>"


def wood(names):
    return st.sampled_from([f"<{WOOD}{name}>" for name in names.split()])


BIRDS, TREES = wood("otus stranger shadow alba pip wisp"), wood("oak willow elm")
CLASSES = wood("Robin Owl DayBird NightBird Bird NoisyNeighbour Guest")
SPANS = st.sampled_from([f'"{text}"^^<{XSD}integer>' for text in ("52", "052", "7")])
TRIPLES = st.one_of(
    st.tuples(BIRDS, st.just(TYPE), CLASSES),
    st.tuples(BIRDS, wood("beside"), BIRDS),
    st.tuples(BIRDS, wood("perchesIn"), TREES),
    st.tuples(BIRDS | TREES, wood("beside perchesIn"), BIRDS | TREES),
    st.tuples(BIRDS, wood("wingspanCm"), SPANS),
    st.tuples(BIRDS, st.sampled_from([f"<{OWL}sameAs>", f"<{OWL}differentFrom>"]), BIRDS),
    st.tuples(CLASSES, st.sampled_from([f"<{RDFS}subClassOf>", f"<{OWL}disjointWith>"]), CLASSES),
)
COPY = f"<{WOOD}copy>"
GRAPHS = st.sampled_from([None, None, None, COPY])
PATTERNS = (
    "?s ?p ?o",
    "?s a :RestlessTree",
    "?s a :Guest",
    "?s :wingspanCm 52",
    "?s :wingspanCm ?o",
    ":pip owl:sameAs ?o",
    "?s rdfs:subClassOf :NightBird",
    "GRAPH ?g { ?s a ?o }",
    "GRAPH ?s {}",
)


def inside(graph, text):
    return text if graph is None else f"GRAPH {graph} {{ {text} }}"


def written(triples):
    return " . ".join(map(" ".join, triples))


def shapes(rows):
    return Counter(tuple(term and ("_" if term[0] == "_" else term) for term in row) for row in rows)


def rows_of(engine, pattern):
    answer = engine.answer(parse_query(f"{PREFIXES} SELECT * {{ {pattern} }}"))
    return answer.result.texts(), answer.exactness


class Updating(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder, self.numbers = Path(tempfile.mkdtemp()), itertools.count()
        self.store = None

    @initialize(union=st.sampled_from([False, False, True]))
    def seed(self, union):
        self.options = {"union_default_graph": union}
        self.store = Local(self.folder / "store", example.ONTOLOGY, **self.options)
        self.graphs = self.store.quads()
        self.fresh = self.loaded(self.graphs)

    def teardown(self):
        if self.store:
            self.store.writer.close()
        shutil.rmtree(self.folder)

    def loaded(self, graphs):
        """Raises `InconsistentError` if any graph has no model."""
        quads = self.folder / "all.nq"
        # One file, so that the graphs share their blank nodes. An empty graph needs a file of its own.
        lines = (
            " ".join([*triple, name or "", ".\n"]) for name, own in graphs.items() for triple in sorted(own)
        )
        quads.write_text("".join(lines), encoding="utf-8")
        (empty := self.folder / "empty.nt").touch()
        named = [(name[1:-1], empty) for name in graphs if name]
        engine = Engine([quads], Settings(graph=named, offline=True, **self.options))
        for names in (None, *([name] for name in engine.dataset.named)):
            engine.bases.get(names).reasoner()
        return engine

    def attempt(self, text, changes):
        """`changes` has the new triples of each graph that changes, or None if it goes."""
        graphs = {name: own for name, own in (self.graphs | changes).items() if own is not None}
        try:
            fresh = self.loaded(graphs)
        except InconsistentError:
            with pytest.raises(InconsistentError):
                self.store.change(text)
        else:
            self.store.change(text)
            self.graphs, self.fresh = graphs, fresh
        self.compare()

    def compare(self):
        held = self.store.quads()
        assert {name: shapes(own) for name, own in held.items()} == {
            name: shapes(own) for name, own in self.graphs.items()
        }
        for pattern in PATTERNS:
            (ours, exactness), (theirs, expected) = (
                rows_of(one, pattern) for one in (self.store.engine, self.fresh)
            )
            assert (shapes(ours), exactness) == (shapes(theirs), expected), pattern

    @rule(graph=GRAPHS, triples=st.lists(TRIPLES, min_size=1, max_size=3))
    def insert(self, graph, triples):
        after = self.graphs.get(graph, set()) | set(triples)
        self.attempt(f"INSERT DATA {{ {inside(graph, written(triples))} }}", {graph: after})

    @rule(kind=CLASSES, bird=BIRDS)
    def insert_a_blank_node(self, kind, bird):
        node = f"_:model{next(self.numbers)}"
        triples = {(node, TYPE, kind), (node, f"<{WOOD}beside>", bird)}
        self.attempt(f"INSERT DATA {{ {written(sorted(triples))} }}", {None: self.graphs[None] | triples})

    @rule(graph=GRAPHS, data=st.data(), then=st.lists(TRIPLES, max_size=1))
    def delete(self, graph, data, then):
        own = self.graphs.get(graph, set())
        ground = sorted(triple for triple in own if not any(term[0] == "_" for term in triple))
        gone = data.draw(st.lists(st.sampled_from(ground) if ground else TRIPLES, min_size=1, max_size=3))
        text = f"DELETE DATA {{ {inside(graph, written(gone))} }} ; INSERT DATA {{ {written(then)} }}"
        changes = {graph: own - set(gone)} if graph in self.graphs else {}
        self.attempt(text, changes | {None: changes.get(None, self.graphs[None]) | set(then)})

    @rule(old=CLASSES, new=CLASSES)
    def reclassify(self, old, new):
        where = f"?x a {old} FILTER isIRI(?x)"
        members = [member for (member,) in rows_of(self.fresh, where)[0]]
        after = self.graphs[None] - {(x, TYPE, old) for x in members} | {(x, TYPE, new) for x in members}
        self.attempt(f"DELETE {{ ?x a {old} }} INSERT {{ ?x a {new} }} WHERE {{ {where} }}", {None: after})

    @rule(how=st.sampled_from(["COPY", "ADD back", "CLEAR", "DROP"]))
    def manage(self, how):
        default, copy = self.graphs[None], self.graphs.get(COPY)
        match how:
            case "COPY":
                self.attempt(f"COPY DEFAULT TO {COPY}", {COPY: default})
            case "ADD back":
                self.attempt(f"ADD SILENT {COPY} TO DEFAULT", {None: default | (copy or set())})
            case "CLEAR":
                self.attempt(f"CLEAR SILENT GRAPH {COPY}", {COPY: None if copy is None else set()})
            case "DROP":
                self.attempt(f"DROP SILENT GRAPH {COPY}", {COPY: None})

    @rule()
    def restart(self):
        before = self.store.quads()
        self.store.writer.close()
        self.store = Local(self.folder / "store", **self.options)
        assert self.store.quads() == before
        self.compare()


TestUpdating = Updating.TestCase
TestUpdating.settings = settings(
    max_examples=int(os.environ.get("SEQUENCES", "5")),
    stateful_step_count=12,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
