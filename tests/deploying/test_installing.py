"""Scops works once it is installed, away from the checkout and with no Java or Node on the PATH."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata

import pytest

from app import example
from tests.servers import Server, environment
from tests.shared_data import ROOT, absent

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the image and these paths are POSIX")

DOCKERFILE = (ROOT / "Dockerfile").read_text(encoding="utf-8")
BUILD, FINAL = re.split(r"^FROM .*\n", DOCKERFILE, flags=re.MULTILINE)[1:]


def run(command, folder, env=None, **options):
    done = subprocess.run(
        command, cwd=folder, env=env, capture_output=True, text=True, timeout=900, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def instruction(name):
    (found,) = re.findall(rf"^{name} (.*)", FINAL, re.MULTILINE)
    return found


def alone(venv):
    return {"PATH": str(venv / "bin"), "JAVA_HOME": "", "PYTHONPATH": ""}


def assert_whole(server, venv):
    env = environment(alone(venv))
    assert run(["scops", "--version"], venv, env) == f"scops {metadata.version('scops')}\n"
    assert run(["python", "-c", "import app; print(app.__file__)"], venv, env).startswith(str(venv))
    assert server.rows(example.QUERY) == [("http://example.org/wood#ash",), ("http://example.org/wood#oak",)]
    page = server.http.get("/")
    assets = re.findall(r'"(assets/[^"]+)"', page.text)
    assert len(set(assets)) == 3 and all(server.http.get(f"/{each}").is_success for each in assets)
    assert server.http.get("/workbench/overview").json()["starters"]
    notices = {path.name for path in venv.glob("lib/*/site-packages/scops-*/licenses/**/*")}
    assert {"LICENSE", "NOTICE.md", "licences.txt"} <= notices


def test_the_steps_of_the_dockerfile_build_a_wheel_that_installs_and_serves(tmp_path):
    """Every dependency is installed anew, so one that is not declared would be missed."""
    for line in BUILD.strip().splitlines():
        verb, rest = re.sub(r" /(?=src|opt|wheels)", f" {tmp_path}/", line).split(" ", 1)
        if verb == "COPY":
            *sources, target = rest.split()
            for source in (ROOT / name for name in sources):
                if source.is_dir():
                    shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__"))
                else:
                    (tmp_path / "src").mkdir(exist_ok=True)
                    shutil.copy(source, target)
        else:
            assert verb == "RUN"
            quick = os.environ | {"PIP_COMPILE": "0"}
            run(re.sub("^python", sys.executable, rest), tmp_path, quick, shell=True)
    shutil.rmtree(tmp_path / "src")
    venv, data = tmp_path / "opt/scops", tmp_path / "data"
    shutil.copytree(example.ONTOLOGY.parent, data)
    command = json.loads(instruction("ENTRYPOINT")) + json.loads(instruction("CMD"))
    assert command == ["scops", "serve", "/data"]
    health = json.loads(instruction("HEALTHCHECK").partition(" CMD ")[2])
    # The tableau is asked for, so that the packaged Java must run.
    with Server(data, "--premodel", "tableau", env=alone(venv), program="scops", cwd=data) as server:
        assert_whole(server, venv)
        port = server.root.rpartition(":")[2]
        run(health, data, environment(alone(venv) | {"SCOPS_PORT": port}))


def test_the_image_runs_as_a_user_with_its_data_in_a_volume():
    assert instruction("USER") not in ("root", "0")
    assert "/data" in json.loads(instruction("VOLUME"))


def test_a_git_url_installs_and_serves_the_example(tmp_path):
    """It installs the last commit, and borrows the dependencies of the tests."""
    if not shutil.which("git") or not (ROOT / ".git").exists():
        absent("git, or the repository's history, is absent")
    venv = tmp_path / "venv"
    run([sys.executable, "-m", "venv", "--without-pip", venv], tmp_path)
    (packages,) = venv.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    run([venv / "bin/python", "-m", "pip", "install", *options, f"git+{ROOT.as_uri()}"], tmp_path)
    with Server(env=alone(venv), program="scops", cwd=tmp_path) as server:
        assert_whole(server, venv)
        assert server.http.get("/workbench/overview").json()["example"]
