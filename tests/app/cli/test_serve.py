import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.http.port import Port, PortError
from tests.app.samples import CLASH, saved
from tests.servers import PATIENCE, SCOPS, Server, environment, scops, stand_in

signals = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda each: each.name)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and sockets")


def test_a_port_in_use_is_reported_before_any_file_is_read(example):
    port = example.root.rpartition(":")[2]
    done = scops("serve", "absent.ttl", "--port", port)
    assert done.returncode == 2 and f"Port {port} on 127.0.0.1 is in use" in done.stderr


@posix
def test_a_claimed_port_takes_no_connections_and_no_second_server():
    port = Port("127.0.0.1", 0)
    address = "127.0.0.1", int(port.url.rpartition(":")[2])
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(address)
    with pytest.raises(PortError, match="in use"):
        Port(*address)
    with port.listen(), socket.create_connection(address) as connection:
        assert connection.getpeername() == address


def test_an_inconsistent_ontology_is_never_served(tmp_path):
    done = scops("serve", saved(tmp_path / "a.ttl", CLASH), "--port", "0")
    assert (done.returncode, done.stdout) == (1, "") and "inconsistent" in done.stderr


@pytest.fixture
def stalled():
    """A remote server that never answers. Its `asked` is set once a request waits on it."""
    asked, over = threading.Event(), threading.Event()
    with stand_in(lambda _: (asked.set(), over.wait())) as remote:
        remote.asked = asked
        yield remote
        over.set()


@posix
@signals
def test_a_signal_stops_the_load(tmp_path, stalled, number):
    file = saved(tmp_path / "a.ttl", f":o a owl:Ontology ; owl:imports <{stalled.url}/slow> .")
    env = environment({"XDG_CACHE_HOME": str(tmp_path)})
    with subprocess.Popen([SCOPS, "serve", file, "--port", "0"], env=env, stderr=subprocess.PIPE) as run:
        assert stalled.asked.wait(PATIENCE)
        run.send_signal(number)
        assert (run.wait(PATIENCE), run.stderr.read()) == (128 + number, b"")


@posix
@signals
def test_a_stuck_query_holds_up_neither_others_nor_the_exit(stalled, number):
    flags = "--allow-service", stalled.url, "--service-timeout", 10 * PATIENCE
    with Server(*flags) as server, ThreadPoolExecutor() as pool:
        stuck = pool.submit(server.ask, f"ASK {{ SERVICE <{stalled.url}> {{ ?s ?p ?o }} }}")
        assert stalled.asked.wait(PATIENCE)
        assert server.http.get("/health").json() == {"status": "ok"}
        assert server.ask("ASK {}").json()["boolean"]
        server.process.send_signal(number)
        assert server.process.wait(PATIENCE) == 128 + number
        assert stuck.result().status_code == 503
        assert "Traceback" not in server.log
        Port("127.0.0.1", int(server.root.rpartition(":")[2])).listen().close()


def test_starting_imports_nothing_that_only_some_requests_need():
    with Server(env={"PYTHONPROFILEIMPORTTIME": "1"}) as server:
        assert server.ask("ASK { ?s ?p ?o }", entailment="simple").json()["boolean"]
        imported = {line.rpartition("|")[2].strip() for line in server.log.splitlines()}
    assert "polars" in imported and not imported & {"jpype", "httpx", "rich", "rdflib"}
