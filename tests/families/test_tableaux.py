"""Stretched Kostka numbers and Littlewood--Richardson coefficients, against lrcalc."""

from itertools import accumulate
from math import prod
from random import Random

import pytest
from random_definitions import random_hive, random_kostka
from sage.rings.rational_field import QQ

import sage_topehrhart as st

lrcalc = pytest.importorskip("lrcalc")


def coefficient(n, *partitions):
    return lrcalc.lrcoef(*[[n * x for x in partition] for partition in partitions])


def kostka(n, shape, content, inner):
    """Put rows of these lengths corner to corner: their skew Schur function is the product of the h."""
    ends = list(accumulate(content))[::-1]
    outer = [ends[0] + x for x in inner] + ends
    return coefficient(n, outer, [ends[0]] * len(inner) + ends[1:], shape)


def test_hives():
    degrees = set()
    for seed in range(80):
        sides = random_hive(Random(seed))
        E = st.ehrhart_quasipolynomial(P := st.hive_polytope(*sides))
        assert [E(n) for n in range(1, 6)] == [coefficient(n, *sides) for n in range(1, 6)]
        degrees.add(P.dim())
    assert degrees >= {-1, 0, 1, 2, 3}


def test_tableaux():
    degrees = set()
    for seed in range(80):
        arguments = random_kostka(Random(seed))
        E = st.ehrhart_quasipolynomial(P := st.gelfand_tsetlin_polytope(*arguments))
        assert [E(n) for n in range(1, 5)] == [kostka(n, *arguments) for n in range(1, 5)]
        degrees.add(P.dim())
    assert degrees >= {-1, 0, 1, 2, 3} and max(degrees) > 4


def test_fractional_vertices_give_a_polynomial_but_not_with_a_weight():
    P = st.gelfand_tsetlin_polytope([2, 2, 1], [1] * 5)
    assert any(x not in range(3) for vertex in P.polyhedron().vertices() for x in vertex)
    assert st.ehrhart_quasipolynomial(P, algorithm="counting") == st.ehrhart_quasipolynomial(
        P, algorithm="faces"
    )
    weight = st.LinearFormPower([i % 4 for i in range(15)], 3)
    E = st.ehrhart_quasipolynomial(P, weight=weight, algorithm="counting")
    assert st.ehrhart_quasipolynomial(P, weight=weight, algorithm="faces") == E and E.period() == 2


def test_any_content_gives_weyls_formula():
    shape, n = [4, 2, 2, 1, 0], QQ["n"].gen()
    expected = prod((n * (shape[i] - shape[j]) + j - i) / (j - i) for j in range(5) for i in range(j))
    assert st.ehrhart_quasipolynomial(st.gelfand_tsetlin_polytope(shape[:4], 5)) == expected
