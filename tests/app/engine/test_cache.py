"""Restarting on the cache, and following the files, mostly through the real command."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from app.engine import Engine
from app.settings import Settings
from app.sparql import parse_query
from reasoning.caching.image import DamagedError, read_image, write_image
from reasoning.errors import InconsistentError
from tests.generated.ontologies import Generator, document
from tests.reasoning.test_updated import entailed
from tests.servers import PATIENCE, Server, scops

CACHED = {"SCOPS_NO_CACHE": "0"}
HEAD = """@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
SCHEMA = """<urn:schema> a owl:Ontology . :Pet owl:disjointUnionOf (:Cat :Dog) .
:Cat rdfs:subClassOf :Furry . :Dog rdfs:subClassOf :Furry ."""
DATA = "<urn:data> a owl:Ontology ; owl:imports <urn:schema> . :rex a :Pet . :tom a :Cat ."
FURRY = "SELECT ?x { ?x a <urn:x:Furry> }"


@pytest.fixture
def data(tmp_path):
    (tmp_path / "schema.ttl").write_text(HEAD + SCHEMA)
    (tmp_path / "data.ttl").write_text(HEAD + DATA)
    return tmp_path / "data.ttl"


def opened(path, **settings):
    engine = Engine([path], Settings(cache=path.parent / "cache", no_cache=False, offline=True, **settings))
    engine.prepare()
    return engine


def furry(engine):
    return engine.answer(parse_query(FURRY)).result.rows


def entries(path):
    return sorted((path.parent / "cache" / "premodels").iterdir())


def test_a_restart_takes_over_the_premodel_and_the_verdicts_and_starts_no_jvm(data):
    reports = []
    for _ in range(2):
        with Server(data, "--offline", "--cache", data.parent / "cache", env=CACHED) as server:
            report, stats = server.ask(FURRY, "/explain").json(), server.http.get("/stats").json()
            reports.append((stats["from_cache"], report["rows"], report["tableau_runs"] > 0))
            mapped = open_maps(server.process.pid)
    assert reports == [(False, 2, True), (True, 2, False)]
    if mapped is not None:
        assert "premodels" in mapped
        assert "libjvm" not in mapped


def open_maps(process):
    maps = Path(f"/proc/{process}/maps")
    return maps.read_text() if maps.exists() else None


@pytest.mark.parametrize(
    ("name", "text", "rows"),
    [
        ("data.ttl", HEAD + DATA.replace(":Cat", ":Cow"), 1),
        ("schema.ttl", HEAD + SCHEMA.replace(":Dog rdfs", ":Cow rdfs"), 1),
        ("catalog-v001.xml", '<catalog><uri name="urn:schema" uri="other/empty.ttl"/></catalog>', 0),
    ],
)
def test_a_change_to_any_input_is_noticed(data, name, text, rows):
    (data.parent / "other").mkdir()
    (data.parent / "other" / "empty.ttl").write_text(HEAD + "<urn:schema> a owl:Ontology .")
    assert furry(opened(data)) == 2
    assert opened(data).stats()["from_cache"]
    (data.parent / name).write_text(text)
    assert furry(opened(data)) == rows


def test_options_that_matter_have_entries_of_their_own(data):
    assert opened(data).stats()["builder"] == "rules"
    assert opened(data, premodel="tableau").stats()["builder"] == "tableau"
    assert opened(data, planner="dynamic").stats()["from_cache"]
    assert len(entries(data)) == 2


@pytest.mark.parametrize("damage", ["truncated", "flipped", "emptied", "missing"])
def test_a_damaged_entry_is_rebuilt(data, damage, caplog):
    furry(opened(data))
    for file in list(entries(data)[0].iterdir()):
        content = bytearray(file.read_bytes())
        content[random.Random(0).randrange(len(content))] ^= 1
        file.unlink()
        if damage != "missing":
            file.write_bytes({"truncated": content[:-70], "flipped": content, "emptied": b""}[damage])
    again = opened(data)
    assert (again.stats()["from_cache"], furry(again)) == (False, 2)
    assert "damaged" in caplog.text
    assert opened(data).stats()["from_cache"]


def test_an_image_can_name_only_listed_classes(tmp_path):
    class Popen:
        def __init__(self):
            self.command = "anything"

    write_image(tmp_path / "image", Popen())
    with pytest.raises(DamagedError, match="Popen"):
        read_image(tmp_path / "image", dict)


def test_the_least_recently_used_entries_go_and_nothing_else_does(data):
    opened(data)
    (first,) = entries(data)
    (first.parent / "notes.txt").write_text("mine")
    room = 2.5 * (first / "image").stat().st_size / 1e6
    for number in range(4):
        data.write_text(f"{HEAD}{DATA} :pet{number} a :Pet .")
        opened(data, cache_megabytes=room)
    assert len(entries(data)) == 3
    assert not first.exists()
    assert (first.parent / "notes.txt").exists()
    assert opened(data).stats()["from_cache"]


def test_a_cache_that_cannot_be_written_only_warns(data, caplog):
    (data.parent / "cache").write_text("a file is in the way")
    assert furry(opened(data)) == 2
    assert "cannot be written" in caplog.text


def test_processes_share_a_cache(data):
    def ask(_):
        arguments = ("--offline", "--cache", data.parent / "cache", "--format", "json", "-q", FURRY)
        return len(json.loads(scops("query", data, *arguments, env=CACHED).stdout)["results"]["bindings"])

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(ask, range(4))) == [2] * 4
    assert len(entries(data)) == 1


def test_generated_ontologies_answer_alike_from_the_cache(tmp_path):
    restored = 0
    for seed in range(40):
        path = tmp_path / f"{seed}.ofn"
        path.write_text(document(Generator.seeded(seed).ontology()))
        try:
            first, second = (opened(path, premodel=("auto", "tableau")[seed % 3 == 0]) for _ in range(2))
        except InconsistentError:
            continue
        fresh, cached = (engine.bases.default.built.session for engine in (first, second))
        assert entailed(fresh) == entailed(cached), seed
        restored += "premodel" not in cached.seconds
    assert restored > 25


def eventually(condition):
    patience = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < patience
        time.sleep(0.1)


def test_reload_follows_edits_and_outlives_broken_ones(data):
    schema = data.with_name("schema.ttl")
    with Server(data, "--offline", "--reload") as server:

        def rows():
            return server.ask(FURRY, "/explain").json()["rows"]

        def warnings():
            return " ".join(server.http.get("/stats").json()["warnings"])

        data.write_text(f"{HEAD}{DATA} :fido a :Dog .")
        eventually(lambda: rows() == 3)
        for broken, cause in ((f"{SCHEMA} :Cat a", "line"), (f"{SCHEMA} :tom a :Dog .", "inconsistent")):
            schema.write_text(HEAD + broken)
            eventually(lambda cause=cause: "last good version" in warnings() and cause in warnings())
            assert rows() == 3
        schema.with_name("saving").write_text(HEAD + SCHEMA.replace(":Dog rdfs", ":Cow rdfs"))
        schema.with_name("saving").replace(schema)
        eventually(lambda: rows() == 1)
        eventually(lambda: not warnings())
