import pytest

from reasoning.errors import InconsistentError
from tests.stores import PREFIXES, WOOD, Local

DATA = ":data a owl:Ontology ; owl:imports :schema . :pip a :Wren ."
SCHEMA = ":schema a owl:Ontology . :Wren rdfs:subClassOf :Bird ."
FOLLOWS = "GRAPH :g { :pip a :Bird }"


@pytest.fixture
def files(tmp_path):
    for name, text in {"data": DATA, "schema": SCHEMA}.items():
        (tmp_path / f"{name}.ttl").write_text(PREFIXES + text)
    return tmp_path / "data.ttl", tmp_path / "schema.ttl"


def exactness(store):
    return store.answer("ASK { ?s ?p ?o }").exactness


def test_what_a_named_graph_imported_from_a_file_outlives_the_file_but_not_the_import(tmp_path, files):
    Local(tmp_path / "store", graph=[(WOOD + "g", files[0])]).writer.close()
    files[1].unlink()
    with Local(tmp_path / "store") as store:
        store.change("INSERT DATA { GRAPH :g { :wisp a :Wren } }")
        assert store.holds("GRAPH :g { :wisp a :Bird }") and exactness(store) == "exact"
        store.change("DELETE DATA { GRAPH :g { :data owl:imports :schema } }")
        assert not store.holds(FOLLOWS)
        store.change("INSERT DATA { GRAPH :g { :data owl:imports :schema } }")
        assert not store.holds(FOLLOWS) and exactness(store) == "incomplete"
    with Local(tmp_path / "store") as store:
        assert not store.holds(FOLLOWS) and "does not hold" in store.engine.stats()["warnings"][0]


def test_a_named_graph_follows_the_named_graph_that_it_imports(tmp_path, files):
    with Local(tmp_path / "store", graph=[(WOOD + "g", files[0]), (WOOD + "h", files[1])]) as store:
        assert store.holds(FOLLOWS)
        with pytest.raises(InconsistentError, match="#g>"):
            store.change("INSERT DATA { GRAPH :h { :Bird rdfs:subClassOf owl:Nothing } }")
        store.change("DELETE WHERE { GRAPH :h { :Wren rdfs:subClassOf :Bird } }")
        assert not store.holds(FOLLOWS) and exactness(store) == "exact"
        store.change("DROP GRAPH :h")
        assert exactness(store) == "incomplete"
        store.change(f"INSERT DATA {{ GRAPH :elsewhere {{ {SCHEMA} }} }}")
        assert store.holds(FOLLOWS) and exactness(store) == "exact"


def test_a_missing_import_stays_missing_until_an_update_brings_it(tmp_path, files):
    files[1].unlink()
    Local(tmp_path / "store", files[0], ignore_missing_imports=True).writer.close()
    with Local(tmp_path / "store") as store:
        assert exactness(store) == "incomplete"
        store.change(f"INSERT DATA {{ {SCHEMA} }}")
        assert store.holds(":pip a :Bird") and exactness(store) == "exact"


def test_a_missing_import_of_an_import_is_remembered(tmp_path, files):
    files[1].write_text(f"{PREFIXES} {SCHEMA} :schema owl:imports :lost .")
    Local(tmp_path / "store", graph=[(WOOD + "g", files[0])], ignore_missing_imports=True).writer.close()
    with Local(tmp_path / "store") as store:
        assert store.holds(FOLLOWS) and exactness(store) == "incomplete"


def test_the_documents_import_structure_is_kept(tmp_path, files):
    Local(tmp_path / "store", files[0]).writer.close()
    holds = ":data <urn:scops:holds> :Bird"
    with Local(tmp_path / "store") as store:
        assert store.holds(holds) and not store.holds(":data <urn:scops:holdsDirectly> :Bird")
        store.change("DELETE DATA { :data owl:imports :schema }")
        assert not store.holds(holds) and not store.holds(":data owl:imports ?any")
    with Local(tmp_path / "store") as store:
        assert not store.holds(holds) and store.holds(":pip a :Bird")


def test_replacing_the_default_graph_loses_what_it_imported(tmp_path, files):
    with Local(tmp_path / "store", files[0]) as store:
        assert store.holds(":pip a :Bird") and exactness(store) == "exact"
        store.change(f"CLEAR DEFAULT ; INSERT DATA {{ {DATA} }}")
        assert not store.holds(":pip a :Bird") and exactness(store) == "incomplete"
