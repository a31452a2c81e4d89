"""The W3C suites for the protocol, the service description and federation, through real servers."""

import re
from urllib.parse import urlsplit

import pyoxigraph
import pytest

from app.results import Format
from app.sparql import parse_query
from tests.servers import Server, stand_in
from tests.w3c.answers import assert_answers_case, parse_answer
from tests.w3c.manifest import MF, cases

HT = "http://www.w3.org/2011/http#"
CNT = "http://www.w3.org/2011/content#"
UT = "http://www.w3.org/2009/sparql/tests/test-update#"
LABEL = "http://www.w3.org/2000/01/rdf-schema#label"
SD = "http://www.w3.org/ns/sparql-service-description#"

# The entries about updates need a store, and run in test_update.py.
PROTOCOL = [case for case in cases("sparql11/protocol/manifest.ttl") if "update" not in case.name]
SERVICE = cases("sparql11/service/manifest.ttl")


def each(entries):
    return pytest.mark.parametrize("case", entries, ids=lambda case: case.name)


@pytest.fixture(scope="module")
def server(serve):
    graphs = {
        f"--graph={graph.one(LABEL).value}={graph.one(UT + 'graph').path}"
        for case in PROTOCOL
        for graph in case.node.all(UT + "graphData")
    }
    return serve("--entailment", "simple", *sorted(graphs))


def sent(server, request):
    headers = {
        header.one(HT + "fieldName").value: header.one(HT + "fieldValue").value
        for header in request.items(HT + "headers")
    }
    body = request.one(HT + "body")
    content = body and body.one(CNT + "chars").value.encode(body.one(CNT + "characterEncoding").value)
    method, path = (request.one(HT + name).value for name in ("methodName", "absolutePath"))
    return server.http.request(method, path, headers=headers, content=content)


def answer_of(response):
    format = next(each for each in Format if each.content_type == response.headers["Content-Type"])
    return format, parse_answer(response.content, format)


@each(PROTOCOL)
def test_protocol(server, case):
    (request,) = case.action.items(HT + "requests")
    response, expected = sent(server, request), request.one(HT + "resp")
    statuses = [status.value[-3:] for status in expected.all(MF + "expectedStatus")]
    assert f"{response.status_code // 100}xx" in statuses
    if kind := expected.one(MF + "expectedFormat"):
        format, answer = answer_of(response)
        assert kind.value == (
            "RDF" if format.for_graphs else "boolean" if isinstance(answer, bool) else "tabular"
        )
    if boolean := expected.one(MF + "expectedBoolean"):
        assert answer_of(response)[1] is (boolean.value == "true")


def described(server):
    store = pyoxigraph.Store()
    response = server.http.get("/sparql")
    store.load(response.content, pyoxigraph.RdfFormat.from_media_type(response.headers["Content-Type"]))
    prefixes = {"sd": SD, "void": "http://rdfs.org/ns/void#"}
    return lambda pattern: bool(store.query(f"ASK {{ {pattern} }}", prefixes=prefixes))


# The domain and the range that the specification gives each property; None stands for any IRI.
SCHEMA = {
    "endpoint": ("Service", None),
    "feature": ("Service", None),
    "resultFormat": ("Service", None),
    "supportedLanguage": ("Service", None),
    "defaultEntailmentRegime": ("Service", None),
    "defaultDataset": ("Service", "Dataset"),
    "defaultGraph": ("Dataset", "Graph"),
    "namedGraph": ("Dataset", "NamedGraph"),
    "name": ("NamedGraph", None),
    "graph": ("NamedGraph", "Graph"),
}


def returns_rdf(server):
    for format in Format.for_form("DESCRIBE"):
        sent_as, triples = answer_of(server.http.get("/sparql", headers={"Accept": format.media_type}))
        assert sent_as is format and triples


def has_endpoint_triple(server):
    assert described(server)(f"[] a sd:Service ; sd:endpoint <{server.url}>")


def conforms_to_schema(server):
    holds = described(server)
    known = ", ".join(f"sd:{name}" for name in SCHEMA)
    assert not holds(f"?s ?p ?o FILTER (STRSTARTS(STR(?p), '{SD}') && ?p NOT IN ({known}))")
    for name, (domain, range) in SCHEMA.items():
        fits = f"EXISTS {{ ?o a sd:{range} }}" if range else "isIRI(?o)"
        assert not holds(f"?s sd:{name} ?o FILTER (!(EXISTS {{ ?s a sd:{domain} }} && {fits}))")
    assert not holds("?d a sd:Dataset FILTER NOT EXISTS { ?d sd:defaultGraph [] }")
    assert not holds("?g a sd:NamedGraph FILTER NOT EXISTS { ?g sd:name [] }")


@each(cases("sparql11/service-description/manifest.ttl"))
def test_service_description(server, case):
    checks = {check.__name__: check for check in (returns_rdf, has_endpoint_triple, conforms_to_schema)}
    checks[case.name.rpartition("/")[2].replace("-", "_")](server)


def test_the_description_has_the_regime_and_true_counts(server, example):
    assert described(server)("[] sd:defaultEntailmentRegime <http://www.w3.org/ns/entailment/Simple>")
    assert described(example)("[] sd:defaultEntailmentRegime <http://www.w3.org/ns/entailment/OWL-Direct>")
    counts = "SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?m) (COUNT(DISTINCT ?p) AS ?k) { ?s ?p ?o }"
    ((triples, subjects, properties),) = example.rows(counts, entailment="simple")
    graph = f"void:triples {triples} ; void:distinctSubjects {subjects} ; void:properties {properties}"
    assert described(example)(f"[] sd:defaultGraph [ {graph} ]")
    named = server.rows("SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g")
    assert named and all(described(server)(f"[] sd:name <{g}> ; sd:graph/void:triples {n}") for g, n in named)


@each(cases("sparql11/syntax-fed/manifest.ttl"))
def test_federation_syntax(server, case):
    response = server.ask(case.query_text)
    # This server allows no SERVICE, so a query that parses is either answered or refused as a call.
    assert response.status_code == 200 or "no --allow-service" in response.json()["message"]


ENDPOINT = re.compile(r"http://[\w.]+/sparql")


@pytest.fixture(scope="module")
def remotes(serve):
    """One server has each remote endpoint's data as a graph. A front gives each a URL of its own."""

    def forward(exchange):
        graph = "urn:remote:" + exchange.path
        if graph not in graphs:
            return exchange.reply(404)
        headers = {name: exchange.headers[name] for name in ("Accept", "Content-Type")}
        target = {"default-graph-uri": graph}
        answer = back.http.post("/sparql", params=target, content=exchange.body, headers=headers)
        return exchange.reply(
            answer.status_code, answer.content, {"Content-Type": answer.headers["Content-Type"]}
        )

    graphs = {
        f"urn:remote:/{case.name}/{urlsplit(iri).hostname}/sparql": paths
        for case in SERVICE
        for iri, paths in case.service_data.items()
    }
    with stand_in(forward) as front:
        flags = [f"--graph={name}={path}" for name, paths in graphs.items() for path in paths]
        back = serve("--entailment", "simple", "--allow-service", front.url, *flags)
        yield front


@each(SERVICE)
def test_service(remotes, case, tmp_path):
    prefix = f"{remotes.url}/{case.name}/"

    def local(text):
        return ENDPOINT.sub(lambda iri: iri[0].replace("http://", prefix), text)

    files = [tmp_path / "empty.ttl", *(tmp_path / path.name for path in case.data)]
    files[0].touch()
    for copy, path in zip(files[1:], case.data, strict=True):
        copy.write_text(local(path.read_text(encoding="utf-8")), encoding="utf-8")
    with Server(*files, "--allow-service", prefix) as server:
        response = server.ask(local(case.query_text), entailment="simple")
    assert response.status_code == 200, response.text
    answer = parse_answer(response.text.replace(prefix, "http://").encode(), Format.JSON)
    assert_answers_case(answer, case, parse_query(case.query_text))
