import pytest

from app.sparql import ServiceError
from app.sparql.service import BLOCK_ROWS
from tests.app.sparql.sources import LocalServices, rows, source


def remote(trig):
    return LocalServices({"http://e/remote": source(trig)})


def test_bindings_go_in_blocks():
    count = 2 * BLOCK_ROWS + 1
    local = source(" ".join(f":n{n} a :Wanted ." for n in range(count)))
    services = remote(" ".join(f":n{n} :number {n} ." for n in range(2 * count)))
    found = rows(
        "SELECT ?n { SERVICE :remote { ?x :number ?n } ?x a :Wanted } ORDER BY ?n", local, services=services
    )
    assert found == [(str(n),) for n in range(count)]
    assert [query.count("(<") for query in services.queries] == [BLOCK_ROWS, BLOCK_ROWS, 1]


def test_text_is_sent_as_text():
    text = r'"a\" } \\ \n"@en'
    query = f'SELECT ?s {{ VALUES ?o {{ {text} }} SERVICE :remote {{ ?s :p+ ?o ; :q "1"^^xsd:int # }}\n }} }}'
    assert rows(query, services=remote(f':s :p {text}; :q "1"^^xsd:int .')) == [(":s",)]


def test_a_variable_that_may_be_unbound_is_not_sent():
    services = remote(":s :p 1 .")
    query = "SELECT ?x ?s { VALUES ?x { 1 2 } SERVICE :remote { ?s :p 1 OPTIONAL { ?s :q ?x } } }"
    assert rows(query, services=services) == [("1", ":s"), ("2", ":s")]
    assert "VALUES" not in services.queries[0]


def test_remote_blank_nodes_are_not_local_ones():
    query = "SELECT * { ?x :p 1 SERVICE :remote { ?x :p 1 } }"
    assert rows(query, source("_:b :p 1 ."), services=remote("_:b :p 1 .")) == []


def test_a_blank_node_keeps_its_identity_across_blocks(monkeypatch):
    monkeypatch.setattr("app.sparql.service.BLOCK_ROWS", 1)
    query = "SELECT (COUNT(DISTINCT ?b) AS ?n) { VALUES ?x { :a :b } SERVICE :remote { ?x :p ?b } }"
    assert rows(query, services=remote(":a :p _:b . :b :p _:b .")) == [("1",)]


def test_a_variable_endpoint_that_fails_silently():
    query = "SELECT ?e ?o { SERVICE SILENT ?e { :s :p ?o } VALUES ?e { :down :remote 1 } } ORDER BY ?e"
    assert rows(query, services=remote(":s :p 7 .")) == [(":down", None), (":remote", "7"), ("1", None)]


@pytest.mark.parametrize(("endpoint", "reason"), [(":remote", "refused"), ("?e", "bind the variable")])
def test_refusals(endpoint, reason):
    with pytest.raises(ServiceError, match=reason):
        rows(f"SELECT * {{ SERVICE {endpoint} {{ ?s ?p ?o }} }}")
