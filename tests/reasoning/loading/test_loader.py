import gzip
import json
import zipfile

import numpy as np
import pyoxigraph as ox
import pytest

from reasoning.dataset import Triples
from reasoning.errors import LoadError
from reasoning.loading import sources
from reasoning.loading.text import decode
from tests.reasoning.loading.graphs import SAMPLES, canonical, canonical_quads, load_offline, texts
from tests.shared_data import shared


def triple(name):
    return f"<e:{name}> <e:p> <e:o> .\n"


def subjects(dataset, triples=None):
    return "".join(sorted(s[3:-1] for s, _, _ in texts(dataset, triples)))


def test_a_folder_gives_its_data_files_and_warns_of_likely_ones(write, tmp_path):
    write("a.TTL", triple("a"))
    write("deep/er/b.nt.gz", gzip.compress(triple("b").encode()))
    write("c.txt", triple("c"))
    write(".hidden/d.ttl", triple("d"))
    write("README.md", "# Data")
    write("query.rq", "PREFIX e: <e:> ASK {}")
    write("logo.png", b"\x89PNG\x00\xff")
    with zipfile.ZipFile(tmp_path / "more.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("in/e.ttl", triple("e"))
        archive.writestr("__MACOSX/in/._e.ttl", b"\0\5")
        archive.writestr("notes.txt", "notes")
    dataset = load_offline(tmp_path)
    assert subjects(dataset) == "abe"
    (warning,) = dataset.warnings
    assert "c.txt looks like N-Triples" in warning
    assert load_offline(tmp_path, tmp_path / "c.txt").warnings == ()


def test_blank_nodes_are_apart_between_documents_and_the_same_between_runs(write, tmp_path):
    first, second = (write(name, "_:x <e:p> [], _:x .") for name in ("a.ttl", "b.ttl"))
    dataset = load_offline(first, second, tmp_path, tmp_path / ".." / tmp_path.name / "a.ttl")
    assert (len(dataset.documents), len(dataset.default)) == (2, 4)
    assert texts(dataset) == texts(load_offline(first, second))


def test_quads_keep_their_graph_and_files_can_be_given_one(write):
    quads = write("a.nq", triple("a") + "<e:b> <e:p> <e:o> <e:g> .\n")
    graphs = (("e:g", write("c.nt", triple("c"))), ("e:empty", write("empty.ttl", "")))
    dataset = load_offline(quads, graphs=graphs)
    named = {dataset.terms.text_of(name): subjects(dataset, each) for name, each in dataset.named.items()}
    assert (subjects(dataset), named) == ("a", {"<e:g>": "bc", "<e:empty>": ""})


def test_relative_iris_take_the_files_url_or_the_given_base(write):
    path = write("a b.ttl", "<> <e:p> <e:o> .")
    assert texts(load_offline(path)) == {(f"<{path.as_uri()}>", "<e:p>", "<e:o>")}
    assert subjects(load_offline(path, base="e:base")) == "base"


def test_a_document_describes_itself():
    dataset = load_offline(SAMPLES / "zoo.ttl")
    (document,) = dataset.documents
    assert dataset.terms.text_of(document.ontology) == "<http://example.org/zoo>"
    assert dataset.prefixes[""] == "http://example.org/zoo#"
    names = {dataset.terms.text_of(entity)[1:-1].partition("#")[2] for entity in document.entities}
    assert names == {"Animal", "Bird", "Cat", "Keeper", "Age", "age", "keeper", "likes"}


@pytest.mark.parametrize("name", ["a.owl", "a.omn", "a.jsonld"])
def test_an_empty_file_gives_a_warning(write, name):
    path = write(name, "\n")
    dataset = load_offline(path)
    assert (len(dataset.default), dataset.warnings) == (0, (f"{path} is empty.",))


def test_nothing_loads_as_an_empty_dataset():
    assert len(load_offline().default) == 0


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("absent.ttl", None, "no such file"),
        ("cut.nt.gz", gzip.compress(triple("a").encode(), mtime=0)[:-12], "cannot be decompressed"),
        ("cut.nt.bz2", b"BZh9 nonsense", "cannot be decompressed"),
        ("cut.zip", b"PK\x03\x04 nonsense", "cannot be decompressed"),
    ],
)
def test_a_file_that_cannot_be_opened_is_named(write, tmp_path, name, content, cause):
    with pytest.raises(LoadError, match=f"{name}: .*{cause}"):
        load_offline(write(name, content) if content else tmp_path / name)


def test_decompressed_size_is_limited(write, monkeypatch):
    monkeypatch.setattr(sources, "MAX_DECOMPRESSED_BYTES", 1000)
    with pytest.raises(LoadError, match="decompresses to more than"):
        load_offline(write("a.nt.gz", gzip.compress(triple("a").encode() * 100)))


def test_query_files_are_decoded_like_data():
    assert decode("ASK {\r\n'é' }".encode("utf-16")) == "ASK {\n'é' }"
    with pytest.raises(LoadError, match=r"q\.rq, line 2: the byte 0xE9"):
        decode("ASK {\n'é' }".encode("latin-1"), "q.rq")


@pytest.mark.parametrize("size", [0, 50, 100_000])
def test_triples_are_sorted_and_distinct(size):
    s, p, o = np.random.default_rng(size).integers(0, [[200], [3], [200]], (3, size)) * 20_000_000
    half = size // 2
    parts = [Triples.from_columns(s[at], p[at], o[at]) for at in (slice(half), slice(half, None))]
    merged = Triples.merge(parts)
    assert list(zip(merged.predicates, merged.subjects, merged.objects, strict=True)) == sorted(
        set(zip(p, s, o, strict=True))
    )


def test_the_public_data_sets_load():
    listing = shared("data/datasets.json")
    for described in json.loads(listing.read_text()).values():
        dataset = load_offline(*(listing.parent / path for path in described["load"]))
        assert len(dataset.default) > 1000
        assert (dataset.complete, dataset.warnings) == (True, ())


def test_the_w3c_data_files_load_as_a_strict_parser_reads_them():
    paths = [
        path for path in shared("data/w3c-sparql").rglob("*.*") if path.suffix in (".ttl", ".nt", ".rdf")
    ]
    assert paths
    for path in paths:
        strict = ox.parse(path=path, base_iri=path.as_uri())
        assert canonical(load_offline(path)) == canonical_quads(strict), path
