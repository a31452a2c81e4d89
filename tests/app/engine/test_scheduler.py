"""`--scheduler`, with a real scheduler and two real workers."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client

from benchmarks.dask_cluster import dask_cluster, hard_checks
from tests.app.engine.test_cache import eventually
from tests.servers import Server, scops

CHAINS, LENGTH = 12, 12
PREFIXES = "PREFIX : <urn:x:> PREFIX owl: <http://www.w3.org/2002/07/owl#> "
NEAR = PREFIXES + "SELECT ?x { ?x a :Near }"
EXPRESSION = (
    PREFIXES
    + "SELECT ?x { ?x a [ owl:onProperty :next ; owl:someValuesFrom [ owl:unionOf (:Red :Blue :Unheard) ] ] }"
)


def pigeons(count=14):
    """That `:x` is `:Crowded` is a pigeonhole proof, which no tableau finishes. It shows only from afar."""
    holes = range(count - 1)
    lines = [f"ObjectPropertyAssertion(:to :far{n} :far{n + 1})" for n in range(6)]
    lines += ["ClassAssertion(:Hall :far6)", "TransitiveObjectProperty(:to)"]
    lines.append("SubClassOf(ObjectSomeValuesFrom(:to :Full) :Crowded)")
    for pigeon in range(count):
        lines.append(
            f"SubClassOf(:Hall ObjectUnionOf(:Full {' '.join(f':In{pigeon}-{hole}' for hole in holes)}))"
        )
    lines += [
        f"DisjointClasses({' '.join(f':In{pigeon}-{hole}' for pigeon in range(count))})" for hole in holes
    ]
    return f"Prefix(:=<urn:x:>) Ontology({' '.join(lines)})"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("dask")) as running:
        yield running


@pytest.fixture(scope="module")
def observer(cluster):
    with Client(cluster.address, set_as_default=False) as client:
        yield client


@pytest.fixture
def files(tmp_path):
    (tmp_path / "chains.ttl").write_text(hard_checks(CHAINS, LENGTH))
    (tmp_path / "more.nt").write_text('<urn:x:n0-0> <urn:x:name> "first" .\n')
    return tmp_path


def finished(observer, task):
    """How many tasks of a kind the workers have run."""
    count = observer.run_on_scheduler(
        lambda dask_scheduler: getattr(dask_scheduler.task_prefixes.get(task), "state_counts", {}).get(
            "memory", 0
        )
    )
    return int(count)


def is_busy(observer):
    return any(observer.run(lambda dask_worker: len(dask_worker.active_keys)).values())


def answers(server, query):
    response = server.ask(query, format="csv")
    assert response.headers["Scops-Answers"] == "exact"
    return sorted(response.text.splitlines())


def test_answers_equal_the_local_ones(cluster, observer, files):
    with Server(files) as local, Server(files, "--scheduler", cluster.address) as spread:
        assert finished(observer, "parse") == 2
        for query in (NEAR, EXPRESSION, "SELECT * { ?s <urn:x:name> ?o }"):
            before = finished(observer, "check")
            assert answers(spread, query) == answers(local, query)
            assert (finished(observer, "check") > before) is (query in (NEAR, EXPRESSION))
        assert len(answers(spread, NEAR)) == 1 + CHAINS * LENGTH
        assert "warning" not in spread.log


def test_a_broken_file_is_reported_as_it_is_locally(cluster, files):
    (files / "more.nt").write_text("<urn:a> <urn:b> .\n")
    spread, local = (
        scops("query", files, "-q", NEAR, *flags) for flags in (("--scheduler", cluster.address), ())
    )
    assert (spread.returncode, spread.stderr) == (2, local.stderr)


def test_the_time_limit_stops_the_workers(cluster, observer, tmp_path):
    (tmp_path / "pigeons.ofn").write_text(pigeons())
    with Server(tmp_path, "--scheduler", cluster.address) as server, ThreadPoolExecutor(1) as pool:
        asked = pool.submit(server.ask, "ASK { <urn:x:far0> a <urn:x:Crowded> }", timeout="15")
        eventually(lambda: is_busy(observer) or asked.done())
        assert not asked.done()
        assert asked.result().status_code == 503
        eventually(lambda: not is_busy(observer))


def test_a_scheduler_address_that_is_none_is_a_clear_error(files):
    done = scops("query", files, "-q", NEAR, "--scheduler", "nonsense://127.0.0.1:1")
    assert done.returncode == 2
    assert "cannot be reached" in done.stderr


def test_workers_may_be_killed_in_mid_query(cluster, observer, tmp_path):
    """It comes last, since it leaves the cluster empty."""
    (tmp_path / "chains.ttl").write_text(hard_checks(10 * CHAINS, LENGTH))
    with Server(tmp_path, "--scheduler", cluster.address) as server, ThreadPoolExecutor(1) as pool:
        for worker, query in zip(cluster.workers, (NEAR, EXPRESSION), strict=True):
            asked = pool.submit(answers, server, query)
            eventually(lambda asked=asked: is_checking(observer) or asked.done())
            assert not asked.done()
            worker.kill()
            assert len(asked.result()) == 1 + 10 * CHAINS * LENGTH
        assert "no worker" in server.log


def is_checking(observer):
    return any(str(key).startswith("check") for keys in observer.processing().values() for key in keys)
