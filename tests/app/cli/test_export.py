import pyoxigraph
import pytest

from app import example
from tests.servers import scops
from tests.stores import WOOD, Local
from tests.w3c.manifest import text_of

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
SCHEMA = ":A rdfs:subClassOf :B ."


def exported(format, *arguments, **options):
    """By graph, as an independent parser reads it."""
    done = scops("export", *arguments, **options)
    assert done.returncode == 0, done.stderr
    graphs = {}
    for quad in pyoxigraph.parse(done.stdout, format):
        name = None if isinstance(quad.graph_name, pyoxigraph.DefaultGraph) else text_of(quad.graph_name)
        graphs.setdefault(name, set()).add(tuple(map(text_of, quad.triple)))
    return graphs


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    many = " ".join(f":s{number} rdfs:label 'a \"{number}\"\\n' ." for number in range(500))
    with Local(folder, example.ONTOLOGY, entailment="simple") as store:
        store.change(f"INSERT DATA {{ _:x a :Wren GRAPH :g {{ _:x a :A . :y a :A . {SCHEMA} {many} }} }}")
        return folder, store.quads()


def test_a_store_is_written_as_quads(stored):
    folder, quads = stored
    assert exported(pyoxigraph.RdfFormat.N_QUADS, "--store", folder) == quads
    assert exported(pyoxigraph.RdfFormat.TRIG, "--store", folder, "--format", "trig") == quads


def test_entailed_facts_are_exact_and_stay_in_their_graph(stored):
    folder, quads = stored
    meant_for_a_server = {"SCOPS_ANSWERS": "known", "SCOPS_ENTAILMENT": "simple"}
    graphs = exported(pyoxigraph.RdfFormat.N_QUADS, "--store", folder, "--entailed", env=meant_for_a_server)
    assert all(graphs[name] > quads[name] for name in quads)
    restless = {s for s, p, o in graphs[None] if (p, o) == (TYPE, f"<{WOOD}RestlessTree>")}
    assert restless == {f"<{WOOD}ash>", f"<{WOOD}oak>"}
    assert (f"<{WOOD}y>", TYPE, f"<{WOOD}B>") in graphs[f"<{WOOD}g>"] - graphs[None]


def test_files_are_written_as_triples():
    (triples,) = exported(pyoxigraph.RdfFormat.N_TRIPLES, example.ONTOLOGY).values()
    assert len(triples) == len(set(pyoxigraph.parse(path=example.ONTOLOGY)))


def test_what_cannot_be_exported_is_refused(stored, tmp_path):
    for arguments, cause in (
        ([], "either files and folders, or --store"),
        (["--store", tmp_path / "absent"], "There is no store"),
        (["--store", stored[0], "--format", "turtle"], "Choose nquads or trig"),
    ):
        done = scops("export", *arguments)
        assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr
    assert not (tmp_path / "absent").exists()
