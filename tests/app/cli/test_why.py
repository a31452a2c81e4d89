"""Explanations on the command line."""

import json
import re

import pytest

from tests.app.samples import PREFIXES, saved
from tests.servers import scops
from tests.shared_data import shared

TAGGED = ":name rdfs:range <http://www.w3.org/2001/XMLSchema#string> . :x :name 'Ann' ."


def cited(output):
    return dict(re.findall(r"^  (.*?) +# .*[/\\](.*)$", output, re.MULTILINE))


def test_a_row_is_named_by_flags_and_its_text_stays_text(tmp_path):
    file = saved(tmp_path / "a.ttl", r":p rdfs:domain :A . :x :p 1 . :y :p '\u001b[31m' .")
    query = ("why", file, "-q", PREFIXES + "SELECT * { ?x a :A }")
    done = scops(*query, "--bind", "x=:y")
    assert cited(done.stdout) == {r'y p "\x1b[31m"': "a.ttl", "p Domain A": "a.ttl"}
    assert not json.loads(scops(*query, "--bind", "?x=<urn:x:z>", "--format", "json").stdout)["entailed"]
    refused = scops(*query, "--bind", "x=no:y")
    assert refused.returncode == 2 and "--bind" in refused.stderr


@pytest.mark.parametrize("command", [("check",), ("serve", "--port", "0"), ("query", "-q", "ASK {}")])
def test_a_clash_is_printed_with_its_files(tmp_path, command):
    done = scops(
        *command, saved(tmp_path / "a.ttl", TAGGED), saved(tmp_path / "b.ttl", ":x :name 'Ann'@en .")
    )
    assert done.returncode == 1
    assert cited(done.stderr) == {"name Range xsd:string": "a.ttl", 'x name "Ann"@en': "b.ttl"}


def test_unsatisfiable_classes_are_listed_with_their_causes():
    done = scops("check", "--offline", shared("data/pizza/pizza.owl"))
    assert done.returncode == 0
    assert re.findall(r"(\w+) is unsatisfiable", done.stdout) == ["CheeseyVegetableTopping", "IceCream"]
    assert "IceCream SubClassOf hasTopping some FruitTopping" in cited(done.stdout)
