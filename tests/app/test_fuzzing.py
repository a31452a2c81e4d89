"""A seeded few of the generated and mutated inputs."""

import pytest

from tests.generated import fuzzing


@pytest.fixture(scope="module")
def server(serve, tmp_path_factory):
    server = serve(*fuzzing.server_arguments(tmp_path_factory.mktemp("fuzzing")))
    yield server
    assert "Traceback" not in server.log


def test_queries_get_an_answer_or_a_clear_error(server):
    assert {fuzzing.try_query(server, seed) for seed in range(200)} >= {200, 400}


def test_requests_do(server):
    assert {fuzzing.try_request(server, seed) for seed in range(300)} >= {200, 400, 401}


def test_files_do(tmp_path):
    originals = fuzzing.documents()
    assert {fuzzing.try_file(originals, tmp_path, seed) for seed in range(80)} >= {"loaded", "LoadError"}
