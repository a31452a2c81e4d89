import pytest

from reasoning.errors import InconsistentError
from reasoning.session import Session
from tests.owl2_conformance import cases

TOO_HARD = ("WebOnt-description-logic-208", "WebOnt-description-logic-209")


def test_all_the_approved_cases_are_read():
    assert len(cases()) == 266


@pytest.mark.parametrize("case", cases(), ids=lambda case: case.name)
def test_consistency_verdict(case, tmp_path):
    if case.name in TOO_HARD:
        pytest.skip("neither the rules nor HermiT finish on this modal-logic benchmark")
    dataset = case.load_premise(tmp_path)
    if "InconsistencyTest" in case.kinds:
        with pytest.raises(InconsistentError):
            Session(dataset.terms, dataset.default)
    else:
        assert Session(dataset.terms, dataset.default).complete
