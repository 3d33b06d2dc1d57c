"""One dilate of a long and thin polytope, by Normaliz's enumeration."""

from itertools import permutations
from random import Random

import pytest
from references import barvinok_sum, enumerate_sum, hull, polynomial_ring
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart._routes.enumeration import one_dilate


def enumerated(P, n=1, **options):
    return st.ehrhart_value(P, n, algorithm="enumeration", **options)


def test_the_thin_directions_come_first():
    """In the other order, Normaliz would walk along 10^30 values."""
    needle = [(0, 0), (10**30, QQ(1) / 3), (10**30 + 1, QQ(2) / 3)]
    assert enumerated(needle) == enumerated([point[::-1] for point in needle]) == 1
    # Aardal and Lenstra's knapsack cuww1, at its Frobenius number and just above.
    knapsack = st.knapsack_polytope([12223, 12224, 36674, 61119, 85569])
    assert enumerated(knapsack, 89643481) == 0
    assert enumerated(knapsack, 89643482) == barvinok_sum(knapsack, 89643482) > 0


@pytest.mark.parametrize("long", [2**61, 2**62, 2**63, 2**64, 10**40])
def test_counts_beyond_a_machine_word(long):
    assert enumerated([[0], [long]]) == long + 1
    for a, b, c in set(permutations([4, 2, long])):
        box = [(x, y, z) for x in (0, a) for y in (0, b) for z in (0, c)]
        assert enumerated(box) == st.ehrhart_value(box) == 15 * (long + 1)
    wedge = hull([(0, 0), (QQ(9) / 2, 1), (0, long), (3, QQ(long) / 7)])
    assert enumerated(wedge, 3) == barvinok_sum(wedge, 3)


def test_adding_the_intervals_is_counting(monkeypatch):
    monkeypatch.setattr(one_dilate, "_LARGEST_COUNT", 0)
    source = Random(0)
    for dim in [1, 2, 3] * 15:
        P = hull([[QQ(source.randint(-9, 9)) / 3 for _ in range(dim)] for _ in range(dim + 2)])
        h = polynomial_ring(dim).gen(0) ** 2
        assert enumerated(P, 2) == enumerate_sum(P, 2)
        assert enumerated(P, 2, weight=h, interior=True) == enumerate_sum(P, 2, h, interior=True)
