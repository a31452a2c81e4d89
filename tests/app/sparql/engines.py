"""Small inputs take plain Python and large ones take columns. This fixture runs a test each way."""

import pytest


@pytest.fixture(params=["rows", "columns"])
def engine(request, monkeypatch):
    few = 0 if request.param == "columns" else 10**9
    monkeypatch.setattr("app.sparql.expressions.evaluation.FEW_ROWS", few)
    monkeypatch.setattr("app.results.rows.FEW_ROWS", few)
    monkeypatch.setattr("app.results.xml_text.FEW_ROWS", few)
    return request.param
