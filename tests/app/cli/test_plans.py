"""`scops plans`, the tree of `scops query --explain`, and planners from other packages."""

import json
import re
import subprocess
import sys

import pytest

from app.example import ONTOLOGY
from planner.registry import DEFAULT_PLANNER, PLANNERS
from tests.app.samples import WOOD
from tests.servers import PATIENCE, scops
from tests.shared_data import ROOT, shared

EXAMPLE = ROOT / "examples/fewest-rows"
OWLS = f"PREFIX w: <{WOOD}> SELECT * {{ ?b a w:Bird . ?b w:perchesIn ?t . ?b a w:ScopsOwl }}"


def test_the_tree_shows_the_order_as_written_beside_the_order_chosen():
    head, pattern, _, *lines = scops("query", ONTOLOGY, "-q", OWLS, "--explain").stdout.splitlines()
    assert head.startswith("Planner optimal: 1 row (exact)") and pattern == "└─ Pattern 1"
    assert [re.split(r"\s\s+", line.strip())[:5] for line in lines] == [
        ["1 w:Bird(?b)", "├─ 3 w:ScopsOwl(?b)", "index nested loop", "1", "1"],
        ["2 w:perchesIn(?b, ?t)", "├─ 2 w:perchesIn(?b, ?t)", "index nested loop", "1", "1"],
        ["3 w:ScopsOwl(?b)", "└─ 1 w:Bird(?b)", "implied by domain"],
    ]


def test_the_table_ranks_each_planner_on_the_largest_part():
    query = OWLS.replace("}", ". ?other a w:Tree }")
    done = scops("plans", ONTOLOGY, "-q", query, "--orders", "3")
    assert "Ran a sample of 3 connected orders" in done.stdout and "The largest is run" in done.stderr
    assert all(re.search(rf"^{name} +(\d ){{3}}", done.stdout, re.MULTILINE) for name in PLANNERS)


def test_the_default_planner_is_among_the_best_on_lubms_query_9():
    lubm = shared("data/lubm")
    files = lubm / "univ-bench.owl", lubm / "university0"
    done = scops("plans", *files, "--offline", "-f", lubm / "queries/q09.rq", "--format", "json")
    report = json.loads(done.stdout)
    assert report["orders"] == len(report["runs"]) == 336 and report["correlation"] > 0.92
    chosen = report["planners"][DEFAULT_PLANNER.name]
    assert chosen["rank"] <= 336 * 0.05 and chosen["cost_ratio"] <= 1.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plans", "-q", "ASK {}"], "no triple pattern"),
        (["plans", "-q", OWLS, "--format", "csv"], "choose one of table, json"),
        (["query", "-q", OWLS, "--explain", "--format", "csv"], "choose one of table, json"),
    ],
)
def test_bad_input(arguments, message):
    done = scops(*arguments, ONTOLOGY, "--entailment", "simple")
    assert done.returncode == 2 and message in done.stderr


def test_the_manual_shows_the_example_planner():
    manual = (ROOT / "docs/planners.md").read_text(encoding="utf-8")
    assert (EXAMPLE / "fewest_rows.py").read_text(encoding="utf-8") in manual
    assert (EXAMPLE / "pyproject.toml").read_text(encoding="utf-8").split("\n\n")[-1] in manual


def test_an_installed_planner_is_found_by_its_name(tmp_path):
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    install = [sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path, EXAMPLE]
    subprocess.run(install, check=True, capture_output=True, timeout=PATIENCE)
    env = {"PYTHONPATH": str(tmp_path)}
    ask = ["query", ONTOLOGY, "-q", OWLS, "--explain", "--format", "json", "--planner"]
    report = json.loads(scops(*ask, "fewest-rows", env=env).stdout)
    assert (report["planner"], report["rows"]) == ("fewest-rows", 1)
    assert [step["position"] for step in report["steps"]] == [2, 1]

    (tmp_path / "fewest_rows.py").write_text("import a_missing_module", encoding="utf-8")
    broken = scops(*ask, "fewest-rows", env=env)
    assert broken.returncode == 2 and "cannot be loaded from fewest_rows:FewestRows" in broken.stderr
    assert scops(*ask, "static", "--entailment", "simple", env=env).returncode == 0
