"""Polytopes whose Ehrhart functions have closed formulas."""

from itertools import combinations, permutations
from math import comb, factorial, prod
from random import Random

import pytest
from references import enumerate_sum, hull, normaliz_constituents, polynomial_ring
from sage.arith.misc import bernoulli, binomial
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_topehrhart import (
    LinearFormPower,
    ehrhart_coefficients,
    ehrhart_quasipolynomial,
    knapsack_polytope,
    random_simplex,
    top_ehrhart,
)
from sage_topehrhart._kernel.modular import prime

n = QQ["n"].gen()


def unit(size, *places):
    return [int(i in places) for i in range(size)]


@pytest.mark.parametrize(
    "r", [1, 13, *[2**k + e for k in (31, 59, 63, 127) for e in (-1, 0, 1)], prime(0), prime(0) * prime(1)]
)
def test_reeve_tetrahedra_around_the_sizes_of_words(r):
    E = ehrhart_quasipolynomial([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, r)])
    assert E.polynomial() == QQ(r) / 6 * n**3 + n**2 + (2 - QQ(r) / 6) * n + 1


@pytest.mark.parametrize("q", [7, 2**31, 2**63 + 1, prime(0), prime(0) * prime(1) * prime(2)])
def test_shrinking_by_any_denominator(q):
    P = hull([[QQ(x) / q for x in point] for point in [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 13)]])
    E = ehrhart_quasipolynomial(P)
    for k in (0, 1, 5, 10**40):
        expected = QQ(13) / 6 * k**3 + k**2 - QQ(k) / 6 + 1
        assert E(k * q) == expected
        assert (
            sum(c * (k * q) ** m for m, c in enumerate(ehrhart_coefficients(P, k * q, 4)[::-1])) == expected
        )
    assert E(q - 1) == enumerate_sum(P, q - 1)
    assert E(3 * q + 2) == enumerate_sum(P, 3 * q + 2)


def test_birkhoff_4():
    P = hull([unit(16, *[4 * i + j for i, j in enumerate(p)]) for p in permutations(range(4))])
    assert ehrhart_quasipolynomial(P).polynomial().list() == normaliz_constituents(P)[0]


@pytest.mark.parametrize(("k", "size"), [(2, 5), (3, 8), (2, 11)])
def test_hypersimplices(k, size):
    P = hull([unit(size, *places) for places in combinations(range(size), k)])
    expected = sum(
        (-1) ** j * comb(size, j) * binomial((k - j) * n - j + size - 1, size - 1) for j in range(k)
    )
    assert ehrhart_quasipolynomial(P).polynomial() == expected


@pytest.mark.parametrize("dim", [3, 4, 7])
def test_cross_polytopes_take_the_primal_triangulation(dim):
    expected = sum(2**k * comb(dim, k) * binomial(n, k) for k in range(dim + 1))
    assert ehrhart_quasipolynomial(polytopes.cross_polytope(dim)).polynomial() == expected


def test_the_standard_simplex_of_dimension_60():
    P = hull([unit(60, i) for i in range(61)])
    expected = binomial(n + 60, 60)
    assert ehrhart_quasipolynomial(P).polynomial() == expected
    assert ehrhart_coefficients(P, 1, 6) == expected.list()[:-7:-1]


def test_a_random_simplex_of_dimension_40_has_its_volume_and_half_its_surface():
    P = random_simplex(40, seed=1)
    volume = abs(matrix([[1, *x] for x in P.vertices_list()]).det())
    heights = [max(row.eval(v) for v in P.vertices()) for row in P.inequalities()]
    E = top_ehrhart(P)
    assert E[40] == volume / factorial(40)
    assert E[39] == sum(volume / h for h in heights) / (2 * factorial(39))


@pytest.mark.parametrize("M", [30, 1000, 100_000])
def test_a_large_power_of_a_singular_form_is_faulhaber(M):
    """On the unit square, the sum of x^M is (n + 1) times the sum of the first n powers."""
    sums = [QQ(1) / (M + 1), QQ(1) / 2, M * bernoulli(2) / 2, 0]
    expected = [a + b for a, b in zip(sums, [0, *sums], strict=False)]
    assert (
        ehrhart_coefficients([(0, 0), (1, 0), (0, 1), (1, 1)], 1, 4, weight=LinearFormPower([1, 0], M))
        == expected
    )


@pytest.mark.parametrize("form", [(1, 0), (0, 0), (2, -3)])
def test_a_complete_result_for_a_high_power(form):
    P = hull([(0, 0), (QQ(5) / 2, 0), (1, QQ(7) / 3)])
    x, y = polynomial_ring(2).gens()
    E = ehrhart_quasipolynomial(P, weight=LinearFormPower(form, 40))
    assert [E(k) for k in range(7)] == [
        enumerate_sum(P, k, (form[0] * x + form[1] * y) ** 40) for k in range(7)
    ]


def test_triangulations_whose_determinants_overflow_words():
    """Two simplices over a common facet have a hull that is not simple."""
    rng = Random(0)
    base = [[*[rng.randint(-(10**4), 10**4) for _ in range(4)], 0] for _ in range(5)]
    inner = [sum(column) for column in zip(*base, strict=True)][:4]
    base = [[5 * x for x in point] for point in base]
    above, below = [*inner, 10**5 + 3], [inner[0] + 1, *inner[1:], -(10**4) - 7]
    whole = hull([*base, above, below])
    assert not whole.is_simple()
    assert top_ehrhart(whole) == top_ehrhart([*base, above]) + top_ehrhart([*base, below]) - top_ehrhart(
        base, 2
    )


def test_a_cone_of_index_2_in_high_dimension_at_real_dilations():
    """The points with 0 <= x, x_0 + ... + x_11 <= 2 x_12 and x_12 <= 2 n."""
    rows = [[0, *unit(13, i)] for i in range(12)] + [[0, *[-1] * 12, 2], [2, *[0] * 12, -1]]
    E = ehrhart_quasipolynomial(Polyhedron(ieqs=rows), dilation="real")
    for k in (QQ(1) / 3, QQ(7) / 4, QQ(5)):
        assert E(k) == sum(comb(2 * last + 12, 12) for last in range((2 * k).floor() + 1))


def test_knapsacks():
    parts, counts = range(1, 16), [1] + [0] * 500
    for a in parts:
        for k in range(a, len(counts)):
            counts[k] += counts[k - a]
    E = ehrhart_quasipolynomial(knapsack_polytope(parts))
    assert [E(k) for k in range(0, 501, 7)] == counts[::7]
    truncated = top_ehrhart(knapsack_polytope(parts), 9)
    assert all(truncated[m] == E[m] for m in range(6, 15))


def test_a_knapsack_with_large_parts_needs_only_its_closed_sets():
    """Where no 19 of the parts share a factor, the top coefficients come from the pole at 1 alone."""
    parts = [prime(0), 2**64, *[10**6 + 7 * i for i in range(22)]]
    t = QQ[["t"]].gen()
    todd = prod(1 / ((1 - (-a * t).exp(8)) / t) for a in parts)
    expected = [todd[k] / factorial(23 - k) for k in range(6)]
    assert ehrhart_coefficients(knapsack_polytope(parts), 12345, 6) == expected
    E = top_ehrhart(knapsack_polytope(parts), 6)
    assert [E[23 - k] for k in range(6)] == expected


def test_hulls_that_meet_the_lattice_rarely():
    q = 10**20 + 39
    P = Polyhedron([(0, QQ(2) / q), (1, QQ(2) / q)])
    E, real = ehrhart_quasipolynomial(P), ehrhart_quasipolynomial(P, dilation="real")
    assert [E(k) for k in (0, 1, q - 1, q, 2 * q)] == [1, 0, 0, q + 1, 2 * q + 1]
    assert [real(k) for k in (1, QQ(q) / 2, QQ(q) / 3, q)] == [0, (q + 1) // 2, 0, q + 1]
    assert ehrhart_coefficients(P, 5) == [0, 0]


def test_real_dilations_at_an_algebraic_number():
    from sage.rings.qqbar import AA

    root = AA(2).sqrt()
    E = ehrhart_quasipolynomial([(0, 0), (5, 0), (0, 3)], dilation="real")
    assert E(root) == sum(3 * x + 5 * y <= 15 * root for x in range(9) for y in range(6))
