from collections import Counter

from tests.generated.schema_comparison import check_seed


def test_generated_schema_patterns_equal_the_oracle():
    tally = Counter()
    for seed in range(25):
        check_seed(seed, tally)
    assert min(tally["patterns with some answers"], tally["patterns with no answers"]) > 30
