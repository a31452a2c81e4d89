import polars as pl
import pytest

from app.regime.asserted import AssertedGraph
from app.sparql.source import TriplePattern
from planner.executor import ONE_ROW
from reasoning.asserted import AssertedIndex
from reasoning.atoms import Variable
from reasoning.terms import FIRST_LOCAL, Terms
from tests.planner.synthetic import rows_of, table_of, triples_of

TERMS = Terms(pl.Series(["<ann>", "<bob>", "_:someone", "<knows>", "<name>", '"Bob"']))
ANN, BOB, SOMEONE, KNOWS, NAME, LABEL = range(6)
TRIPLES = triples_of([(ANN, KNOWS, BOB), (ANN, KNOWS, SOMEONE), (BOB, KNOWS, BOB), (BOB, NAME, LABEL)])
X, Y = Variable("x"), Variable("y")


def match(*patterns, given=ONE_ROW, limit=None):
    patterns = [TriplePattern(*pattern) for pattern in patterns]
    return AssertedGraph(TERMS, TRIPLES).match(patterns, given, TERMS.text_of, limit)


def test_patterns_join():
    assert rows_of(match((X, "<knows>", Y), (Y, "<name>", '"Bob"')), [X, Y]) == [(ANN, BOB), (BOB, BOB)]


@pytest.mark.parametrize("label", ["_:b", "_:someone", "_:x"])
def test_a_blank_node_is_a_hidden_variable_that_repeats_rows(label):
    assert rows_of(match((X, "<knows>", label)), [X]) == [(ANN,), (ANN,), (BOB,)]


@pytest.mark.parametrize("pattern", [("<eve>", X, Y), (X, "<likes>", Y), (X, Y, '"Eve"')])
def test_a_term_that_the_data_lacks_matches_nothing(pattern):
    assert rows_of(match(pattern), [X, Y]) == []


def test_given_rows_and_a_limit_narrow_the_solutions():
    given = table_of([X], [(BOB,), (FIRST_LOCAL,)])
    assert rows_of(match((X, Y, "_:b"), given=given), [X, Y]) == [(BOB, KNOWS), (BOB, NAME)]
    assert match((X, Y, "_:b"), limit=3).rows == 3


def test_patterns_without_variables_are_true_or_false():
    assert [match().rows, match(("<ann>", "<knows>", "<bob>")).rows] == [1, 1]
    assert match(("<bob>", "<knows>", "<ann>")).rows == 0


def test_a_graph_over_a_shared_index_keeps_a_record():
    graph = AssertedGraph(TERMS, AssertedIndex(TRIPLES))
    graph.match([TriplePattern(X, "<knows>", "_:b")], ONE_ROW, TERMS.text_of)
    assert [(step["atom"], step["rows"]) for step in graph.record.as_json()["steps"]] == [
        ("?x <knows> _:b", 3)
    ]
