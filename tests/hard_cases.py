"""Ontologies and queries that take for ever, and ways to see from outside what a server is doing."""

import socket
import time
from contextlib import contextmanager
from itertools import combinations
from urllib.parse import urlencode, urlsplit

from prometheus_client.parser import text_string_to_metric_families

from tests.servers import PATIENCE

PREFIXES = """PREFIX : <http://e/> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""


def pigeonhole(name, holes):
    """A class that is empty, since it puts one pigeon too many into the holes. Proving so is exponential."""
    seats = [[f":{name}_{pigeon}_{hole}" for hole in range(holes)] for pigeon in range(holes + 1)]
    lines = [f":{name} rdfs:subClassOf [ owl:unionOf ({' '.join(row)}) ] ." for row in seats]
    for column in zip(*seats, strict=True):
        lines += [f"{one} owl:disjointWith {other} ." for one, other in combinations(column, 2)]
    return "\n".join(lines) + "\n"


def restriction(count, name, filler):
    return (
        f"[ a owl:Restriction ; owl:onProperty {name} ; owl:onClass {filler} ; "
        f'owl:minQualifiedCardinality "{count}"^^xsd:nonNegativeInteger ]'
    )


ONTOLOGY = (
    PREFIXES
    + pigeonhole("Hard", 14)
    + pigeonhole("Easy", 2)
    + f":r a owl:ObjectProperty . :Huge rdfs:subClassOf {restriction(6000, ':r', ':Cat')} .\n"
    + ":Cat rdfs:subClassOf :Animal . :tom a :Cat .\n"
    + "".join(f":n{at} :next :n{at + 1} .\n" for at in range(5000))
)

QUICK = PREFIXES + "SELECT ?x { ?x a :Animal }"
TOM = [("http://e/tom",)]
SHORT_CHECK = PREFIXES + "ASK { :Easy rdfs:subClassOf owl:Nothing }"
FILLS_THE_HEAP = PREFIXES + "ASK { :Huge rdfs:subClassOf owl:Nothing }"
LONG_STREAM = PREFIXES + "SELECT * { ?a :next ?b { SELECT ?c { ?c :next ?d } LIMIT 1000 } }"
ENDLESS = {
    "hermit": PREFIXES + "ASK { :Hard rdfs:subClassOf owl:Nothing }",
    "regex": f'ASK {{ FILTER(REGEX("{"a" * 60}!", "^(a|aa)+\\\\1$")) }}',
    "joins": PREFIXES + "SELECT ?x { ?x :next ?y FILTER EXISTS "
    "{ SELECT ?x { ?x :next ?z . ?a :next ?b FILTER NOT EXISTS "
    "{ SELECT ?a { ?a :next ?c } LIMIT 1 } } LIMIT 1 } }",
    "paths": PREFIXES + "ASK { " + " UNION ".join(["{ ?a :next+ ?a }"] * 500) + " }",
    "parser": 'ASK { "' + '\\"' * 400_000,
}


def metric(server, name, **labels):
    """The sum of the samples that have these labels."""
    families = text_string_to_metric_families(server.http.get("/metrics").text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


def eventually(condition):
    end = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < end, "it never came about"
        time.sleep(0.02)


def wait_until_running(server, count, **lane):
    eventually(lambda: metric(server, "scops_requests_running", **lane) == count)


def connect(server):
    address = urlsplit(server.root)
    return socket.create_connection((address.hostname, address.port), timeout=PATIENCE)


@contextmanager
def left_running(server, query, headers="", **parameters):
    """Sends a query and reads nothing. The client leaves when the `with` ends."""
    body = urlencode({"query": query, **parameters})
    head = f"POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n{headers}"
    with connect(server) as connection:
        connection.sendall(f"{head}Content-Type: application/x-www-form-urlencoded\r\n\r\n{body}".encode())
        yield connection
