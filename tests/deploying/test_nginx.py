"""docker/nginx.conf, run by a real nginx in front of the replicas that the Compose file names."""

import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, suppress

import httpx
import pytest
import yaml

from tests.servers import PATIENCE, Server, rows_of
from tests.shared_data import ROOT, absent

NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
OWLS = "SELECT ?owl { ?owl a <http://example.org/wood#Owl> }"
SERVICES = yaml.safe_load((ROOT / "docker/compose.yaml").read_text(encoding="utf-8"))["services"]


@pytest.fixture(scope="module")
def deployed(tmp_path_factory):
    """A client of nginx, and the replicas."""
    if not NGINX:
        absent("nginx is not installed")
    folder = tmp_path_factory.mktemp("nginx")
    text = (ROOT / "docker/nginx.conf").read_text(encoding="utf-8").replace("/tmp/", f"{folder}/")
    with ExitStack() as running:
        replicas = []
        for name in SERVICES["nginx"]["depends_on"]:
            data = SERVICES[name]["volumes"][0].partition(":-")[2].partition("}")[0]
            env = {key: value or "secret" for key, value in SERVICES[name]["environment"].items()}
            replicas.append(running.enter_context(Server(ROOT / "docker" / data, env=env)))
            assert f"server {name}:8000;" in text
            text = text.replace(f"{name}:8000", replicas[-1].root.removeprefix("http://"))
        assert ":8000" not in text
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"
        listen = f"listen {SERVICES['nginx']['ports'][0].rpartition(':')[2]};"
        assert listen in text
        (folder / "nginx.conf").write_text(text.replace(listen, f"listen {address};"))
        command = [NGINX, "-c", folder / "nginx.conf", "-g", "daemon off; master_process off;"]
        nginx = running.enter_context(subprocess.Popen(command))
        running.callback(nginx.kill)
        headers = {"Authorization": "Bearer secret"}
        client = httpx.Client(
            base_url=f"http://{address}", headers=headers, trust_env=False, timeout=PATIENCE
        )
        running.enter_context(client)
        for _ in range(20 * PATIENCE):
            assert nginx.poll() is None, "nginx refused its configuration"
            with suppress(httpx.ConnectError):
                client.get("/health")
                break
            time.sleep(0.05)
        yield client, replicas


def test_both_replicas_answer(deployed):
    client, replicas = deployed
    for _ in range(6):
        assert len(rows_of(client.post("/sparql", data={"query": OWLS}))) == 3
    for replica in replicas:
        assert 'route="/sparql"' in replica.http.get("/metrics", headers=client.headers).text


def test_the_endpoint_is_described_by_the_address_of_nginx(deployed):
    client, _ = deployed
    assert f"<{client.base_url.join('/sparql')}>" in client.get("/sparql?format=ntriples").text


def test_the_workbench_is_open_and_the_data_needs_the_token(deployed):
    client, _ = deployed
    wrong = {"Authorization": "Bearer wrong"}
    assert "Content-Security-Policy" in client.get("/", headers=wrong).headers
    assert client.get("/assets/workbench.js", headers=wrong).is_success
    assert client.get("/workbench/overview", headers=wrong).status_code == 401


def test_long_queries_pass(deployed):
    client, _ = deployed
    assert len(rows_of(client.get("/sparql", params={"query": f"{OWLS} #{'x' * 60_000}"}))) == 3
    assert len(rows_of(client.post("/sparql", data={"query": f"{OWLS} #{'x' * 3_000_000}"}))) == 3


def test_no_query_fails_when_a_replica_dies(deployed):
    """It comes last, since the replica stays dead."""
    client, replicas = deployed
    replicas[0].process.kill()
    replicas[0].process.wait()
    for _ in range(6):
        assert len(rows_of(client.post("/sparql", data={"query": OWLS}))) == 3
