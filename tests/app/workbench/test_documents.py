import pytest

from app import example
from app.engine import Engine, Options
from app.settings import Settings
from app.sparql import parse_query
from app.workbench import documents
from app.workbench.documents import Documents

WOOD = "PREFIX : <http://example.org/wood#> "
PREFIXES = """@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."""


def documents_of(tmp_path, text, **settings):
    (tmp_path / "data.trig").write_text(PREFIXES + text)
    engine = Engine([tmp_path / "data.trig"], Settings(offline=True, **settings))
    return engine, Documents(engine)


def places(tree):
    names = [branch["term"][7:-1] for branch in tree["branches"]]
    return {
        name: ("".join(names[at] for at in each["parents"]), "".join(names[at] for at in each["equivalents"]))
        for name, each in zip(names, tree["branches"], strict=True)
    }


@pytest.mark.parametrize("entailment", ["owl", "simple"])
def test_a_tree_has_direct_parents_only_and_folds_cycles(tmp_path, entailment):
    text = """:A rdfs:subClassOf :B, :D . :B rdfs:subClassOf :C . :C rdfs:subClassOf :B, :D .
    :E rdfs:subClassOf owl:Nothing . :x a :A .
    :p rdfs:subPropertyOf :q, :r . :q rdfs:subPropertyOf :r . :x :p :y ."""
    _, found = documents_of(tmp_path, text, entailment=entailment)
    classes = found.classes(Options())
    assert places(classes) == {
        "A": ("BC", ""),
        "B": ("D", "C"),
        "C": ("D", "B"),
        "D": ("", ""),
        "E": ("", ""),
    }
    assert [each["empty"] for each in classes["branches"]] == [False] * 4 + [True]
    assert [each["known"] for each in classes["branches"]] == [1, *[entailment == "owl"] * 3, 0]
    assert places(found.properties(Options())) == {"p": ("q", ""), "q": ("r", ""), "r": ("", "")}


@pytest.mark.parametrize(
    "text",
    [
        "<urn:a> <urn:b> 1 .",
        ":A rdfs:subClassOf :B .",
        ":g { :x a :A }",
        "<urn:y:x> a <urn:y:a(b)>, <urn:z/C> ; <urn:other/z/p> <urn:y:x> .",
    ],
)
def test_the_first_query_has_rows_and_all_run(tmp_path, text):
    engine, found = documents_of(tmp_path, text)
    rows = [
        engine.answer(parse_query(each["query"], None)).result.rows for each in found.overview()["starters"]
    ]
    assert rows[0]


def test_a_server_of_known_answers_builds_no_model_for_the_page():
    engine = Engine([example.ONTOLOGY], Settings(answers="known"))
    found = Documents(engine)
    assert found.overview()["starters"] and (tree := found.classes(Options()))["draft"]
    assert {each["possible"] for each in tree["branches"]} == {None}
    assert engine.bases.default.built is None


def test_a_limit_does_not_make_a_stated_row_look_inferred():
    found = Documents(Engine([example.ONTOLOGY], Settings()))
    query = parse_query(WOOD + "SELECT * { ?a :beside ?b } LIMIT 1 OFFSET 5", None)
    assert (found.answer(query, Options())["rows"], found.stated(query, Options())["rows"]) == (1, 4)


def test_a_large_result_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(documents, "MOST_ROWS", 2)
    found = Documents(Engine([example.ONTOLOGY], Settings()))
    table = found.answer(
        parse_query("SELECT ?x ?y { VALUES ?x { <urn:a> <urn:b> <urn:c> } }", None), Options()
    )
    assert (table["rows"], table["shown"], table["columns"]) == (3, 2, [["<urn:a>", "<urn:b>"], [None, None]])
