"""A start that takes for ever says what it does, can be stopped, and can be skipped."""

import os
import signal
import subprocess
import threading

import pytest

from tests.hard_cases import ONTOLOGY, PREFIXES, QUICK, TOM, metric, wait_until_running
from tests.servers import PATIENCE, SCOPS, Server, environment, scops


@pytest.fixture
def data(tmp_path):
    (path := tmp_path / "hard.ttl").write_text(ONTOLOGY + ":x a :Hard .")
    return path


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_a_start_inside_hermit_is_reported_and_stops_on_a_signal(data):
    command = [SCOPS, "serve", data, "--port", "0", "--premodel", "tableau"]
    numbers = signal.SIGINT, signal.SIGTERM
    runs = [subprocess.Popen(command, env=environment(), stderr=subprocess.PIPE, text=True) for _ in numbers]
    for number, run in zip(numbers, runs, strict=True):
        (watchdog := threading.Timer(PATIENCE, run.kill)).start()
        with run:
            line = next((line for line in run.stderr if "HermiT" in line), "")
            run.send_signal(number)
            assert run.wait() == 128 + number and "Traceback" not in run.stderr.read()
        watchdog.cancel()
        assert line.startswith("progress: Building a model with HermiT; --answers known")


def test_known_answers_wait_for_no_model(data):
    with Server(data, "--answers", "known", "--premodel", "tableau") as server:
        assert server.ask(QUICK).headers["Scops-Answers"] == "incomplete"
        stats = server.http.get("/stats").json()
        assert (stats["builder"], stats["complete"]) == ("known", False) and "No model" in stats["warnings"][
            0
        ]
        for pattern in ("?x a ?c", "?a rdfs:subClassOf ?b", "?x a [ owl:unionOf (:Cat :Easy) ]"):
            assert server.rows(f"{PREFIXES} SELECT * {{ {pattern} }}")
        assert metric(server, "scops_tableau_runs_total") == 0
        assert server.ask(QUICK, answers="exact", timeout="1").json()["error"] == "timeout"
        assert server.rows(QUICK) == TOM
        wait_until_running(server, 0)


def test_known_answers_still_refuse_a_plain_contradiction(tmp_path):
    (path := tmp_path / "a.ttl").write_text(PREFIXES + ":A owl:disjointWith :B . :x a :A, :B .")
    assert scops("query", path, "--answers", "known", "-q", "ASK {}").returncode == 1
