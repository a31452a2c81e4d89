"""A real server's SERVICE calls, to local stand-ins."""

import contextlib
import json
import socket
import time
from urllib.parse import parse_qs

import pytest

from app.results import Format
from tests.app.samples import ASH, OAK, WOOD
from tests.servers import rows_of, stand_in

JSON = {"Content-Type": Format.JSON.media_type}
HEIGHT = json.dumps(
    {
        "head": {"vars": ["tree", "m"]},
        "results": {
            "bindings": [{"tree": {"type": "uri", "value": OAK}, "m": {"type": "literal", "value": "30"}}]
        },
    }
).encode()
HEIGHT_XML = f"""<sparql xmlns="http://www.w3.org/2005/sparql-results#"><head/><results><result>
<binding name="tree"><uri>{OAK}</uri></binding><binding name="m"><literal>30</literal></binding>
</result></results></sparql>""".encode()


def heights(endpoint, silent=""):
    remote = f"SERVICE {silent} <{endpoint}> {{ ?tree <urn:x:height> ?m }}"
    return f"SELECT ?tree ?m {{ ?tree a <{WOOD}RestlessTree> {remote} }}"


def endless(exchange, start, piece, pause):
    with contextlib.suppress(OSError):
        exchange.wfile.write(start)
        for _ in range(2000):
            exchange.wfile.write(piece)
            time.sleep(pause)


@pytest.fixture(scope="module")
def forbidden():
    with stand_in(lambda exchange: exchange.reply(200, HEIGHT, JSON)) as server:
        yield server


@pytest.fixture(scope="module")
def remote(forbidden):
    replies = {
        "xml": (200, HEIGHT_XML, {"Content-Type": "application/xml; charset=utf-8"}),
        "incomplete": (200, HEIGHT, {**JSON, "Scops-Answers": "incomplete"}),
        "moved": (302, b"", {"Location": "json"}),
        "see-other": (303, b"", {"Location": "/open/json"}),
        "loop": (307, b"", {"Location": "loop"}),
        "up": (307, b"", {"Location": "../closed"}),
        "away": (307, b"", {"Location": f"{forbidden.url}/open/json"}),
        "nowhere": (307, b"", {"Location": "http://127.0.0.1:port/"}),
        "error": (500, b"out of order", {}),
        "page": (200, b"<html>", {"Content-Type": "text/html"}),
        "garbled": (200, HEIGHT[:-5], JSON),
        "boolean": (200, b'{"boolean": true}', JSON),
    }

    def respond(exchange):
        match name := exchange.path.rpartition("/")[2]:
            case "huge":
                endless(exchange, b"HTTP/1.0 200 OK\r\n\r\n", b" " * 65536, 0)
            case "drip":
                endless(exchange, b"HTTP/1.0 200 OK\r\nX: ", b"x", 0.1)
            case _:
                exchange.reply(*replies.get(name, (200, HEIGHT, JSON)))

    with stand_in(respond) as server:
        yield server


@pytest.fixture(scope="module")
def deaf():
    """The URL of a port that is ours, and takes no connections."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


@pytest.fixture(scope="module")
def server(serve, remote, forbidden, deaf):
    allowed = "--allow-service", f"{remote.url}/open", "--allow-service", deaf
    proxies = dict.fromkeys(["http_proxy", "HTTP_PROXY", "ALL_PROXY"], forbidden.url)
    return serve(*allowed, "--service-megabytes", "1", env=proxies)


@pytest.fixture(autouse=True)
def nothing_goes_astray(remote, forbidden):
    remote.seen.clear()
    yield
    assert forbidden.seen == [] and all(each.path.startswith("/open/") for each in remote.seen)


@pytest.mark.parametrize(
    ("path", "methods"),
    [("json", ["POST"]), ("xml", ["POST"]), ("moved", ["POST", "POST"]), ("see-other", ["POST", "GET"])],
)
def test_bindings_go_out_and_rows_come_back(server, remote, path, methods):
    response = server.ask(heights(f"{remote.url}/open/{path}"))
    assert (rows_of(response), response.headers["Scops-Answers"]) == ([(OAK, "30")], "exact")
    assert [each.command for each in remote.seen] == methods
    (sent,) = parse_qs(remote.seen[0].body)["query"]
    assert "VALUES (?tree)" in sent and ASH in sent and OAK in sent


def test_a_remote_doubt_is_passed_on(server, remote):
    assert server.ask(heights(f"{remote.url}/open/incomplete")).headers["Scops-Answers"] == "incomplete"


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("closed", "no --allow-service prefix admits it"),
        ("open/%2e%2e/closed", "no --allow-service prefix admits it"),
        ("open/up", "/closed>, which no --allow-service prefix admits"),
        ("open/away", "which no --allow-service prefix admits"),
        ("open/nowhere", "Invalid port"),
        ("open/loop", "redirects more than 5 times"),
        ("open/error", "status 500: out of order"),
        ("open/page", "answered with text/html"),
        ("open/garbled", "unreadable answer"),
        ("open/boolean", "with a boolean"),
        ("open/huge", "more than 1 MB"),
    ],
)
def test_a_failure_names_its_cause_and_silent_goes_on(server, remote, path, cause):
    endpoint = f"{remote.url}/{path}"
    failed, silent = server.ask(heights(endpoint)), server.ask(heights(endpoint, "SILENT"))
    assert failed.status_code == 502
    assert endpoint in failed.json()["message"] and cause in failed.json()["message"]
    assert (rows_of(silent), silent.headers["Scops-Answers"]) == ([(ASH, ""), (OAK, "")], "approximate")


def test_an_endpoint_that_is_down(server, deaf):
    response = server.ask(heights(deaf))
    assert response.status_code == 502 and f"<{deaf}> failed" in response.json()["message"]


def test_the_time_limit_covers_the_whole_call(serve, remote):
    server = serve("--allow-service", remote.url, "--service-timeout", "0.5")
    assert "no full answer in 0.5 s" in server.ask(heights(f"{remote.url}/open/drip")).json()["message"]


def test_offline_goes_before_the_allow_list(serve, remote):
    server = serve("--offline", "--allow-service", remote.url)
    assert "--offline" in server.ask(heights(f"{remote.url}/open/json")).json()["message"]
    assert remote.seen == [] and "--allow-service has no effect" in server.log
