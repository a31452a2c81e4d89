"""Generated queries give what the naive evaluator gives. SCOPS_SPARQL_CASES sets how many are tried."""

import os
from collections import Counter
from dataclasses import replace
from random import Random

from app.sparql import algebra, evaluate, parse_query
from tests.app.sparql.generated import Writer, random_trig
from tests.app.sparql.naive import Naive
from tests.app.sparql.sources import PREFIXES, graphs_of, source_of

CASES = int(os.environ.get("SCOPS_SPARQL_CASES", "400"))


def test_generated_queries(engine, monkeypatch):
    monkeypatch.setattr("app.sparql.evaluator.FIRST_TRY_ROWS", 1)
    answered = 0
    for seed in range(CASES):
        random = Random(f"{engine} {seed}")
        trig, text = random_trig(random), Writer(random).query()
        graphs, query = graphs_of(trig), parse_query(PREFIXES + text)
        data, case = source_of(graphs), f"{text}\nover {trig}"
        expected = [tuple(map(row.get, query.variables)) for row in Naive(graphs).solve(query.pattern)]
        actual = evaluate(query, data).texts()
        if isinstance(query.pattern, algebra.Slice):
            assert actual == expected, case
        assert Counter(actual) == Counter(expected), case

        limit = random.randint(1, 6)
        few = evaluate(replace(query, pattern=algebra.Slice(query.pattern, 0, limit)), data).texts()
        assert len(few) == min(limit, len(expected)) and Counter(few) <= Counter(expected), case
        answered += bool(expected)
    assert answered > CASES / 3
