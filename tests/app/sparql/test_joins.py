"""The joins on tables large enough to take their other paths, against nested loops."""

import numpy as np
import pytest

from app.sparql import joins, tables
from reasoning.atoms import Table, Variable
from reasoning.terms import FIRST_LOCAL
from tests.app.sparql import naive


def random_table(random, names, size, terms):
    return Table({Variable(name): random.choice(terms, size) for name in names}, size)


def solutions(table):
    rows = zip(*(ids.tolist() for ids in table.columns.values()), strict=True)
    return [{v.name: term for v, term in zip(table.columns, row, strict=True) if term >= 0} for row in rows]


def multiset(rows):
    return sorted(sorted(row.items()) for row in rows)


@pytest.mark.parametrize("shared", ["a", "abc"])
@pytest.mark.parametrize(
    "terms", [range(60), [3, 4, 10**6, FIRST_LOCAL, 2**32 - 1], [-1, *range(5, 30)]], ids=str
)
def test_against_nested_loops(shared, terms):
    random = np.random.default_rng(1)
    left, right = (
        random_table(random, shared + "x", 3000, terms),
        random_table(random, shared + "y", 20, terms),
    )
    xs, ys = solutions(left), solutions(right)
    partners = [naive.join([x], ys) for x in xs]
    assert multiset(solutions(joins.join(right, left))) == multiset(row for rows in partners for row in rows)
    kept = [row for x, rows in zip(xs, partners, strict=True) for row in rows or [x]]
    assert multiset(solutions(joins.left_join(left, right, None))) == multiset(kept)
    left_over = [x for x in xs if not any(naive.compatible(x, y) and x.keys() & y.keys() for y in ys)]
    assert solutions(joins.minus(left, right, ())) == left_over
    assert solutions(tables.distinct_rows(left)) == naive.unique(xs)
