"""The W3C suites for SPARQL Update, its protocol and the Graph Store Protocol, under simple entailment."""

import re

import pyoxigraph
import pytest

from app.results import Format
from app.sparql import QuerySyntaxError
from app.update.parser import parse_update
from tests.stores import BEARER, Local, WritableServer
from tests.w3c.answers import assert_same, parse_answer
from tests.w3c.manifest import MF, cases, triples_of

HT = "http://www.w3.org/2011/http#"
CNT = "http://www.w3.org/2011/content#"
UT = "http://www.w3.org/2009/sparql/tests/test-update#"
LABEL = "http://www.w3.org/2000/01/rdf-schema#label"

UPDATE = cases("sparql11/manifest-sparql11-update.ttl")
EVALUATION = [case for case in UPDATE if case.kind == "UpdateEvaluationTest"]
PROTOCOL = [case for case in cases("sparql11/protocol/manifest.ttl") if "update" in case.name]
GRAPH_STORE = cases("sparql11/graph-store-protocol/manifest.ttl")
STATUSES = {"OK": "200", "Created": "201", "NoContent": "204", "NotFound": "404"}


def each(entries):
    return pytest.mark.parametrize("case", entries, ids=lambda case: case.name)


@each([case for case in UPDATE if case not in EVALUATION])
def test_syntax(case):
    if case.kind.startswith("Negative"):
        with pytest.raises(QuerySyntaxError):
            parse_update(case.query_text, case.query.as_uri())
    else:
        assert case.kind.startswith("Positive")
        has_operations = re.search(r"(?im)^\s*(?!base|prefix)[a-z]", case.query_text) is not None
        assert bool(parse_update(case.query_text, case.query.as_uri())) == has_operations


def files_of(state):
    named = [(one.one(LABEL).value, one.one(UT + "graph").path) for one in state.all(UT + "graphData")]
    return [one.path for one in state.all(UT + "data")], named


def rows_of(graphs):
    return [
        dict(zip("gspo", (name or "default", *triple), strict=True)) for name, own in graphs for triple in own
    ]


@each(EVALUATION)
def test_evaluation(case, tmp_path):
    files, named = files_of(case.action)
    request = case.action.one(UT + "request").path
    with Local(tmp_path, *files, graph=named, entailment="simple") as store:
        store.change(request.read_text(encoding="utf-8"), request.as_uri())
        served = store.quads()
    with Local(tmp_path, entailment="simple") as store:
        assert store.quads() == served
    files, named = files_of(case.node.one(MF + "result"))
    expected = [
        (name, set(triples_of(pyoxigraph.parse(path=path, base_iri=path.as_uri()))))
        for name, path in [*((None, file) for file in files), *((f"<{iri}>", file) for iri, file in named)]
    ]
    assert_same(rows_of(served.items()), rows_of(expected))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with WritableServer(tmp_path_factory.mktemp("store"), "--entailment", "simple", "--offline") as server:
        yield server


def headers_of(message):
    return {
        one.one(HT + "fieldName").value: one.one(HT + "fieldValue").value
        for one in message.items(HT + "headers")
    }


@each([*PROTOCOL, *GRAPH_STORE])
def test_over_http(server, case):
    server.change("DROP ALL")
    variables = {}
    for request in case.action.items(HT + "requests"):
        method, path = (request.one(HT + name).value for name in ("methodName", "absolutePath"))
        for variable, value in variables.items():
            path = path.replace(variable, value)
        body = request.one(HT + "body")
        content = body and body.one(CNT + "chars").value.encode(body.one(CNT + "characterEncoding").value)
        target = re.sub("^/gsp", "/graphs", path)
        response = server.http.request(method, target, headers=headers_of(request) | BEARER, content=content)
        expected = request.one(HT + "resp")
        assert_as_expected(response, expected)
        if variable := expected.one(MF + "expectedLocation"):
            variables[variable.value] = response.headers["Location"]


def assert_as_expected(response, expected):
    names = [status.value.rpartition("#")[2] for status in expected.all(MF + "expectedStatus")]
    statuses = {STATUSES.get(name, name[-3:]) for name in names}
    assert statuses & {str(response.status_code), f"{response.status_code // 100}xx"}, response.text
    assert response.status_code not in (401, 403)
    for name, value in headers_of(expected).items():
        assert response.headers[name] == value
    if boolean := expected.one(MF + "expectedBoolean"):
        assert response.json()["boolean"] is (boolean.value == "true")
    if body := expected.one(HT + "body"):
        graph = parse_answer(body.one(CNT + "chars").value, Format.TURTLE)
        assert_same(parse_answer(response.content, Format.TURTLE), graph)
