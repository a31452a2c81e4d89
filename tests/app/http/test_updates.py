import gzip
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore

from app import example as bundled
from tests.servers import Server, scops, stand_in
from tests.stores import BEARER, PREFIXES, TOKEN, WOOD, WritableServer

INSERT = PREFIXES + "INSERT DATA { :intruder a :Wren }"
TURTLE = {"Content-Type": "text/turtle"}
DOCUMENT = b"<#a> <#p> [] ."


def respond(exchange):
    match exchange.path:
        case "/open/data" | "/closed/data":
            exchange.reply(200, DOCUMENT, TURTLE)
        case "/open/quads.nq.gz":
            exchange.reply(200, gzip.compress(b"<urn:s> <urn:p> <urn:o> <urn:quads> .\n"))
        case "/open/large.nt.gz":
            exchange.reply(200, gzip.compress(b"\n" * 2_000_000))
        case "/open/broken":
            exchange.reply(200, b"<urn:s> <urn:p> <urn:o> .\n<urn:s> oops", TURTLE)
        case "/open/in" | "/open/out":
            exchange.reply(302, b"", {"Location": "/open/data" if "/in" in exchange.path else "/closed/data"})
        case "/open/file":
            exchange.reply(302, b"", {"Location": bundled.ONTOLOGY.as_uri()})
        case _:
            exchange.reply(404)


@pytest.fixture(scope="module")
def remote():
    with stand_in(respond) as remote:
        yield remote


@pytest.fixture(scope="module")
def server(tmp_path_factory, remote):
    flags = ["--token", "let me read", "--allow-load", f"{remote.url}/open", "--service-megabytes", "1"]
    with WritableServer(tmp_path_factory.mktemp("store"), bundled.ONTOLOGY, *flags) as server:
        server.http.headers.update(BEARER)
        yield server


def changes(client, **options):
    """The responses to each way of sending one."""
    return [
        client.post("/update", data={"update": INSERT}, **options),
        client.post("/sparql", data={"update": INSERT}, **options),
        client.put("/graphs?default", content=INSERT, **options),
        client.post("/graphs", content=INSERT, **options),
        client.delete("/graphs?default", **options),
    ]


def test_without_a_store_or_a_token_the_endpoint_says_that_it_is_read_only(example, tmp_path):
    with Server("--store", tmp_path, "--entailment", "simple") as stored:
        assert "read-only" in stored.banner and "Serving 0 triples" in stored.banner
        for server, way_out in (
            (example, "with --store DIR and --update-token"),
            (stored, "with --update-token"),
        ):
            for response in changes(server.http, headers=BEARER):
                assert response.status_code == 403 and way_out in response.json()["message"]
            assert server.http.get("/graphs?default").status_code == 200


def test_reload_cannot_go_with_a_store(tmp_path):
    done = scops("serve", "--store", tmp_path, "--reload")
    assert done.returncode == 2 and "--reload cannot go with --store" in done.stderr


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Authorization": ""}, 401),
        ({"Authorization": "Bearer let me read"}, 401),
        ({"Authorization": f"Bearer {TOKEN[:-1]}"}, 401),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_a_change_needs_the_update_token_and_no_browser(server, headers, status):
    assert {response.status_code for response in changes(server.http, headers=headers)} == {status}
    assert not server.holds(":intruder a :Wren") and server.holds(":otus a :Owl")


def test_rdflib_writes_with_the_token_as_a_password(server):
    store = SPARQLUpdateStore(server.url, f"{server.root}/update", auth=("anyone", TOKEN))
    graph = rdflib.Graph(store, rdflib.URIRef(WOOD + "rdflib"))
    triple = (rdflib.URIRef(WOOD + "pip"), rdflib.RDFS.label, rdflib.Literal("Píp\n", lang="en"))
    graph.add(triple)
    assert list(graph) == [triple]
    graph.remove((None, None, None))
    assert not list(graph)


def test_an_inconsistent_update_gets_409_with_the_axioms_that_clash(server):
    response = server.update("INSERT DATA { :otus a :Robin ; rdfs:comment 'odd' }")
    assert response.status_code == 409 and "nothing was changed" in response.json()["message"]
    texts = [axiom["text"] for axiom in response.json()["axioms"]]
    assert any("otus" in text and "Robin" in text for text in texts) and not any(
        "odd" in text for text in texts
    )
    assert not server.holds(":otus rdfs:comment ?any")


def test_relative_iris_mean_the_same_as_in_queries_and_the_description_follows(server):
    server.change("INSERT DATA { GRAPH <#relative> { <s> <p> 1 } }")
    assert server.holds("GRAPH <#relative> { <s> <p> 1 }")
    assert all(word in server.http.get("/sparql").text for word in ("SPARQL11Update", "#relative>"))


def test_concurrent_updates_take_turns_and_queries_see_whole_ones(server):
    server.change("INSERT DATA { GRAPH :count { :a :is 0 . :b :is 0 } }")

    def step(_):
        server.change(
            "WITH :count DELETE { :a :is ?n } INSERT { :a :is ?m } WHERE { :a :is ?n BIND (?n + 1 AS ?m) } ; "
            "WITH :count DELETE { :b :is ?n } INSERT { :b :is ?m } WHERE { :b :is ?n BIND (?n + 1 AS ?m) }",
            entailment="simple",
        )
        return server.rows(PREFIXES + "SELECT ?n { GRAPH :count { :a :is ?n . :b :is ?n } }")

    with ThreadPoolExecutor(4) as clients:
        assert all(len(rows) == 1 for rows in clients.map(step, range(12)))
    assert server.holds("GRAPH :count { :a :is 12 }")


def test_load_reads_what_the_allow_list_admits(server, remote):
    server.change(
        f"LOAD <{remote.url}/open/in> INTO GRAPH :loaded ; LOAD <{remote.url}/open/data> INTO GRAPH :loaded"
    )
    loaded = f"GRAPH :loaded {{ <{remote.url}/open/data#a> ?p ?o FILTER isBlank(?o) }}"
    assert len(server.rows(f"{PREFIXES} SELECT ?o {{ {loaded} }}")) == 2
    server.change(f"LOAD <{remote.url}/open/quads.nq.gz>")
    assert server.holds("GRAPH <urn:quads> { <urn:s> <urn:p> <urn:o> }")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("{}/closed/data", "no --allow-load prefix"),
        ("{}/open/out", "redirects to"),
        ("{}/open/file", "redirects to <file:"),
        (bundled.ONTOLOGY.as_uri(), "no --allow-load prefix"),
        ("{}/open/absent", "status 404"),
        ("{}/open/broken", "line 2"),
        ("{}/open/large.nt.gz", "unpacks to more than 1 MB"),
    ],
    ids=["closed", "redirect", "redirect to a file", "file", "absent", "broken", "large"],
)
def test_a_load_that_fails_changes_nothing(server, remote, url, cause):
    url = url.format(remote.url)
    response = server.update(f"LOAD <{url}> INTO GRAPH :failed")
    assert response.status_code == 502 and cause in response.json()["message"]
    server.change(f"LOAD SILENT <{url}> INTO GRAPH :failed")
    assert not server.holds("GRAPH :failed {}") and not any("/closed" in each.path for each in remote.seen)


@pytest.mark.parametrize("media_type", ["text/turtle", "application/rdf+xml", "application/ld+json"])
def test_a_graph_goes_out_as_asserted_and_comes_back_in(server, media_type):
    sent = server.http.get("/graphs?default", headers={"Accept": media_type})
    assert "RestlessTree" in sent.text and server.holds(":oak a :RestlessTree")
    url = f"{server.root}/graphs/round/{media_type}".replace("+", "-")
    assert server.http.put(url, content=sent.content, headers={"Content-Type": media_type}).status_code == 201
    assert server.holds(f"GRAPH <{url}> {{ :oak a :RestlessTree }}")
    assert not server.holds(f"GRAPH <{url}> {{ :oak a :RestlessTree }}", entailment="simple")


def test_an_empty_graph_exists(server):
    assert server.http.put("/graphs?graph=urn:empty", headers=TURTLE).status_code == 201
    assert server.http.get("/graphs?graph=urn:empty").content == b""
    assert [server.http.delete("/graphs?graph=urn:empty").status_code for _ in range(2)] == [204, 404]


@pytest.mark.parametrize(
    ("target", "media_type", "body", "status", "cause"),
    [
        ("", "text/turtle", "", 400, "Name one graph"),
        ("?default&graph=urn:bad", "text/turtle", "", 400, "Name one graph"),
        ("?graph=bad", "text/turtle", "", 400, "not absolute"),
        ("?graph=urn:bad", "text/turtle", "<a> <b> <c> .\n<a> <b>", 400, "line 2"),
        ("?graph=urn:bad", "application/trig", "<g> { <a> <b> <c> }", 400, "has named graphs"),
        ("?graph=urn:bad", "application/x-www-form-urlencoded", "<a> <b> <c> .", 415, "text/turtle"),
        ("?graph=urn:bad", "multipart/form-data; boundary=x", "--x\r\n\r\n<a> <b> <c> .", 400, "boundary"),
        (
            "?graph=urn:bad",
            "application/ld+json",
            '{"@context": "REMOTE/open/data"}',
            400,
            "fetches no contexts",
        ),
        ("?graph=urn:bad", "text/turtle", PREFIXES + ":x a owl:Nothing .", 409, "In the graph <urn:bad>"),
    ],
    ids=["none", "two", "relative", "syntax", "quads", "form", "cut short", "context", "inconsistent"],
)
def test_a_bad_graph_is_refused(server, remote, target, media_type, body, status, cause):
    content = body.replace("REMOTE", remote.url)
    response = server.http.put(f"/graphs{target}", content=content, headers={"Content-Type": media_type})
    assert response.status_code == status and cause in response.json()["message"]
    assert server.http.get("/graphs?graph=urn:bad").status_code == 404
