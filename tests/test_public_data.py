"""The public data sets through a real server, against the answers of other reasoners."""

import json
import re
import subprocess
import sys

import pytest

from planner.registry import PLANNERS
from tests.servers import PATIENCE, Server
from tests.shared_data import shared


def check_answers(*arguments):
    command = [sys.executable, shared("tools/check-answers"), *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=2 * PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def served(name, *flags):
    dataset = json.loads(shared("data/datasets.json").read_text())[name]
    return Server("--offline", *flags, *(shared(f"data/{path}") for path in dataset["load"]))


def assert_right(name, server, *parameters):
    assert re.search(
        r"^[1-9]\d* passed, 0 failed$", check_answers(name, server.url, *parameters), re.MULTILINE
    )


@pytest.mark.parametrize("name", ["lubm1", "uobm3", "wine"])
def test_under_each_planner(name):
    with served(name) as server:
        for planner in PLANNERS:
            assert_right(name, server, f"planner={planner}")
        assert name == "wine" or server.http.get("/stats").json()["builder"] == "rules"


@pytest.mark.parametrize("name", ["pizza", "galen"])
def test_schema_queries(name):
    with served(name) as server:
        assert_right(name, server)


def test_with_the_tableau_builder():
    with served("uobm3-paper", "--premodel", "tableau") as server:
        assert_right("uobm3-paper", server)
        assert server.http.get("/stats").json()["builder"] == "tableau"
