import gzip
import json
import re
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import httpx
import pytest

from app.http.protocol import MOST_BODY_BYTES
from app.results import Format
from planner.registry import PLANNERS
from tests.app.samples import ASH, OAK, RESTLESS, WOOD
from tests.servers import Server, rows_of, stand_in
from tests.w3c.answers import parse_answer

TREES = [(ASH,), (OAK,)]
DIRECT = {"Content-Type": "application/sparql-query"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
ECHO = 'SELECT ("Käuzchen + 100%" AS ?x) {}'


def test_three_ways_to_ask(example):
    direct = {"Content-Type": 'Application/SPARQL-Query; charset="UTF-8"'}
    responses = [
        example.http.get("/sparql", params={"query": ECHO}),
        example.ask(ECHO),
        example.http.post("/sparql", content=("\ufeff" + ECHO).encode(), headers=direct),
    ]
    assert [rows_of(response) for response in responses] == [[("Käuzchen + 100%",)]] * 3


def test_an_offer_of_http_2_is_declined_and_the_body_is_kept(example):
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAIAAAAA"}
    with httpx.Client(headers=offer, trust_env=False) as like_java:
        for _ in range(2):
            assert rows_of(like_java.post(example.url, data={"query": RESTLESS})) == TREES
    assert "upgrade" not in example.log


def test_a_form_may_say_that_it_is_latin_1(example):
    headers = {"Content-Type": FORM["Content-Type"] + "; charset=ISO-8859-1"}
    response = example.http.post(
        "/sparql", content="query=" + quote(ECHO, encoding="latin-1"), headers=headers
    )
    assert rows_of(response) == [("Käuzchen + 100%",)]


@pytest.mark.parametrize("format", [each for each in Format if each is not Format.CSV])
def test_each_format(example, format):
    query = f"CONSTRUCT WHERE {{ ?s a <{WOOD}RestlessTree> }}" if format.for_graphs else RESTLESS
    response = example.ask(query, headers={"Accept": format.media_type})
    assert response.headers["Content-Type"] == format.content_type
    rows = parse_answer(response.content, format)
    assert sorted(row["s" if format.for_graphs else "tree"] for row in rows) == [f"<{ASH}>", f"<{OAK}>"]


@pytest.mark.parametrize("parameter", ["format", "output", "results"])
def test_a_parameter_names_the_format(example, parameter):
    assert example.ask("ASK {}", **{parameter: "csv"}).text == "true\r\n"


@pytest.mark.parametrize("planner", PLANNERS)
def test_explain(example, planner):
    query = f"SELECT * {{ ?tree a <{WOOD}RestlessTree> ; <{WOOD}shelters> ?bird }}"
    explanation = example.ask(query, "/explain", planner=planner).json()
    assert (explanation["planner"], explanation["rows"], len(explanation["steps"])) == (planner, 5, 2)


def test_stats(example):
    stats = example.http.get("/stats").json()
    assert (stats["builder"], stats["warnings"], stats["complete"]) == ("rules", [], True)
    assert stats["triples"] == len(example.rows("SELECT * { ?s ?p ?o }", entailment="simple"))


def test_unknown_names_give_no_rows(example):
    assert example.rows("SELECT * { ?x a <urn:x:Unicorn> ; <urn:x:horn> ?y }") == []


def test_simultaneous_first_queries():
    with Server() as server, ThreadPoolExecutor(16) as pool:
        assert list(pool.map(server.rows, [RESTLESS] * 32)) == [TREES] * 32


def test_a_syntax_error_has_its_place(example):
    response = example.ask("SELECT *\n{ ?s ?p }")
    error = response.json()
    assert (response.status_code, error["error"], error["line"], error["column"]) == (400, "syntax", 2, 9)


@pytest.mark.parametrize(
    ("method", "target", "options", "status", "message"),
    [
        ("GET", "/nowhere", {}, 404, "/sparql"),
        ("DELETE", "/sparql", {}, 405, "DELETE"),
        ("GET", "/explain", {}, 400, "no query"),
        ("POST", "/sparql", {"headers": FORM, "content": "ASK {}"}, 400, "no query"),
        ("POST", "/sparql?query=ASK{}", {"headers": DIRECT, "content": "ASK {}"}, 400, "given 2 times"),
        ("POST", "/sparql", {"json": {"query": "ASK {}"}}, 415, "not application/json"),
        ("POST", "/sparql", {"data": {"update": "DROP ALL"}}, 403, "read-only"),
        ("POST", "/sparql", {"headers": DIRECT, "content": b"ASK {}\n#\xe4"}, 400, "Line 2.*0xE4"),
        ("POST", "/sparql", {"headers": DIRECT, "content": b" " * (MOST_BODY_BYTES + 1)}, 413, "16 MB"),
        ("GET", "/sparql?query=ASK{}%23%FF", {}, 400, "0xFF"),
        ("GET", "/sparql?query=ASK{}&planner=best", {}, 400, "static, dynamic"),
        ("GET", "/sparql?query=ASK{}&entailment=rdfs", {}, 400, "owl, simple"),
        ("GET", "/sparql?query=ASK{}&answers=all", {}, 400, "exact, known"),
        ("GET", "/sparql?query=ASK{}&format=pdf", {}, 400, "json, xml, csv, tsv"),
        ("GET", "/sparql?query=ASK{}", {"headers": {"Accept": "image/png"}}, 406, "text/csv"),
    ],
)
def test_every_error_has_one_shape(example, method, target, options, status, message):
    response = example.http.request(method, target, **options)
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/json")
    assert set(response.json()) == {"error", "message"}
    assert re.search(message, response.json()["message"])


def raw(server, query, coding):
    data = {"query": query, "entailment": "simple"}
    with server.http.stream("POST", "/sparql", data=data, headers={"Accept-Encoding": coding}) as response:
        return response.headers, b"".join(response.iter_raw())


@pytest.mark.parametrize(("rows", "streamed"), [(1000, False), (70_000, True)])
def test_large_results_are_streamed_and_gzip_changes_nothing(example, rows, streamed):
    query = f"SELECT ?a ?d {{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }} LIMIT {rows}"
    (plain_headers, plain), (headers, packed) = raw(example, query, "identity"), raw(example, query, "gzip")
    assert len(json.loads(plain)["results"]["bindings"]) == rows
    assert headers["Content-Encoding"] == "gzip" and gzip.decompress(packed) == plain
    for each in (plain_headers, headers):
        assert ("Content-Length" not in each) == streamed and each["Scops-Answers"] == "exact"


def test_a_small_result_is_not_compressed(example):
    headers, body = raw(example, "ASK {}", "gzip")
    assert "Content-Encoding" not in headers and json.loads(body)["boolean"]


def allowed_origin(server, origin, query="ASK {}"):
    return server.ask(query, headers={"Origin": origin}).headers.get("Access-Control-Allow-Origin")


def test_only_local_pages_may_read_by_default(example):
    for origin in ("http://localhost:5173", "https://127.0.0.1", "http://[::1]:3000"):
        assert allowed_origin(example, origin) == allowed_origin(example, origin, "not a query") == origin
    for origin in ("https://example.org", "http://localhost.example.org", "null"):
        assert allowed_origin(example, origin) is None
    exposed = example.ask("ASK {}", headers={"Origin": "http://localhost"}).headers
    assert exposed["Access-Control-Expose-Headers"] == "Scops-Answers, Retry-After"


@pytest.mark.parametrize(("flag", "for_others"), [("https://example.org", None), ("*", "*")])
def test_cors_admits_more(serve, flag, for_others):
    server = serve("--cors", flag)
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "content-type"}
    preflight = server.http.options("/sparql", headers={"Origin": "https://example.org", **asking})
    assert (preflight.status_code, preflight.headers["Access-Control-Allow-Origin"]) == (200, flag)
    assert allowed_origin(server, "https://example.net") == for_others


def test_no_request_reads_a_file_or_a_url(example, tmp_path):
    triple = b"<urn:x:s> <urn:x:p> <urn:x:o> ."
    (file := tmp_path / "private.nt").write_bytes(triple)
    with stand_in(lambda exchange: exchange.reply(200, triple)) as remote:
        for iri in (file.as_uri(), f"{remote.url}/private.nt"):
            anywhere = "{ { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
            assert example.rows(f"SELECT * FROM <{iri}> FROM NAMED <{iri}> {anywhere}") == []
            dataset = {"default-graph-uri": iri, "named-graph-uri": iri}
            assert example.rows(f"SELECT * {anywhere}", **dataset) == []
            assert example.ask(f"DESCRIBE <{iri}>").text == ""
            assert example.ask(f"LOAD <{iri}>").status_code == 400
            assert example.ask(f"ASK {{ SERVICE <{iri}> {{ ?s ?p ?o }} }}").status_code == 502
    assert remote.seen == []


def test_a_strange_host_header_stays_out_of_the_description(example):
    response = example.http.get("/sparql", headers={"Host": 'x> "y'})
    assert "<http://localhost/sparql>" in {row["o"] for row in parse_answer(response.content, Format.TURTLE)}
