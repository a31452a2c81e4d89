import json
import os
import subprocess
import sys

import pytest

from app.cli.query import read_query
from app.example import ONTOLOGY
from app.sparql import parse_query
from reasoning.errors import ScopsError
from tests.app.samples import ASH, CLASH, OAK, RESTLESS, WOOD, saved
from tests.servers import PATIENCE, SCOPS, environment, scops

ACCENTED = 'SELECT * {\n  ?s ?p "Käuzchen"\n}'


def test_the_table_has_short_names():
    query = f"SELECT ?bird ?cm {{ ?bird a <{WOOD}DayBird> ; <{WOOD}wingspanCm> ?cm }} ORDER BY ?cm"
    done = scops("query", ONTOLOGY, "-q", query)
    assert done.stdout == "bird    cm\n------  --\n:jenny  15\n:rufus  21\n(2 rows)\n"
    assert (done.returncode, done.stderr) == (0, "")


def test_the_example_needs_reasoning_by_cases():
    exact = scops("query", ONTOLOGY, "-f", "-", "--format", "csv", input=RESTLESS)
    assert (sorted(exact.stdout.split()), exact.stderr) == ([ASH, OAK, "tree"], "")
    known = scops("query", ONTOLOGY, "-q", RESTLESS, "--format", "csv", "--answers", "known")
    assert known.stdout.split() == ["tree", ASH]
    assert "The answer is incomplete" in known.stderr


def test_explain():
    done = scops("query", ONTOLOGY, "-q", RESTLESS, "--explain", "--format", "json", "--planner", "cluster")
    explanation = json.loads(done.stdout)
    assert (explanation["planner"], explanation["rows"], len(explanation["steps"])) == ("cluster", 2, 1)
    assert explanation["facts_checked"] > 0


def test_a_graph_comes_as_turtle_and_base_serves_both_file_and_query(tmp_path):
    file = saved(tmp_path / "a.ttl", "<s> :p :o .")
    done = scops(
        "query", file, "--base", "http://example.org/", "-q", "DESCRIBE <s>", "--entailment", "simple"
    )
    assert done.stdout.split() == ["<http://example.org/s>", "<urn:x:p>", "<urn:x:o>", "."]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-q", "SELECT *\n{ ?s ?p }"], "The query, line 2, column 9"),
        (["-q", "ASK {}", "--format", "turtle"], "choose one of table, json, xml, csv, tsv"),
    ],
)
def test_a_bad_query_is_reported_before_any_file_is_read(arguments, message):
    done = scops("query", "absent.ttl", *arguments)
    assert done.returncode == 2 and message in done.stderr


def test_an_inconsistent_ontology_answers_nothing(tmp_path):
    done = scops("query", saved(tmp_path / "a.ttl", CLASH), "-q", "ASK {}")
    assert (done.returncode, done.stdout) == (1, "") and "inconsistent" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_query_files_decode_like_data_files(tmp_path, encoding):
    (file := tmp_path / "q.rq").write_text(ACCENTED, encoding=encoding, newline="\r\n")
    assert read_query(None, str(file), None) == parse_query(ACCENTED)


def test_a_query_file_that_cannot_be_read_is_named(tmp_path):
    file = tmp_path / "q.rq"
    with pytest.raises(ScopsError, match=r"q\.rq: the query cannot be read: No such file"):
        read_query(None, str(file), None)
    file.write_text(ACCENTED, encoding="cp1252")
    with pytest.raises(ScopsError, match=r"q\.rq, line 2: the byte 0xE4"):
        read_query(None, str(file), None)


@pytest.mark.parametrize(("text", "file"), [(None, None), ("ASK {}", "q.rq")])
def test_there_must_be_one_query(text, file):
    with pytest.raises(ScopsError, match="either -q TEXT or -f FILE"):
        read_query(text, file, None)


def test_a_reader_that_leaves_early_is_no_error():
    command = [SCOPS, "query", ONTOLOGY, "-q", "SELECT * { ?a ?b ?c . ?d ?e ?f }", "--format", "csv"]
    with subprocess.Popen(command, env=environment(), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout.readline() == b"a,b,c,d,e,f\r\n"
        run.stdout.close()
        assert (run.stderr.read(), run.wait(PATIENCE)) == (b"", 141)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("format", ["table", "csv"])
def test_a_terminal_gets_progress_and_no_escape_codes_from_the_data(tmp_path, format):
    file = saved(tmp_path / "[red].ttl", r':x :p "[bold]\u001B]0;title\u0007" .')
    ours, theirs = os.openpty()
    command = [SCOPS, "query", file, "-q", "SELECT ?o { ?s ?p ?o }", "--format", format]
    with subprocess.Popen(command, env=environment({"TERM": "xterm"}), stdout=theirs, stderr=theirs):
        os.close(theirs)
        screen = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal:
            while b"title" not in screen:
                screen += terminal.read(4096)
            while not screen.endswith(b"\n"):
                screen += terminal.read(4096)
    assert b"Answering the query" in screen
    assert rb"[bold]\x1b]0;title\x07" in screen and b"\x07" not in screen
