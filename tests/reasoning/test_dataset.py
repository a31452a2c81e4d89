import numpy as np
import pytest

from reasoning.dataset import Triples


def rows(triples):
    return list(
        zip(triples.predicates.tolist(), triples.subjects.tolist(), triples.objects.tolist(), strict=True)
    )


@pytest.mark.parametrize("sizes", [(0, 5), (5, 0), (3, 900), (900, 3), (40, 40), (900, 900)])
def test_set_operations_keep_the_order(sizes):
    numbers = np.random.default_rng(sum(sizes))
    a, b, asked = (Triples.from_columns(*numbers.integers(0, 12, (3, size))) for size in (*sizes, 500))
    first, second, third = (set(rows(each)) for each in (a, b, asked))
    assert rows(a.plus(b)) == sorted(first | second)
    assert rows(a.without(b)) == sorted(first - second)
    came, went = asked.sorted_out(a, b)
    assert (rows(came), rows(went)) == (sorted(third & (second - first)), sorted(third & (first - second)))
