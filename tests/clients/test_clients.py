"""Other people's clients and engines, against a real server."""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
import SPARQLWrapper
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from tests.app.samples import ASH, OAK, RESTLESS, WOOD, saved
from tests.servers import PATIENCE
from tests.shared_data import absent

COMUNICA = Path(__file__).parent / "node_modules/@comunica/query-sparql/bin/query.js"
RESTLESS_GRAPH = f"CONSTRUCT WHERE {{ ?tree a <{WOOD}RestlessTree> }}"
HEIGHTS = f"<{OAK}> <urn:x:height> 30 . <{WOOD}willow> <urn:x:height> 12 ."


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def output(program, *arguments):
    if not shutil.which(program):
        absent(f"{program} is not installed")
    done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8", timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    return done.stdout


def restless_heights(endpoint):
    remote = f"SERVICE <{endpoint}> {{ ?tree a <{WOOD}RestlessTree> }}"
    return f"SELECT ?tree ?m {{ ?tree <urn:x:height> ?m {remote} }}"


def test_the_curl_line_that_the_server_prints(example):
    (line,) = [line for line in example.banner.splitlines() if line.startswith("curl")]
    assert sorted(output(*shlex.split(line)).split()) == [ASH, OAK, "tree"]


def test_curl_posts_a_long_query_and_unpacks_the_answer(example, tmp_path):
    numbers = " ".join(map(str, range(200_000)))
    (file := tmp_path / "q.rq").write_text(f"SELECT ?n {{ VALUES ?n {{ {numbers} }} }}")
    direct = "-H", "Content-Type: application/sparql-query", "--data-binary", f"@{file}"
    assert output("curl", "--compressed", *direct, f"{example.url}?format=csv").split()[1:] == numbers.split()


def wrapped(server, query, format, method="GET", directly=False):
    client = SPARQLWrapper.SPARQLWrapper(server.url, returnFormat=format)
    client.setQuery(query)
    client.setMethod(method)
    client.setRequestMethod(SPARQLWrapper.POSTDIRECTLY if directly else SPARQLWrapper.URLENCODED)
    return client.queryAndConvert()


@pytest.mark.parametrize(("method", "directly"), [("GET", False), ("POST", False), ("POST", True)])
def test_sparqlwrapper_methods(example, method, directly):
    rows = wrapped(example, RESTLESS, "json", method, directly)["results"]["bindings"]
    assert {row["tree"]["value"] for row in rows} == {ASH, OAK}


@pytest.mark.filterwarnings("ignore:ConjunctiveGraph is deprecated")
def test_sparqlwrapper_formats(example):
    uris = wrapped(example, RESTLESS, "xml").getElementsByTagName("uri")
    assert {uri.firstChild.data for uri in uris} == {ASH, OAK}
    assert set(wrapped(example, RESTLESS, "csv").decode().split()) == {"tree", ASH, OAK}
    assert set(wrapped(example, RESTLESS, "tsv").decode().split()) == {"?tree", f"<{ASH}>", f"<{OAK}>"}
    graphs = [wrapped(example, RESTLESS_GRAPH, format) for format in ("xml", "rdf+xml", "json-ld")]
    graphs += [rdflib.Graph().parse(data=wrapped(example, RESTLESS_GRAPH, each)) for each in ("turtle", "n3")]
    assert [set(map(str, graph.subjects())) for graph in graphs] == [{ASH, OAK}] * 5


def test_sparqlwrapper_sees_a_bad_query(example):
    with pytest.raises(SPARQLWrapper.SPARQLExceptions.QueryBadFormed, match="Line 1, column 17"):
        wrapped(example, "SELECT * { ?s ?p}", "json")


@pytest.mark.parametrize(("method", "format"), [("GET", "xml"), ("POST", "json"), ("POST_FORM", "xml")])
def test_rdflib(example, method, format):
    store = SPARQLStore(example.url, method=method, returnFormat=format)
    graph = rdflib.Graph(store, rdflib.graph.DATASET_DEFAULT_GRAPH_ID)
    wood = rdflib.Namespace(WOOD)
    assert set(graph.subjects(rdflib.RDF.type, wood.RestlessTree)) == {wood.ash, wood.oak}
    assert {row.tree for row in graph.query(RESTLESS)} == {wood.ash, wood.oak}
    assert (wood.oak, wood.shelters, wood.otus) in graph
    assert graph.value(wood.otus, wood.wingspanCm).toPython() == 52


@pytest.mark.parametrize("kind", ["sparql@", ""], ids=["declared", "found by its description"])
def test_comunica(example, kind):
    if not COMUNICA.exists():
        absent("Comunica is not installed: run `npm ci` in tests/clients")
    rows = json.loads(output("node", COMUNICA, kind + example.url, RESTLESS))
    assert sorted(row["tree"] for row in rows) == [ASH, OAK]


def test_service_from_oxigraph(example):
    store = pyoxigraph.Store()
    store.load(HEIGHTS, pyoxigraph.RdfFormat.TURTLE)
    assert [(tree.value, m.value) for tree, m in store.query(restless_heights(example.url))] == [(OAK, "30")]


def test_service_from_a_second_scops(example, serve, tmp_path):
    second = serve(saved(tmp_path / "heights.ttl", HEIGHTS), "--allow-service", example.url)
    assert second.rows(restless_heights(example.url)) == [(OAK, "30")]
    assert second.rows(restless_heights(f"{example.url}?entailment=simple")) == []
