from concurrent.futures import ThreadPoolExecutor

import pytest

from app.sparql import DatasetClause, is_monotone, parse_query
from planner.errors import TooManyRowsError
from tests.app.sparql.sources import PREFIXES, rows, source

PEOPLE = ':ann :knows :bob, :cy ; :age 30 . :bob :knows :cy ; :age "030"^^xsd:integer . :cy :name "Cy" .'


@pytest.fixture(scope="module")
def chain():
    return source(" ".join(f":n{n} :next :n{n + 1} ; :number {n} ." for n in range(5000)))


def test_simultaneous_queries():
    data = source(PEOPLE)
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda n: rows(f"SELECT (?a + {n} AS ?b) {{ :ann :age ?a }}", data), range(200))
    assert list(answers) == [[(str(30 + n),)] for n in range(200)]


@pytest.mark.parametrize(
    ("where", "count"),
    [
        (" ".join(f"?x{n} :next ?x{n + 1} ." for n in range(500)), 4501),
        (" UNION ".join(f"{{ ?x :number {n} }}" for n in range(1500)), 1500),
        (":n0 :next ?x " + " ".join(f"OPTIONAL {{ ?x :number ?y{n} }}" for n in range(1500)), 1),
        ("?x :number ?n FILTER(" + " || ".join(f"?n = {n}" for n in range(1200)) + ")", 1200),
        ("FILTER(" + " + ".join(["1"] * 3000) + " = 3000)", 1),
        ("VALUES ?x { " + " ".join(f":n{n}" for n in range(20000)) + " } ?x :next ?y", 5000),
        (":n0 " + "/".join([":next"] * 300) + " :n300", 1),
    ],
    ids=["triples", "unions", "optionals", "alternatives", "sum", "values", "sequence"],
)
def test_long_sequences(where, count, chain):
    assert rows(f"SELECT (COUNT(*) AS ?count) {{ {where} }}", chain) == [(str(count),)]


def test_a_list_of_2000_items():
    items = f"( {' '.join(map(str, range(2000)))} )"
    data = source(f":list :items {items} .")
    found = rows("SELECT ?x { :list :items/rdf:rest*/rdf:first ?x } ORDER BY ?x", data)
    assert found == [(str(n),) for n in range(2000)]
    assert rows("SELECT (COUNT(*) AS ?n) { ?a rdf:rest+ ?b }", data) == [(str(2000 * 2001 // 2),)]
    assert len(parse_query(f"ASK {{ ?s ?p {items} }}").pattern.triples) == 4001


def test_groups_of_nothing(engine):
    assert rows("SELECT ?s (COUNT(*) AS ?n) { ?s :none ?o } GROUP BY ?s") == []
    whole = "SELECT (COUNT(*) AS ?n) (SUM(?o) AS ?t) (MAX(?o) AS ?m) (GROUP_CONCAT(?o) AS ?c) { ?s :none ?o }"
    assert rows(whole) == [("0", "0", None, '""')]


def test_unbound_values_in_a_group(engine):
    functions = ["COUNT(DISTINCT ?x)", "COUNT(DISTINCT ?y)", "SUM(?x)", "MIN(?x)", "MAX(?x)", "SAMPLE(?x)"]
    columns = " ".join(f"({call} AS ?c{at})" for at, call in enumerate([*functions, "GROUP_CONCAT(?x)"]))
    assert rows(f"SELECT {columns} {{ VALUES ?x {{ UNDEF 5 5 }} }}") == [
        ("1", "0", None, None, "5", "5", None)
    ]


def test_nested_not_exists(engine):
    knows_only_named = "?x :knows [] FILTER NOT EXISTS { ?x :knows ?y FILTER NOT EXISTS { ?y :name ?n } }"
    assert rows(f"SELECT ?x {{ {knows_only_named} }}", source(PEOPLE)) == [(":bob",)]


def test_literals_come_back_as_written(engine):
    query = "SELECT ?a { ?x :age ?a FILTER(?a = 30.0) } ORDER BY ?a DESC(?x)"
    assert rows(query, source(PEOPLE)) == [("030",), ("30",)]


@pytest.mark.parametrize(
    "where",
    [
        ":n7 :next ?x OPTIONAL { ?x :number ?n }",
        ":n7 :next ?x OPTIONAL { { ?x :number ?n } UNION { ?x :next ?y OPTIONAL { ?y :number ?n } } }",
        "VALUES ?x { :n7 } ?x :number ?n",
        "?x :number ?n VALUES ?x { :n7 }",
        "?x :number ?n } VALUES ?x { :n7",
        "?x :number ?n FILTER(?x IN (:n7, :n8))",
        "BIND(:n7 AS ?x) ?x :number ?n",
        ":n7 :next ?x MINUS { ?x :number ?n FILTER(?n = 0) }",
        ":n7 :next ?x FILTER EXISTS { ?x :next ?y FILTER EXISTS { ?y :number ?n } }",
        ":n7 :next ?x { SELECT ?x (COUNT(*) AS ?n) { ?x ?p ?o } GROUP BY ?x }",
        "?x :number 4990 . ?x :next+ ?y . ?y :number ?n",
        "?x :next* :n9",
    ],
)
def test_bindings_reach_the_next_pattern(where, chain):
    chain.matches.clear()
    assert rows(f"SELECT * {{ {where} }}", chain)
    assert max(returned for _, _, returned in chain.matches) <= 10


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?a :next ?b . ?c :next ?d . ?e :next ?f }",
        "SELECT * { ?a :next ?b . ?c :next ?d . ?e :next ?f FILTER(?a != ?c || ?c != ?e) }",
        "SELECT DISTINCT ?a ?c ?e { ?a :next ?b . ?c :next ?d . ?e :next ?f OPTIONAL { ?f :number ?n } }",
        "SELECT * { { ?a :next ?b } { ?c :next ?d } { ?e :next ?f } }",
    ],
)
def test_a_limit_on_a_result_too_large_to_build(query, chain):
    assert len(set(rows(query + " LIMIT 10", chain))) == 10


def test_a_limit_finds_rare_rows(chain):
    assert sorted(rows("SELECT ?n { ?x :number ?n FILTER(?n > 4997) } LIMIT 5", chain)) == [
        ("4998",),
        ("4999",),
    ]


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?x :next ?y }",
        "SELECT * { ?x :next ?y OPTIONAL { ?y :number ?n FILTER(?n > 99) } }",
        "SELECT * { { ?x :next ?y } { ?y :number ?n } FILTER(?n > 99) }",
    ],
)
def test_pages_of_an_unordered_result_fit_together(query, chain):
    pages = [row for start in range(0, 5000, 700) for row in rows(f"{query} LIMIT 700 OFFSET {start}", chain)]
    assert len(pages) == len(set(pages)) and set(pages) == set(rows(query, chain))


def test_a_join_too_large_to_build_is_refused(chain, monkeypatch):
    monkeypatch.setattr("planner.rows.MAX_ROWS", 10_000)
    with pytest.raises(TooManyRowsError, match="25,000,000 rows"):
        rows("SELECT * { { ?a :next ?b } { ?c :next ?d } }", chain)


def test_from_names_loaded_graphs_only():
    data = source(":s :p 0 . :g { :s :p 1, 2 } :h { :s :p 2, 3 }")
    query = "SELECT ?g ?o {} {{ {{ :s :p ?o }} UNION {{ GRAPH ?g {{ :s :p ?o }} }} }} ORDER BY ?g ?o"
    assert rows(query.format("FROM :g FROM :h FROM :other"), data) == [(None, "1"), (None, "2"), (None, "3")]
    assert rows(query.format("FROM NAMED :h FROM NAMED :other"), data) == [(":h", "2"), (":h", "3")]
    override = DatasetClause(default=("http://e/h",))
    assert rows(query.format("FROM :g FROM NAMED :g"), data, dataset=override) == [(None, "2"), (None, "3")]


def test_describe_follows_blank_nodes():
    data = source(":a :p _:x, :b . _:x :q _:y . _:y :q _:x . :b :p :c .")
    expected = {(":a", ":p", "_:x"), (":a", ":p", ":b"), ("_:x", ":q", "_:y"), ("_:y", ":q", "_:x")}
    assert set(rows("DESCRIBE :a :absent", data)) == set(rows("DESCRIBE * { ?s :p :b }", data)) == expected


def test_construct_leaves_out_what_is_not_a_triple():
    query = "CONSTRUCT { ?x :p :o . :s ?x :o . :s :p ?x } { VALUES ?x { 1 :x :x UNDEF } }"
    assert sorted(rows(query)) == [
        (":s", ":p", "1"),
        (":s", ":p", ":x"),
        (":s", ":x", ":o"),
        (":x", ":p", ":o"),
    ]


@pytest.mark.parametrize(
    ("query", "monotone"),
    [
        ("SELECT DISTINCT * { { ?s :p+ ?o } UNION { ?s !:p ?o } FILTER(?o > 1) } LIMIT 3", True),
        ("SELECT * { ?s :p ?o FILTER(?o || EXISTS { ?o :p ?s }) } ORDER BY ?s", True),
        ("SELECT ?s { ?s :p ?o } GROUP BY ?s", True),
        ("SELECT * { ?s :p ?o OPTIONAL { ?o :p ?x } }", False),
        ("ASK { ?s :p ?o MINUS { ?o :p ?s } }", False),
        ("ASK { ?s :p ?o FILTER NOT EXISTS { ?o :p ?s } }", False),
        ("ASK { ?s :p ?o FILTER EXISTS { ?o :p ?s FILTER(EXISTS { ?s :q ?o } = false) } }", False),
        ("SELECT (EXISTS { ?s :p ?o } AS ?x) {}", False),
        ("ASK { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :p ?o } } }", False),
        ("SELECT DISTINCT ?s { ?s :p ?o } ORDER BY ?s OFFSET 1", False),
    ],
)
def test_monotone(query, monotone):
    assert is_monotone(parse_query(PREFIXES + query)) is monotone
