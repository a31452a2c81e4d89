"""`--workers`, through the real command."""

import os
import signal
import sys
from pathlib import Path

import httpx
import pytest

from tests.app.engine.test_cache import FURRY, HEAD, SCHEMA, eventually
from tests.servers import Server, scops

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the processes are looked up in /proc")


def children(server):
    pid = server.process.pid
    return {int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()}


def is_running(pid):
    try:
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data.ttl").write_text(f"{HEAD}{SCHEMA} :rex a :Pet . :tom a :Cat .")
    return tmp_path / "data.ttl"


def rows(server):
    """On a connection of its own, which any worker may take."""
    response = httpx.post(
        f"{server.root}/explain", data={"query": FURRY}, auth=("", "secret"), trust_env=False, timeout=60
    )
    return response.json()["rows"]


def test_workers_map_one_premodel_and_a_lost_one_is_replaced(data):
    with Server(data, "--workers", 2, "--token", "secret") as server:
        first, second = children(server)
        images = [
            {
                line.split()[-1]
                for line in Path(f"/proc/{pid}/maps").read_text().splitlines()
                if "premodels" in line
            }
            for pid in (first, second)
        ]
        assert images[0] == images[1] != set()
        assert server.ask(FURRY).status_code == 401
        for lost in (first, second):
            os.kill(lost, signal.SIGKILL)
            eventually(lambda lost=lost: not is_running(lost))
            assert rows(server) == 2
        eventually(lambda: len(children(server) - {first, second}) == 2)
        last = children(server)
        server.process.terminate()
        server.process.wait()
        assert not any(map(is_running, last))
        assert not Path(*images[0]).exists()


def test_workers_end_with_a_supervisor_that_is_killed(data):
    with Server(
        data, "--workers", 2, "--cache", data.parent / "cache", env={"SCOPS_NO_CACHE": "0"}
    ) as server:
        workers = children(server)
        server.process.kill()
        eventually(lambda: not any(map(is_running, workers)))


def test_bad_data_is_reported_once(data):
    data.write_text(f"{HEAD}{SCHEMA} :tom a :Cat, :Dog .")
    done = scops("serve", data, "--port", 0, "--workers", 2)
    assert (done.returncode, done.stderr.count("inconsistent")) == (1, 1)


@pytest.mark.parametrize("flags", [("--reload",), ("--store", "store", "--update-token", "secret")])
def test_data_that_changes_is_refused(data, flags):
    done = scops("serve", data, "--port", 0, "--workers", 2, *flags, cwd=data.parent)
    assert done.returncode == 2
    assert f"--workers cannot be combined with {flags[0]}" in done.stderr
