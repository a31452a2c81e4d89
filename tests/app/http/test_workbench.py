import re

import pytest


def test_each_page_has_a_policy_with_a_nonce_of_its_own(example):
    nonces = set()
    for page in (example.http.get("/"), example.http.get("/")):
        policy = page.headers["Content-Security-Policy"]
        assert "default-src 'none'; script-src 'self';" in policy and "unsafe" not in policy
        nonces.add(nonce := re.search("'nonce-(.+?)'", policy)[1])
        assert f'nonce="{nonce}"' in page.text
    assert len(nonces) == 2


def test_an_asset_is_compressed_and_not_sent_twice(example):
    first = example.http.get("/assets/workbench.js")
    assert first.headers["Content-Encoding"] == "gzip"
    again = example.http.get("/assets/workbench.js", headers={"If-None-Match": first.headers["ETag"]})
    assert (again.status_code, again.content) == (304, b"")


@pytest.mark.parametrize("path", ["/assets/index.html", "/assets/..%2Fdocuments.py", "/workbench/_tree"])
def test_nothing_else_is_served(example, path):
    assert example.http.get(path).status_code == 404


def test_relative_iris_mean_what_they_do_at_the_endpoint(example):
    query = "SELECT (<near> AS ?x) {}"
    ((iri,),) = example.rows(query)
    assert example.ask(query, "/workbench/answer").json()["columns"] == [[f"<{iri}>"]]
