import pytest

from tests.generated.explanations import check


@pytest.mark.parametrize("first", range(0, 12, 4))
def test_explanations_suffice_and_nothing_in_them_is_spare(first):
    assert any(size > 1 for seed in range(first, first + 4) for _, size in check(seed, most=3))
