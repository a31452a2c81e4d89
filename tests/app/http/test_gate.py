"""The token, the path prefix, the log, the metrics and the OpenAPI description, on one guarded server."""

import re
import subprocess

import httpx
import jsonschema
import pytest
from openapi_spec_validator import validate

from app import example
from app.engine import Engine
from app.http.routes import application
from app.http.workbench import Workbench
from app.settings import Settings
from tests.app.samples import RESTLESS, WOOD
from tests.hard_cases import PREFIXES, eventually, metric
from tests.servers import PATIENCE, SCOPS, environment

TOKEN, UPDATE_TOKEN = "s3cret:é", "wr1te"


def bearer(token):
    return {"Authorization": f"Bearer {token}".encode()}


@pytest.fixture(scope="module")
def server(serve, tmp_path_factory):
    flags = "--prefix", "kb/one/", "--store", tmp_path_factory.mktemp("store"), "--update-token", UPDATE_TOKEN
    server = serve(example.ONTOLOGY, *flags, env={"SCOPS_TOKEN": TOKEN})
    server.http.headers.update(bearer(TOKEN))
    return server


@pytest.fixture(scope="module")
def stranger(server):
    with httpx.Client(base_url=server.root, trust_env=False, timeout=PATIENCE) as client:
        yield client


@pytest.fixture(scope="module")
def described(server):
    return server.http.get("/openapi.json").json()


def operations(described):
    return [
        (path, method, each) for path, item in described["paths"].items() for method, each in item.items()
    ]


def conforms(described, path, response):
    declared = described["paths"][path][response.request.method.lower()]["responses"]
    content = declared[str(response.status_code)].get("content")
    if content and (schema := content[response.headers["Content-Type"].partition(";")[0]].get("schema")):
        jsonschema.validate(response.json(), {**schema, "components": described["components"]})
    return response.status_code


def test_the_description_is_valid_and_lists_exactly_the_routes(described):
    validate(described)
    app = application(Engine([example.ONTOLOGY], Settings()))
    while not hasattr(app, "routes"):
        app = app.app
    served = {
        (route.path_format.removesuffix("/") or "/", method.lower())
        for route in app.routes
        if not isinstance(getattr(route.endpoint, "__self__", None), Workbench)  # internal to the page
        for method in route.methods - {"HEAD"}
    }
    # GET /update is there only to say what is wrong with it.
    assert {(path, method) for path, method, _ in operations(described)} == served - {("/update", "get")}
    assert described["servers"] == [{"url": "/kb/one"}]


def test_only_what_is_described_as_open_needs_no_token(described, stranger):
    for path, method, operation in operations(described):
        response = stranger.request(method, path.replace("{path}", "x"))
        conforms(described, path, response)
        assert (response.status_code != 401) == (operation.get("security") == []), (path, method)
    assert stranger.get("/health").status_code == 200
    for path in ("/nowhere", "/health/", "/health/%2e%2e/stats", "/sparql/"):
        assert stranger.get(path).status_code == 401


def test_responses_are_as_described(server, described):
    update = {"update": "INSERT DATA { <urn:a> <urn:b> <urn:c> }"}
    for path in ("/sparql", "/explain", "/why"):
        assert conforms(described, path, server.ask(RESTLESS, path)) == 200
        assert conforms(described, path, server.http.get(path, params={"query": "ASK {"})) == 400
        assert conforms(described, path, server.http.post(path, json={})) == 415
        assert conforms(described, path, server.ask("ASK { SERVICE <urn:x> { ?s ?p ?o } }", path)) == 502
    for path in ("/sparql", "/stats", "/health", "/metrics", "/openapi.json", "/graphs"):
        assert conforms(described, path, server.http.get(path + "?default")) == 200
    assert conforms(described, "/sparql", server.ask("ASK {}", headers={"Accept": "image/png"})) == 406
    assert conforms(described, "/graphs/{path}", server.http.get("/graphs/none")) == 404
    for path in ("/update", "/sparql"):
        assert conforms(described, path, server.http.post(path, data=update)) == 401
        assert (
            conforms(described, path, server.http.post(path, data=update, headers=bearer(UPDATE_TOKEN)))
            == 204
        )


@pytest.mark.parametrize("path", ["/sparql", "/explain", "/why"])
def test_each_described_parameter_is_read(server, described, path):
    usual = server.ask(RESTLESS, path)
    for parameter in described["paths"][path]["get"]["parameters"]:
        changed = server.http.get(path, params={"query": RESTLESS, parameter["name"]: "urn:other"})
        if parameter["schema"]["type"] == "array":
            assert changed.status_code == 200 and "Ash" not in changed.text and changed.text != usual.text
        else:
            assert changed.status_code == 400, parameter["name"]


@pytest.mark.parametrize("token", [TOKEN, UPDATE_TOKEN])
def test_a_token_goes_as_bearer_or_as_password(stranger, token):
    assert stranger.get("/stats", headers=bearer(token)).status_code == 200
    assert stranger.get("/stats", auth=("anyone", token)).status_code == 200


@pytest.mark.parametrize(
    "header", ["Bearer", "Bearer s3cret", "Basic", "Basic ???", "Basic d3IxdGU=", "wr1te"]
)
def test_anything_else_is_refused(stranger, header):
    response = stranger.get("/stats", headers={"Authorization": header})
    assert (response.status_code, response.json()["error"]) == (401, "token")
    assert "Basic" in response.headers["WWW-Authenticate"]


def test_a_page_can_ask_first_and_read_the_refusal(stranger):
    page = {"Origin": "http://localhost:3000"}
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
    assert stranger.options("/sparql", headers=page | asking).status_code == 200
    refused = stranger.get("/stats", headers={**page, "Sec-Fetch-Dest": "empty"}).headers
    assert refused["Access-Control-Allow-Origin"] == page["Origin"]
    assert "Basic" not in refused["WWW-Authenticate"]


def test_a_proxy_may_keep_the_prefix_or_strip_it(server):
    origin = server.root.removesuffix("/kb/one")
    forwarded = {"Host": "example.org", "X-Forwarded-Proto": "https", "Accept": "application/n-triples"}
    for url in (f"{origin}/kb/one/sparql", f"{origin}/sparql"):
        assert "<https://example.org/kb/one/sparql>" in server.http.get(url, headers=forwarded).text
    assert server.http.get(f"{origin}/kb/one").headers["Location"] == "/kb/one/"
    assert server.http.get(f"{origin}/kb/onesparql").status_code == 404


def test_each_request_has_one_line_with_no_secret_and_no_control_character(server):
    server.http.get(f"/logged/%0A%1B[31m/{UPDATE_TOKEN}", params={"token": UPDATE_TOKEN})
    eventually(lambda: "/logged" in server.log)
    (line,) = [line for line in server.log.splitlines() if "/logged" in line]
    assert re.fullmatch(r"\S+Z 127\.0\.0\.1 GET /logged/%0A%1B%5B31m/\*\*\* 404 \d+B [\d.]+ms", line)
    assert "s3cret" not in server.log and UPDATE_TOKEN not in server.log


def test_a_log_that_nobody_reads_holds_up_neither_requests_nor_the_exit():
    command = [SCOPS, "serve", "--port", "0", "--entailment", "simple"]
    with subprocess.Popen(command, env=environment(), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        root = re.search(r"(http://\S+)/sparql", run.stdout.readline().decode())[1]
        with httpx.Client(trust_env=False, timeout=PATIENCE) as client:
            assert {client.get(f"{root}/{'%01' * 200}").status_code for _ in range(300)} == {404}
        run.terminate()
        assert run.wait(PATIENCE) == 143


def test_the_metrics_count_what_happened(server):
    def counts():
        return [
            metric(server, "scops_requests_total", route="/sparql", status="200"),
            metric(server, "scops_request_seconds_bucket", route="/sparql", le="+Inf"),
            metric(server, "scops_queries_total", answers="exact"),
            metric(server, "scops_facts_checked_total"),
            metric(server, "scops_tableau_runs_total"),
        ]

    check = PREFIXES + f"ASK {{ <{WOOD}Tree> rdfs:subClassOf [ owl:complementOf <{WOOD}Tree> ] }}"
    before = counts()
    assert [server.ask(query).status_code for query in (check, check, "ASK {")] == [200, 200, 400]
    assert [now - then for now, then in zip(counts(), before, strict=True)] == [2, 3, 2, 1, 1]
    for _ in range(2):
        server.ask("SELECT * { ?a ?b ?c . ?c ?d ?e }", entailment="simple")
    assert metric(server, "scops_cache_lookups_total", cache="plans", outcome="hit") >= 1
    assert server.http.get("/made-up").status_code == 404
    assert "made-up" not in server.http.get("/metrics").text
