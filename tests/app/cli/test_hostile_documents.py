"""Documents that reach for a local file, or swell without end, through the real command."""

import gzip
import json
import sys

import pytest

from tests.servers import Server, scops, stand_in

SECRET = "what-the-file-holds"
EVERYTHING = "-q", "SELECT * { ?s ?p ?o }", "--entailment", "simple", "--format", "csv"
BOMB = '<!ENTITY e0 "boom">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(11))
BOMB += '<!ENTITY x "&e11;">'
BODIES = {
    "rdf": '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">'
    '<rdf:Description rdf:about="urn:x:s"><p>&x;</p></rdf:Description></rdf:RDF>',
    "owx": '<Ontology xmlns="http://www.w3.org/2002/07/owl#"><DataPropertyAssertion>'
    '<DataProperty IRI="urn:p"/>'
    '<NamedIndividual IRI="urn:s"/><Literal>&x;</Literal></DataPropertyAssertion></Ontology>',
    "srx": '<sparql xmlns="http://www.w3.org/2005/sparql-results#"><head/><results><result>'
    '<binding name="o"><literal>&x;</literal></binding></result></results></sparql>',
}


@pytest.fixture
def secret(tmp_path_factory):
    (path := tmp_path_factory.mktemp("private") / "secret.ttl").write_text(f"<urn:s> <urn:p> '{SECRET}' .")
    return path


def hostile(kind, secret):
    for entities in (f'<!ENTITY x SYSTEM "{secret.as_uri()}">', BOMB):
        yield f'<?xml version="1.0"?><!DOCTYPE d [{entities}]>{BODIES[kind]}'


@pytest.mark.parametrize("kind", ["rdf", "owx"])
def test_no_file_expands_an_external_entity_or_a_bomb(tmp_path, secret, kind):
    for document in hostile(kind, secret):
        (path := tmp_path / f"hostile.{kind}").write_text(document)
        done = scops("query", path, *EVERYTHING)
        assert done.returncode == 2 and path.name in done.stderr and "entit" in done.stderr
        assert SECRET not in done.stdout + done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory")
@pytest.mark.parametrize("name", ["bomb.ttl.gz", "bomb.rdf.gz"])
def test_a_compressed_bomb_is_refused_under_a_cap_on_memory(tmp_path, name):
    import resource

    start = BODIES["rdf"].partition("&")[0] if "rdf" in name else "<urn:s> <urn:p> 1 ."
    blanks = gzip.compress((b" " * 1023 + b"\n") * (16 << 10))
    (path := tmp_path / name).write_bytes(gzip.compress(start.encode()) + blanks * 512)  # 8 GiB
    done = scops(
        "query",
        path,
        *EVERYTHING,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (3 << 30,) * 2),
    )
    assert done.returncode == 2 and "300 times its size" in done.stderr


def test_no_service_result_expands_an_entity(secret):
    waiting = list(hostile("srx", secret))
    headers = {"Content-Type": "application/sparql-results+xml"}
    with (
        stand_in(lambda exchange: exchange.reply(200, waiting.pop().encode(), headers)) as remote,
        Server("--allow-service", remote.url) as server,
    ):
        while waiting:
            response = server.ask(f"SELECT * {{ SERVICE <{remote.url}> {{ ?s ?p ?o }} }}")
            assert response.status_code == 502 and "DOCTYPE" in response.text


def test_a_json_ld_context_obeys_offline(tmp_path):
    context = json.dumps({"@context": {"p": "urn:x:p"}}).encode()
    with stand_in(lambda exchange: exchange.reply(200, context)) as remote:
        (path := tmp_path / "a.jsonld").write_text(json.dumps({"@context": remote.url, "p": "value"}))
        refused = scops("query", path, "--offline", "--cache", tmp_path, *EVERYTHING)
        assert refused.returncode == 2 and "--offline" in refused.stderr and not remote.seen
        assert "urn:x:p,value" in scops("query", path, "--cache", tmp_path, *EVERYTHING).stdout


def test_a_fetched_import_cannot_name_a_local_file(tmp_path, secret):
    imports = "<{}> <http://www.w3.org/2002/07/owl#imports> <{}> ."
    fetched = imports.format("urn:x:remote", secret.as_uri()).encode()
    with stand_in(lambda exchange: exchange.reply(200, fetched, {"Content-Type": "text/turtle"})) as remote:
        (path := tmp_path / "a.ttl").write_text(imports.format("urn:x:a", f"{remote.url}/remote"))
        done = scops("query", path, "--cache", tmp_path / "cache", *EVERYTHING)
    assert done.returncode == 2 and secret.name in done.stderr and SECRET not in done.stdout
