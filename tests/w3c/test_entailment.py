"""The W3C entailment tests that name the OWL 2 Direct Semantics regime."""

import pytest

from app.results import Format, write
from app.sparql import evaluate, parse_query
from reasoning.builders import Builder
from tests.app.regime.answering import Request, regime_of_files
from tests.w3c.answers import assert_answers_case, parse_answer
from tests.w3c.manifest import cases

_REGIME = "http://www.w3.org/ns/sparql-service-description#entailmentRegime"
_OWL_DIRECT = "http://www.w3.org/ns/entailment/OWL-Direct"
CASES = [
    case
    for case in cases("sparql11/entailment/manifest.ttl")
    if _OWL_DIRECT in (regime.value for regime in case.action.items(_REGIME))
]


def test_the_manifest_names_47():
    assert len(CASES) == 47


@pytest.mark.parametrize("builder", [Builder.AUTO, Builder.TABLEAU])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_entailment(case, builder):
    query = parse_query(case.query_text, base=case.query.as_uri())
    result = evaluate(query, Request(regime_of_files(case.data, builder)))
    assert_answers_case(parse_answer(b"".join(write(result, Format.JSON)), Format.JSON), case, query)
