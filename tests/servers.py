"""Runs the real `scops` command, and starts real servers on free loopback ports."""

import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import threading
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import pytest

SCOPS = Path(sysconfig.get_path("scripts")) / ("scops.exe" if sys.platform == "win32" else "scops")
PATIENCE = 180
"""Seconds after which a command counts as hung."""


def environment(extra=None):
    """Without the developer's own settings or cache, and without proxies between clients and loopback."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("SCOPS_") and not name.lower().endswith("_proxy")
    }
    return kept | {"SCOPS_NO_CACHE": "1"} | (extra or {})


def scops(*arguments, env=None, **options):
    """Runs a command to its end. Whatever the input, it must not show a traceback."""
    command = [SCOPS, *map(str, arguments)]
    done = subprocess.run(
        command, env=environment(env), capture_output=True, encoding="utf-8", timeout=PATIENCE, **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    done.stderr = re.sub(r"(?m)^progress: .*\n", "", done.stderr)  # they come only on a slow machine
    return done


class Server:
    """A `scops serve` process. It is ready when the constructor returns, and stops when its `with` ends."""

    def __init__(self, *arguments, env=None, program=SCOPS, cwd=None):
        self._log = tempfile.TemporaryFile("a+b")  # noqa: SIM115 - closed in __exit__
        command = [program, "serve", "--port", "0", *map(str, arguments)]
        self.process = subprocess.Popen(
            command, env=environment(env), cwd=cwd, stdout=subprocess.PIPE, stderr=self._log, encoding="utf-8"
        )
        watchdog = threading.Timer(PATIENCE, self.process.kill)
        watchdog.start()
        self.banner = ""
        try:
            while "Ctrl-C" not in self.banner and (line := self.process.stdout.readline()):
                self.banner += line
        finally:
            watchdog.cancel()
        assert "Ctrl-C" in self.banner, f"the server did not start: {self.log}"
        self.root = re.search(r"(http://\S+)/sparql", self.banner)[1]
        self.url = f"{self.root}/sparql"
        self.http = httpx.Client(base_url=self.root, trust_env=False, timeout=PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.http.close()
        self.process.kill()
        self.process.communicate()
        self._log.close()

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read().decode()

    def ask(self, query, path="/sparql", headers=None, **parameters):
        """The response to a form POST."""
        return self.http.post(path, data={"query": query, **parameters}, headers=headers)

    def rows(self, query, **parameters):
        return rows_of(self.ask(query, **parameters))


def rows_of(response):
    """The sorted rows of a JSON result, as tuples of values, with "" where a variable is unbound."""
    assert response.status_code == 200, response.text
    result = response.json()
    return sorted(
        tuple(row[name]["value"] if name in row else "" for name in result["head"]["vars"])
        for row in result["results"]["bindings"]
    )


@pytest.fixture(scope="module")
def serve():
    """`serve(*arguments)` starts a `Server` that lives until the module's tests are over."""
    with ExitStack() as running:
        yield lambda *arguments, **options: running.enter_context(Server(*arguments, **options))


@pytest.fixture(scope="session")
def example():
    """One server of the bundled example, with default settings."""
    with Server() as server:
        yield server


class Exchange(BaseHTTPRequestHandler):
    """One request to a `stand_in`."""

    def do_POST(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.seen.append(self)
        self.server.respond(self)

    do_GET = do_POST

    def reply(self, status, body=b"", headers=None):
        self.send_response(status)
        for name, value in {"Content-Length": str(len(body)), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def stand_in(respond):
    """A local server in place of a remote one. It has its `url`, and the exchanges that it has `seen`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Exchange) as server:
        server.respond, server.seen, server.url = respond, [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
