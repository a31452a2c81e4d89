"""The server stays up: work stops when it should, and slow work holds up nothing else."""

import asyncio
import sys
import zlib
from contextlib import ExitStack
from http.client import HTTPResponse

import httpx
import pytest

from app.http.errors import BusyError
from app.http.lanes import QUICK_PLACES, Lanes, in_worker
from app.settings import Settings
from tests.hard_cases import (
    ENDLESS,
    FILLS_THE_HEAP,
    LONG_STREAM,
    ONTOLOGY,
    PREFIXES,
    QUICK,
    SHORT_CHECK,
    TOM,
    connect,
    eventually,
    left_running,
    metric,
    wait_until_running,
)
from tests.servers import PATIENCE, Server, scops, stand_in

NEVER = 3600
"""A time limit past any test's patience, so that only what is tested can stop the work."""


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    path = tmp_path_factory.mktemp("hard") / "hard.ttl"
    path.write_text(ONTOLOGY)
    return path


@pytest.fixture(scope="module")
def running(serve, data):
    server = serve(data, "--timeout", NEVER)
    assert server.ask(SHORT_CHECK).json()["boolean"]  # starts the JVM
    return server


@pytest.fixture
def server(running):
    """Each test must leave it with no work, and with no fault in its log."""
    yield running
    wait_until_running(running, 0)
    assert running.rows(QUICK) == TOM
    assert "error" not in running.log and "Traceback" not in running.log


@pytest.mark.parametrize("kind", ENDLESS)
def test_work_stops_at_the_time_limit(server, kind):
    response = server.ask(ENDLESS[kind], timeout="0.7")
    assert (response.status_code, response.json()["error"]) == (503, "timeout")
    assert "0.7 s" in response.json()["message"] and "Retry-After" not in response.headers


@pytest.mark.parametrize("kind", ENDLESS)
def test_work_stops_when_the_client_leaves(server, kind):
    before = metric(server, "scops_requests_total", status="499")
    with left_running(server, ENDLESS[kind]):
        wait_until_running(server, 1, lane="slow")
    eventually(lambda: metric(server, "scops_requests_total", status="499") == before + 1)


def test_the_parameter_cannot_raise_the_limit_and_must_be_a_number(data):
    with Server(data, "--timeout", "0.5") as server:
        assert "0.5 s" in server.ask(ENDLESS["regex"], timeout="1000").json()["message"]
        for bad in ("0", "-1", "nan", "soon", "1_0"):
            assert "timeout cannot be" in server.ask("ASK {}", timeout=bad).json()["message"]
        with connect(server) as stalled:
            stalled.sendall(b"POST /sparql HTTP/1.1\r\nContent-Type: application/sparql-query\r\n")
            stalled.sendall(b"Content-Length: 99\r\n\r\nASK")
            with pytest.raises(ConnectionError):
                stalled.recv(1) or stalled.sendall(b"x" * 1_000_000)


def test_the_command_line_has_the_limit_too(data):
    done = scops("query", data, "--timeout", "0.3", "-q", ENDLESS["regex"])
    assert done.returncode == 3 and "time limit of 0.3 s" in done.stderr


def test_a_wait_for_hermit_ends_too_and_queries_without_checks_pass(server):
    runs, interrupts = (metric(server, f"scops_tableau_{name}_total") for name in ("runs", "interrupts"))
    another_check = PREFIXES + "ASK { :Easy_0_0 rdfs:subClassOf :Easy_0_1 }"
    with ExitStack() as clients:
        clients.enter_context(left_running(server, ENDLESS["hermit"]))
        eventually(lambda: metric(server, "scops_tableau_runs_total") > runs)
        for _ in range(20):  # more than the quick lane has places
            clients.enter_context(left_running(server, ENDLESS["hermit"]))
        wait_until_running(server, 21, lane="slow")
        assert server.ask(another_check, timeout="0.3").status_code == 503
        wait_until_running(server, 21)
        assert server.rows(QUICK) == TOM
        assert server.ask(SHORT_CHECK).json()["boolean"]  # remembered
        assert server.ask(another_check, answers="known").headers["Scops-Answers"] != "exact"
    assert server.ask(another_check).json()["boolean"] is False
    assert metric(server, "scops_tableau_interrupts_total") > interrupts


def test_queries_that_hold_the_interpreter_let_others_through(server):
    with ExitStack() as clients:
        for _ in range(20):
            clients.enter_context(left_running(server, ENDLESS["joins"]))
        wait_until_running(server, 20, lane="slow")
        assert server.http.get("/health").json() == {"status": "ok"}
        assert server.rows(QUICK) == TOM
        assert metric(server, "scops_requests_running", lane="slow") == 20


def test_past_the_queue_a_request_is_turned_away():
    async def request(lanes, number):
        visit = lanes.enter(None)
        try:
            return await in_worker(lambda: number)
        finally:
            lanes.leave(visit)

    async def burst():
        lanes = Lanes(Settings(queue=3))
        requests = (request(lanes, number) for number in range(QUICK_PLACES + 4))
        return await asyncio.gather(*requests, return_exceptions=True)

    *answered, last = asyncio.run(burst())
    assert answered == list(range(QUICK_PLACES + 3)) and isinstance(last, BusyError)


def test_past_the_slow_lane_and_at_the_exit_requests_are_told_to_retry(data):
    with (
        Server(data, "--timeout", NEVER, "--slow-queries", 1) as server,
        left_running(server, ENDLESS["regex"]) as first,
    ):
        wait_until_running(server, 1, lane="slow")
        second = server.ask(ENDLESS["regex"])
        assert (second.status_code, second.headers["Retry-After"]) == (503, "1")
        assert second.json()["error"] == "busy" and server.http.get("/health").is_success
        server.process.terminate()
        (reply := HTTPResponse(first)).begin()
        assert reply.status == 503 and b"is stopping" in reply.read()
        assert server.process.wait(PATIENCE) == 143 and "Traceback" not in server.log


@pytest.mark.parametrize("coding", ["identity", "gzip"])
def test_a_stream_that_runs_out_of_time_does_not_look_complete(server, coding):
    before = metric(server, "scops_responses_cut_short_total")
    parameters, received = {"query": LONG_STREAM, "timeout": "4"}, b""
    with server.http.stream(
        "POST", "/sparql", data=parameters, headers={"Accept-Encoding": coding}
    ) as response:
        assert response.status_code == 200
        eventually(lambda: metric(server, "scops_responses_cut_short_total") > before)
        with pytest.raises(httpx.TransportError):
            for piece in response.iter_raw():
                received += piece
    if coding == "gzip":
        (inflater := zlib.decompressobj(31)).decompress(received)
        assert not inflater.eof


def test_a_stream_stops_when_the_client_leaves(server):
    before = metric(server, "scops_responses_cut_short_total")
    with left_running(server, LONG_STREAM) as connection:
        assert connection.recv(12) == b"HTTP/1.1 200"
    eventually(lambda: metric(server, "scops_responses_cut_short_total") > before)


def test_a_service_call_ends_with_its_query_even_if_silent():
    with (
        stand_in(lambda exchange: exchange.rfile.read(1)) as remote,
        Server("--allow-service", remote.url, "--service-timeout", NEVER) as server,
    ):
        response = server.ask(f"ASK {{ SERVICE SILENT <{remote.url}> {{ ?s ?p ?o }} }}", timeout="1")
        assert response.json()["error"] == "timeout"
        wait_until_running(server, 0)


def test_after_the_jvm_runs_out_of_memory_the_next_query_works(data):
    with Server(data, "--java-megabytes", 32, "--timeout", NEVER) as server:
        response = server.ask(FILLS_THE_HEAP)
        assert response.status_code == 422 and "--java-megabytes" in response.json()["message"]
        assert server.ask(SHORT_CHECK).json()["boolean"]


def _doubled(function):
    binds = (f"BIND({function.replace('?', f'?v{at}')} AS ?v{at + 1})" for at in range(60))
    return f'BIND("aaaaaaaa" AS ?v0) {" ".join(binds)}'


TOO_MUCH = {
    "triples": "?a ?b ?c . ?d ?e ?f . ?g ?h ?i",
    "groups": "{ ?a ?b ?c } { ?d ?e ?f } { ?g ?h ?i }",
    "optionals": "?a :next ?b OPTIONAL { ?c :next ?d } OPTIONAL { ?e :next ?f }",
    "paths": "?a :next+ ?b . ?c :next+ ?d . ?e :next+ ?f",
    "concat": _doubled("CONCAT(?, ?)"),
    "replace": _doubled('REPLACE(?, ".+", "$0$0$0$0$0$0$0$0")'),
    "columns": f'?a :next ?b BIND(CONCAT(STR(?a), "{"x" * 200_000}") AS ?c)',
    "separator": f'SELECT (GROUP_CONCAT(?a; SEPARATOR="{"x" * 200_000}") AS ?c) {{ ?a :next ?b }}',
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap another process's memory")
def test_too_many_rows_or_too_much_text_is_refused_under_a_cap_on_memory(data):
    import resource

    with Server(data, "--max-rows", 1_000_000) as server:
        assert server.rows(QUICK) == TOM
        with open(f"/proc/{server.process.pid}/status") as status:  # noqa: PTH123
            (used,) = [int(line.split()[1]) << 10 for line in status if line.startswith("VmData")]
        resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (used + (2 << 30),) * 2)
        for name, pattern in TOO_MUCH.items():
            response = server.ask(f"{PREFIXES} SELECT * {{ {pattern} }}")
            assert response.status_code == 422, name
            assert "can be held" in response.text or "MB of text" in response.text, name
        assert server.rows(QUICK) == TOM


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap another process's memory")
def test_a_query_that_exhausts_memory_fails_alone(data):
    import resource

    with Server(data, "--max-rows", 2_000_000_000) as server:
        assert server.rows(QUICK) == TOM
        resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (3 << 30,) * 2)
        response = server.ask(
            PREFIXES + "SELECT * { ?a :next ?b . ?c :next ?d . ?e owl:unionOf ?f }", entailment="simple"
        )
        assert response.status_code == 422 and "ran out of memory" in response.text
        assert server.rows(QUICK) == TOM


def test_an_endless_head_is_refused(server):
    with connect(server) as connection, pytest.raises(ConnectionError):
        connection.sendall(b"GET /health HTTP/1.1\r\nX-Long: ")
        for _ in range(1000):
            connection.sendall(b"x" * 100_000)
