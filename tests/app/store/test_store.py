import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from app import example
from app.store.errors import StoreError
from app.store.store import DATABASE
from reasoning.errors import InconsistentError
from tests.servers import scops
from tests.stores import PREFIXES, WOOD, Local

FORMAT_1 = Path(__file__).with_name("format-1")


def run_sql(folder, statement):
    with closing(sqlite3.connect(folder / DATABASE, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def simple(folder, *files):
    return Local(folder, *files, entailment="simple")


def test_a_store_of_format_1_opens_answers_and_takes_updates(tmp_path):
    """Never make this store again: it stands for those that users have."""
    folder = shutil.copytree(FORMAT_1, tmp_path / "store")
    with Local(folder) as store:
        assert {name and name[len(WOOD) + 1 : -1]: len(own) for name, own in store.quads().items()} == {
            None: 85,
            "empty": 0,
            "visitors": 5,
        }
        assert store.rows("SELECT ?x { ?x a :RestlessTree }") == [
            (f"<{WOOD}{x}>",) for x in ("oak", "willow")
        ]
        assert store.holds("GRAPH :visitors { :wisp a :NightBird ; :beside [ rdfs:label 'ein Gast'@de ] }")
        assert store.engine.dataset.prefixes[""] == WOOD and store.engine.dataset.complete
        assert [(each.location, each.imports) for each in store.engine.dataset.documents] == [
            ("wood.ttl", ()),
            ("visitors.ttl", (0,)),
        ]
        store.change("INSERT DATA { :jenny a :Wren }")
    with Local(folder) as store:
        assert store.holds(":ash a :RestlessTree")


def test_all_that_was_served_comes_back(tmp_path):
    with simple(tmp_path, example.ONTOLOGY) as store:
        store.change(
            r"INSERT DATA { _:a :p 'a\u0000\"\n\U0001F989', ''@en-GB, 01, '1'^^:t . "
            "GRAPH :g { _:a :p [] } } ; "
            "CREATE GRAPH :empty ; INSERT DATA { GRAPH :gone { :s :p :o } } ; DROP GRAPH :gone"
        )
        quads, before = store.quads(), store.engine.dataset
    with simple(tmp_path) as store:
        after = store.engine.dataset
        assert (
            store.quads() == quads and quads[f"<{WOOD}empty>"] == set() and after.prefixes == before.prefixes
        )
        (old,), (new,) = before.documents, after.documents
        assert set(map(after.terms.text_of, new.entities)) == set(map(before.terms.text_of, old.entities))
        store.change("INSERT DATA { _:a :p :other }")
        assert len(store.rows("SELECT DISTINCT ?s { ?s :p ?o }")) == 2


def test_terms_that_nothing_uses_leave_the_store_when_it_opens(tmp_path):
    with simple(tmp_path) as store:
        store.change("INSERT DATA { :a :p 'first', 'second', 'third' }")
        store.change("DELETE DATA { :a :p 'first', 'third' }")
    with simple(tmp_path) as store:
        store.change("INSERT DATA { :b :p 'first' }")
    assert run_sql(tmp_path, "SELECT text FROM terms WHERE text LIKE '\"%'") == [('"second"',), ('"first"',)]
    with simple(tmp_path) as store:
        assert store.holds(":a :p 'second' . :b :p 'first'") and len(store.quads()[None]) == 2


def test_files_seed_only_a_store_that_was_never_written(tmp_path):
    source = Path(shutil.copy(example.ONTOLOGY, tmp_path))
    with simple(tmp_path / "store") as store:
        assert store.quads() == {None: set()}
    with simple(tmp_path / "store", source) as store:
        assert store.holds(":otus a :ScopsOwl")
        store.change("DROP ALL")
    with simple(tmp_path / "store", source) as store:
        assert store.quads() == {None: set()}
        assert "The files were not loaded" in store.engine.stats()["warnings"][0]
    assert source.read_bytes() == example.ONTOLOGY.read_bytes()


def test_inconsistent_files_seed_nothing(tmp_path):
    (bad := tmp_path / "bad.ttl").write_text(PREFIXES + ":x a owl:Nothing .")
    with pytest.raises(InconsistentError):
        Local(tmp_path / "store", bad)
    with simple(tmp_path / "store", example.ONTOLOGY) as store:
        assert store.holds(":otus a :ScopsOwl")


def test_a_second_writer_is_refused_even_if_the_store_lies_among_the_files(tmp_path):
    shutil.copy(example.ONTOLOGY, tmp_path)
    with simple(tmp_path / "store", tmp_path) as store:
        done = scops("serve", "--port", "0", "--store", tmp_path / "store")
        assert done.returncode == 2 and "only one writer" in done.stderr
        store.change("INSERT DATA { :pip a :Wren }")
        assert "#pip>" in scops("export", "--store", tmp_path / "store").stdout


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("PRAGMA user_version = 2", "has format 2.*Upgrade Scops"),
        ("PRAGMA application_id = 7", "not a store of Scops"),
        ("DELETE FROM terms WHERE id = 3", "damaged"),
        ("UPDATE triples SET object = object + 5000", "damaged"),
        ("UPDATE documents SET entities = '['", "damaged"),
    ],
)
def test_a_store_that_cannot_be_read_is_refused_and_left_alone(tmp_path, statement, message):
    simple(tmp_path, example.ONTOLOGY).writer.close()
    run_sql(tmp_path, statement)
    before = (tmp_path / DATABASE).read_bytes()
    with pytest.raises(StoreError, match=message):
        simple(tmp_path, example.ONTOLOGY)
    assert (tmp_path / DATABASE).read_bytes() == before


def test_other_things_in_the_place_of_a_store_are_refused(tmp_path):
    (tmp_path / DATABASE).write_text("These are notes, and no database.")
    with pytest.raises(StoreError, match="damaged: file is not a database"):
        simple(tmp_path)
    with pytest.raises(StoreError, match="is a file"):
        simple(tmp_path / DATABASE)
