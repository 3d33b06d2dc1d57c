"""The compiled text of a table is that of its hull, since stores find results by it."""

from random import Random

import pytest

from sage_topehrhart._inputs import as_polytope
from sage_topehrhart._kernel.integer_tables import table_points, table_text
from sage_topehrhart._sweeps.encoding import polytope_text

# isort: split
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ


@pytest.mark.parametrize("seed", range(10))
def test_against_the_plain_text(seed):
    rng = Random(seed)
    for _ in range(100):
        values, size = rng.sample([0, 1, -1, 9, 10, -10, 10**9, 2**63 - 1, -(2**63)], 3), rng.randint(1, 4)
        table = [
            rng.choice([list, tuple])([rng.choice([int, ZZ])(rng.choice(values)) for _ in range(size)])
            for _ in range(rng.randint(1, 9))
        ]
        hull = as_polytope(table)
        assert table_text(table) == polytope_text(hull)
        assert table_points(table_text(table)) == sorted(hull.points)


@pytest.mark.parametrize(
    "other",
    [
        [],
        [[]],
        [1, 2],
        [[1], [1, 2]],
        [[1], 2],
        [[2**63]],
        [[ZZ(2) ** 64]],
        [[True]],
        [[1.0]],
        [[QQ(1)]],
        "ab",
        {0: [1]},
    ],
)
def test_anything_else_is_left_to_the_general_reader(other):
    assert table_text(other) is None
