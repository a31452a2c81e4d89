"""Every syntax, under every name and encoding, gives the triples of the clean Turtle file."""

import bz2
import gzip
import random

import pyoxigraph as ox
import pytest

from reasoning.errors import LoadError
from tests.reasoning.loading.graphs import SAMPLES, canonical, canonical_quads, load_offline, texts

ZOO = list(ox.parse(path=SAMPLES / "zoo.ttl"))
DOCUMENTS = {
    f"zoo.{extension}": ox.serialize(ZOO, format=ox.RdfFormat.from_extension(extension)).decode()
    for extension in ("rdf", "nt", "nq", "trig", "jsonld")
} | {path.name: path.read_text(encoding="utf-8") for path in sorted(SAMPLES.iterdir())}

SAVED_AS = {
    "clean": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "leading blank line": lambda text: b"\n" + text.encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


def expected(name):
    return canonical_quads(ox.parse(path=(SAMPLES / name).with_suffix(".ttl")))


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.parametrize("form", SAVED_AS)
def test_the_way_a_file_is_saved_does_not_matter(write, name, form):
    path = write(f"mes données/{name.upper()}", SAVED_AS[form](DOCUMENTS[name]))
    assert canonical(load_offline(path)) == expected(name)


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.parametrize("misleading", ["a.owl", "a.ttl", "a.nt", "download"])
def test_content_decides_over_the_extension(write, name, misleading):
    assert canonical(load_offline(write(misleading, DOCUMENTS[name]))) == expected(name)


@pytest.mark.parametrize("name", ["zoo.rdf", "zoo.owx"])
def test_xml_in_its_declared_encoding(write, name):
    data = DOCUMENTS[name].replace("UTF-8", "ISO-8859-1").encode("latin-1")
    assert canonical(load_offline(write(name, data))) == expected(name)


@pytest.mark.parametrize("name", ["zoo.ttl", "zoo.nt", "zoo.ofn", "zoo.omn", "parts.obo"])
def test_an_unmarked_code_page_is_refused_with_its_line(write, name):
    line = DOCUMENTS[name].partition("é")[0].count("\n") + 1
    with pytest.raises(LoadError, match=f"{name}, line {line}: the byte 0xE9 is not valid UTF-8"):
        load_offline(write(name, DOCUMENTS[name].encode("latin-1")))


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("a.ttl", "@prefix : <e:> .\n\n:a :b x:c .", 3, "prefix x"),
        ("a.ttl", "@prefix : <e:> .\n:a :b <e:c d> .\n:a :b :c .\n", 2, "%20"),
        ("a.ttl", "@prefix : <e:> .\n:a :b <<( :a :b :c )>> .\n", 2, "RDF 1.2"),
        ("a.nt", '<e:a> <e:b> <e:c> .\n<e:a> <e:b> "open .\n', 2, ""),
        ("a.nq", "<e:a> <e:b> <e:c> <e:g> .\n<e:a> <b> <e:c> .\n", 2, "not absolute"),
        ("a.jsonld", '{"@id": "e:a",\n "e:b": }', 2, "JSON"),
        ("a.ofn", "Ontology(\nSubClassOf(<e:a>)\n)", 2, "SubClassOf takes 2"),
        ("a.ofn", 'Ontology(\nSubClassOf(<e:a> "b")\n)', 2, "needs a class expression"),
        ("a.ofn", "Ontology(\nSubclassOf(<e:a> <e:b>)\n)", 2, "not an axiom"),
        ("a.ofn", "Ontology(\n\nSubClassOf(x:a <e:b>)\n)", 3, "prefix 'x:'"),
        ("a.ofn", "Ontology(\nSubClassOf(<e:a> <e:b>\n", 3, "of line 2"),
        ("a.omn", "Ontology:\nClass: A\n  SubClassOf: p some\nClass: B", 4, "a class expression"),
        ("a.owx", '<Ontology xmlns="e:">\n<Declaration><Class/></Declaration></Ontology>', 2, "'IRI'"),
        ("a.obo", "[Term]\nid: A:1\nnonsense", 3, "tag: value"),
        ("a.owl", "<!DOCTYPE html>\n<html></html>", 1, "web page"),
        ("a.csv", "name,age\n", 1, "a syntax that Scops reads"),
    ],
)
def test_an_unreadable_file_names_its_line_and_cause(write, name, content, line, cause):
    with pytest.raises(LoadError, match=f"{name}, line {line}: .*{cause}"):
        load_offline(write(name, content))


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_damaged_file_loads_or_gives_a_load_error(write, name):
    chance, text = random.Random(name), DOCUMENTS[name]
    refusals = []
    for _ in range(40):
        start = chance.randrange(len(text))
        damaged = (
            text[:start]
            + chance.choice([*'<>"(){}:\\@ ,', ""])
            + text[start + chance.choice([0, 1, 9, 9999]) :]
        )
        try:
            load_offline(write(name, damaged))
        except LoadError as error:
            refusals.append(str(error))
    assert refusals
    assert all(name in message and "\n" not in message for message in refusals)


def test_manchester_does_not_guess_the_kind_of_an_undeclared_name(write):
    dataset = load_offline(write("a.omn", "Prefix: : <e:>\nOntology:\nClass: A SubClassOf: p some B"))
    assert {s for s, _, _ in texts(dataset) if s.startswith("<")} == {"<e:A>"}
    assert {"<e:p>", "<e:B>"} <= {o for _, _, o in texts(dataset)}


def test_an_axiom_over_a_single_operand_says_nothing(write):
    dataset = load_offline(
        write("a.ofn", "Ontology(<e:o> EquivalentClasses(<e:A>) DifferentIndividuals(<e:a>))")
    )
    assert {(s, o.rpartition("#")[2]) for s, _, o in texts(dataset)} == {
        ("<e:o>", "Ontology>"),
        ("<e:A>", "Class>"),
    }


def test_obo_warns_of_what_owl_cannot_say(write):
    dataset = load_offline(write("a.obo", "ontology: a\n[Typedef]\nid: r\ndisjoint_over: s\n"))
    (warning,) = dataset.warnings
    assert "'disjoint_over:' (first on line 4)" in warning
