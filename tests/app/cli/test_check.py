from tests.app.samples import CLASH, saved
from tests.servers import scops


def test_consistent(tmp_path):
    done = scops("check", saved(tmp_path / "a.ttl", ":A owl:disjointWith :B . :x a :A ."))
    assert (done.returncode, done.stdout, done.stderr) == (0, "Consistent: 2 triples.\n", "")


def test_inconsistent(tmp_path):
    done = scops("check", saved(tmp_path / "a.ttl", CLASH))
    assert (done.returncode, done.stdout) == (1, "")
    assert "inconsistent" in done.stderr and "<urn:x:x>" in done.stderr


def test_an_inconsistent_named_graph_is_named(tmp_path):
    done = scops("check", saved(tmp_path / "a.trig", f":good {{ :x a :A }} :bad {{ {CLASH} }}"))
    assert done.returncode == 1 and "the graph <urn:x:bad>" in done.stderr


def test_an_unreadable_file_gives_one_message_with_its_line(tmp_path):
    done = scops("check", saved(tmp_path / "a.ttl", ":x a :A .\n:y :z ."))
    assert done.returncode == 2
    (message,) = done.stderr.splitlines()
    assert "a.ttl, line 5" in message


def test_a_file_name_stays_text(tmp_path):
    done = scops("check", tmp_path / "[bold]\x1b[31m\n100%s.ttl")
    assert done.returncode == 2
    assert r"[bold]\x1b[31m\n100%s.ttl" in done.stderr


def test_no_files_is_no_verdict():
    done = scops("check")
    assert done.returncode == 2 and "Name the files" in done.stderr


def test_a_missing_import_is_an_error_unless_it_is_ignored(tmp_path):
    file = saved(tmp_path / "a.ttl", ":o a owl:Ontology ; owl:imports :elsewhere .")
    refused = scops("check", "--offline", file)
    assert refused.returncode == 2 and "urn:x:elsewhere" in refused.stderr
    ignored = scops("check", "--offline", file, env={"SCOPS_IGNORE_MISSING_IMPORTS": "true"})
    assert ignored.returncode == 0 and "left out" in ignored.stdout
    assert ignored.stderr.startswith("warning: ") and "urn:x:elsewhere" in ignored.stderr
