"""Kills and a full disk, through real servers. KILLS in the environment asks for a longer run."""

import os
import random
import threading

import httpx
import pytest

from app import example
from app.store.store import DATABASE
from tests.stores import PREFIXES, WritableServer

KILLS = int(os.environ.get("KILLS", "3"))
KEPT = 5
"""Each update deletes the batch that is this much older."""


def size_of(number):
    return 400 if number % 3 == 0 else 4


def update(number):
    """It adds a batch to two graphs, deletes an old one, and leaves its number for good."""
    batch = " ".join(f":b{number}n{at} :batch {number} ." for at in range(size_of(number)))
    return (
        f"INSERT DATA {{ {batch} }} ; "
        f"DELETE WHERE {{ ?s :batch {number - KEPT} GRAPH :twin {{ ?s :batch {number - KEPT} }} }} ; "
        f"INSERT DATA {{ GRAPH :twin {{ {batch} }} :log :has {number} }}"
    )


def last_whole_update(server):
    """Fails unless the data is exactly what some first updates lead to."""
    logged = sorted(int(n) for (n,) in server.rows(PREFIXES + "SELECT ?n { :log :has ?n }"))
    assert logged == list(range(1, len(logged) + 1))
    for pattern in ("?s :batch ?n", "GRAPH :twin { ?s :batch ?n }"):
        rows = server.rows(f"{PREFIXES} SELECT ?n (COUNT(*) AS ?size) {{ {pattern} }} GROUP BY ?n")
        assert {int(n): int(size) for n, size in rows} == {n: size_of(n) for n in logged[-KEPT:]}
    return len(logged)


def test_a_kill_loses_no_acknowledged_update_and_leaves_none_in_part(tmp_path):
    moments, acknowledged, unacknowledged = random.Random(1), 0, 0
    for kill in range(KILLS + 1):
        # Without reasoning, more of the time goes to writing.
        regime = "owl" if kill % 4 == 1 else "simple"
        with WritableServer(tmp_path, example.ONTOLOGY, "--entailment", regime) as server:
            found = last_whole_update(server)
            assert found in (acknowledged, acknowledged + 1)
            unacknowledged += found - acknowledged
            server.change(update(acknowledged := found + 1))
            if kill < KILLS:
                threading.Timer(moments.uniform(0, 0.6), server.process.kill).start()
                with pytest.raises(httpx.TransportError):
                    while True:
                        server.change(update(acknowledged + 1))
                        acknowledged += 1
    print(f"{KILLS} kills, {acknowledged} updates, {unacknowledged} of them committed but not acknowledged")


def test_a_full_disk_gives_an_error_and_loses_nothing(tmp_path):
    resource = pytest.importorskip("resource")
    if not hasattr(resource, "prlimit"):
        pytest.skip("only Linux can limit the files of a running process")
    with WritableServer(tmp_path, example.ONTOLOGY, "--quiet") as server:
        _, most = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(
            server.process.pid, resource.RLIMIT_FSIZE, (3 * (tmp_path / DATABASE).stat().st_size, most)
        )
        number = next(n for n in range(1, 100) if (response := server.update(update(n))).status_code != 204)
        assert (
            number > 1 and response.status_code == 507 and "Nothing was changed" in response.json()["message"]
        )
        assert last_whole_update(server) == number - 1
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, most))
        server.change(update(number))
    with WritableServer(tmp_path) as server:
        assert last_whole_update(server) == number and server.holds(":oak a :RestlessTree")
