import json

import pytest

from reasoning.errors import LoadError
from reasoning.loading import LoadOptions, load
from tests.reasoning.loading.graphs import load_offline, texts

OWL = "http://www.w3.org/2002/07/owl#"


def ontology(iri, mark, *imports, version=None):
    lines = [f"<{iri}> a <{OWL}Ontology> .", f'<e:s> <e:mark> "{mark}" .']
    lines += [f"<{iri}> <{OWL}imports> <{each}> ." for each in imports]
    return "\n".join(lines + [f"<{iri}> <{OWL}versionIRI> <{version}> ."] * bool(version))


def marks(dataset, triples=None):
    return "".join(sorted(o[1:-1] for _, p, o in texts(dataset, triples) if p == "<e:mark>"))


@pytest.fixture
def online(tmp_path):
    return LoadOptions(cache_folder=tmp_path / "cache")


@pytest.mark.parametrize("imported", ["e:/b", "e:/b/", "e:/b#", "e:/b/2"])
def test_a_loaded_file_meets_an_import(write, imported):
    first = write("one/first.ttl", ontology("e:/a", "a", imported))
    dataset = load_offline(first, write("two/second.ttl", ontology("e:/b", "b", "e:/a", version="e:/b/2")))
    assert [document.imports for document in dataset.documents] == [(1,), (0,)]
    assert dataset.complete


@pytest.mark.parametrize(
    ("imported", "name", "own_iri"),
    [
        ("e://h/o/b", "b.ttl", "e://h/o/b"),
        ("e://other/b/", "unrelated name.owl", "e://other/b"),
        ("e://h/o/sub/b.ttl", "sub/b.ttl", "e://h/o/sub/b.ttl"),
        ("sub/b%20c.ttl", "sub/b c.ttl", ""),
        ("e://other/b.ttl", "b.ttl", ""),
    ],
)
def test_an_import_is_found_on_the_disk(write, imported, name, own_iri):
    write(name, ontology(own_iri, "b", "e://h/o/a"))
    write("bystander.ttl", ontology("e://h/o/c", "c", imported))
    write("broken.ttl", f"<{imported}> ???")
    dataset = load_offline(write("a.ttl", ontology("e://h/o/a", "a", imported)))
    assert (marks(dataset), dataset.warnings) == ("ab", ())


def test_a_file_name_alone_meets_an_import_with_a_warning(write):
    write("b.ttl", ontology("e:/elsewhere", "b"))
    dataset = load_offline(write("a.ttl", ontology("e:/a", "a", "e:/b.ttl")))
    assert marks(dataset) == "ab"
    assert "calls itself <e:/elsewhere>" in dataset.warnings[0]


def test_the_catalog_maps_imports_of_imports_too(write):
    write("lib/the b.ttl", ontology("e:/b", "b", "e:/mirror/c.ttl"))
    write("copy/c.ttl", ontology("e:/c", "c"))
    write(
        "catalog-v001.xml",
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><group xml:base="lib/">'
        '<uri name="e:/b" uri="the%20b.ttl"/></group>'
        '<rewriteURI uriStartString="e:/mirror/" rewritePrefix="copy/"/></catalog>',
    )
    assert marks(load_offline(write("a.ttl", ontology("e:/a", "a", "e:/b")))) == "abc"


def test_a_mere_mention_of_an_ontology_does_not_meet_its_import(write):
    path = write("a.ttl", ontology("e:/a", "a", "e:/b") + f"<e:/b> a <{OWL}Ontology> .")
    with pytest.raises(LoadError, match=r"a.ttl imports <e:/b>.*--ignore-missing-imports"):
        load_offline(path)
    dataset = load_offline(path, ignore_missing_imports=True)
    assert not dataset.complete
    assert "<e:/b>" in dataset.warnings[0]


def test_the_imports_of_a_named_graph_stay_out_of_the_default_graph(write):
    write("b.ttl", ontology("e:/b", "b", "e:/c"))
    write("c.ttl", ontology("e:/c", "c"))
    path = write("a.trig", f'<e:s> <e:mark> "d" . <e:g> {{ {ontology("e:/a", "a", "e:/b")} }}')
    dataset = load_offline(path)
    graph = dataset.terms.id_of("<e:g>")
    assert marks(dataset) == "d"
    assert (marks(dataset, dataset.named[graph]), marks(dataset, dataset.imported[graph])) == ("a", "bc")


def test_an_import_is_fetched_once_and_then_read_from_the_cache(write, web, online):
    web.redirects["/b"] = "/files/b"
    web.pages |= {"/files/b": ontology(f"{web.url}/b", "b", "c"), "/files/c": ontology("", "c")}
    path = write("a.ttl", ontology("e:/a", "a", f"{web.url}/b#"))
    assert marks(load([path], online)) == "abc"
    assert marks(load([path], online)) == "abc"
    assert marks(load_offline(path, cache_folder=online.cache_folder)) == "abc"
    assert [page for page, _ in web.requests] == ["/b", "/files/b", "/files/c"]
    assert "text/turtle" in web.requests[0][1]


def test_offline_opens_no_connection(write, web, online):
    importer = write("a.ttl", ontology("e:/a", "a", f"{web.url}/b"))
    with_context = write("c.jsonld", json.dumps({"@context": f"{web.url}/context"}))
    for path in (importer, with_context):
        with pytest.raises(LoadError, match="--offline"):
            load_offline(path, cache_folder=online.cache_folder)
    assert web.requests == []


@pytest.mark.parametrize(("page", "cause"), [(None, "404"), ("<html></html>", "web page")])
def test_a_failed_fetch_is_explained_and_not_cached(write, web, online, page, cause):
    web.pages["/b"] = page
    path = write("a.ttl", ontology("e:/a", "a", f"{web.url}/b"))
    with pytest.raises(LoadError, match=f"a.ttl imports .*{cause}.*--ignore-missing-imports"):
        load([path], online)
    web.pages["/b"] = ontology("", "b")
    assert marks(load([path], online)) == "ab"


def test_a_fetched_document_cannot_name_a_local_file(write, web, online):
    web.pages["/import"] = ontology("", "b", write("private/c.ttl", ontology("", "c")).as_uri())
    web.pages["/context"] = json.dumps({"@context": write("private/c.json", '{"@context": {}}').as_uri()})
    for page in web.pages:
        with pytest.raises(LoadError, match="may not name a local file"):
            load([write("a.ttl", ontology("e:/a", "a", web.url + page))], online)


def test_json_ld_contexts_come_from_files_and_the_network(write, web, online):
    web.pages["/context"] = json.dumps({"@context": {"mark": "e:mark"}})
    write("context.json", json.dumps({"@context": [f"{web.url}/context", {"id": "@id"}]}))
    path = write("a.jsonld", json.dumps({"@context": "context.json", "id": "e:s", "mark": "a"}))
    assert texts(load([path], online)) == {("<e:s>", "<e:mark>", '"a"')}


def test_a_neighbour_that_names_itself_by_a_prefix_meets_an_import(tmp_path):
    head = "@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix x: <http://example.org/x/> ."
    (tmp_path / "main.ttl").write_text(f"{head} x:main a owl:Ontology ; owl:imports x:other .")
    (tmp_path / "beside.ttl").write_text(f"{head} x:other a owl:Ontology .")
    assert len(load([tmp_path / "main.ttl"], LoadOptions(offline=True)).documents) == 2
    (tmp_path / "beside.ttl").write_text(f"{head} x:other a owl:Ontology ;\n]")
    with pytest.raises(LoadError, match=r"may be it cannot be read: .*beside\.ttl, line 2"):
        load([tmp_path / "main.ttl"], LoadOptions(offline=True))
