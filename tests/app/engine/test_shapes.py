"""A query of a prepared shape gives what the same query gives the long way."""

import random
from collections import Counter

import pytest

from app.engine import Engine, Options
from app.settings import Settings
from app.sparql import parse_query
from reasoning.errors import InconsistentError
from tests.generated.comparison import random_query
from tests.generated.ontologies import BASE, INDIVIDUALS, Generator, document, iri
from tests.servers import Server

ENDPOINT = "http://localhost/sparql"
PREFIXES = f"PREFIX : <{BASE}> PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>"


def engine_on(path, text):
    path.write_text(text)
    engine = Engine([path], Settings())
    engine.prepare()
    return engine


def ask(engine, text):
    """Whether it was answered by its shape."""
    by_shape, query = engine.answer_by_shape(text, ENDPOINT, Options()), parse_query(text, ENDPOINT)
    answer = engine.answer(query)
    engine.note_shape(text, ENDPOINT, query, answer)
    if by_shape is not None:
        assert by_shape.variables == answer.result.variables
        assert Counter(by_shape.texts()) == Counter(answer.result.texts()), text
    return by_shape


def test_generated_queries_with_changing_constants(tmp_path):
    tally = Counter()
    for seed in range(120):
        rng = random.Random(seed)
        try:
            engine = engine_on(tmp_path / "case.ofn", document(Generator.seeded(seed).ontology()))
        except InconsistentError:
            continue
        for _ in range(4):
            atoms = random_query(rng)[: rng.randint(1, 3)]
            triples = [
                f"{ends[0]} a {name}" if len(ends) == 1 else f" {name} ".join(ends) for name, *ends in atoms
            ]
            pattern = " . ".join(triples).replace("?x", "HERE").replace("?z", "_:z")
            for individual in (*INDIVIDUALS, ":unheard"):
                result = ask(engine, f"{PREFIXES} SELECT * {{ {pattern.replace('HERE', iri(individual))} }}")
                tally["long way" if result is None else "rows" if result.rows else "none"] += 1
    assert min(tally["long way"], tally["rows"], tally["none"]) > 40


@pytest.mark.parametrize(
    "template",
    [
        "PREFIX x: {0} SELECT * {{ {0} <urn:p> ?y . x:b <urn:p> ?z }}",
        "SELECT * {{ <urn:a> {0} ?y . {0} <urn:p> ?z }}",
        "SELECT * {{ {0} <urn:p> ?y . ?y a {0} }}",
        'SELECT * {{ {0} <urn:p> "{0}" }}',
        "SELECT * {{ {0} <urn:p> ?y FILTER (?y != {0}) }}",
        "SELECT * FROM {0} {{ {0} <urn:p> ?y }}",
        "SELECT * {{ {0} <urn:p> ?y }} LIMIT 0",
    ],
)
def test_an_iri_that_plays_another_part_too_is_no_slot(tmp_path, template):
    engine = engine_on(
        tmp_path / "data.ttl", "<urn:a> <urn:p> <urn:b> . <urn:b> <urn:p> <urn:a> ; a <urn:a> ."
    )
    assert not any(
        ask(engine, template.format(name)) for name in ("<urn:a>", "<urn:a>", "<urn:b>", "<urn:p>")
    )


def test_a_prepared_shape_sees_updates_and_hands_large_answers_back(tmp_path):
    with Server("--store", tmp_path / "store", "--update-token", "t", env={"SCOPS_OFFLINE": "1"}) as server:

        def courses(student):
            return (
                len(server.ask(f"SELECT ?c {{ <urn:{student}> <urn:takes> ?c }}", format="csv").text.split())
                - 1
            )

        for student, count in (("ann", 2), ("bob", 500), ("ann", 3)):
            facts = " ".join(f"<urn:{student}> <urn:takes> <urn:c{number}> ." for number in range(count))
            done = server.http.post("/update", data={"update": f"INSERT DATA {{ {facts} }}"}, auth=("", "t"))
            assert done.is_success
            assert [courses("nobody"), courses("nobody"), courses(student)] == [0, 0, count]
        assert 'cache="shapes",outcome="hit"} 3' in server.http.get("/metrics").text
