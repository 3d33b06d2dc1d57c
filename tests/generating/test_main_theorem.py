"""The step-by-step route against enumeration and the paper's examples."""

import random
from collections import Counter
from itertools import product
from math import prod

import pytest
from gmpy2 import mpq

from sage_topehrhart import LinearFormPower
from sage_topehrhart._generating.theorem import coefficients
from sage_topehrhart._inputs import as_polytope
from sage_topehrhart._numbers import dot
from sage_topehrhart._weights import read_weight

# isort: split
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ


def compute(P, h=None, order=None, *, n=None, real=False, refine=False, tick=lambda _: None, share=(0, 1)):
    polytope, weight = as_polytope(P).chart(real), read_weight(h, P.ambient_dim(), None)
    assert polytope.lattice.step is None
    order = polytope.dim + weight.degree if order is None else order
    n = None if n is None else mpq(n)
    return coefficients(polytope, weight, order, n=n, real=real, refine=refine, tick=tick, share=share)


def at(result, n):
    n = mpq(n)
    return {
        m: sum(c * prod((a * n + b) / q % 1 for a, b, q in monomial) for monomial, c in steps.items())
        for m, steps in result.items()
    }


def total(result, n):
    return QQ(sum(c * mpq(n) ** m for m, c in at(result, n).items()))


def by_enumeration(P, h, n, interior=False):
    Q = n * P
    box = [range(QQ(min(c)).ceil(), QQ(max(c)).floor() + 1) for c in zip(*Q.vertices_list(), strict=True)]
    inequalities, equations = Q.inequalities_list(), Q.equations_list()

    def inside(x):
        slacks = [dot(row, (1, *x)) for row in inequalities]
        return all(s > 0 if interior else s >= 0 for s in slacks) and not any(
            dot(row, (1, *x)) for row in equations
        )

    return sum(h(*x) for x in product(*box) if inside(x))


def random_case(case):
    rng, d = random.Random(case), 1 + case % 3
    while True:
        count = d + rng.randint(1, 2)
        P = Polyhedron([[QQ(rng.randint(-2, 2)) / rng.randint(1, 2) for _ in range(d)] for _ in range(count)])
        if P.dim() == d:
            break
    x = PolynomialRing(QQ, d, "x").gens()
    return P, rng.randint(-3, 3) + QQ(rng.randint(1, 5)) / 2 * prod(rng.choices(x, k=rng.randint(1, 2)))


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize("case", range(8))
def test_against_enumeration(case, refine):
    P, h = random_case(case)
    result = compute(P, h, refine=refine)
    reflected = h(*[-x for x in h.parent().gens()])
    for n in range(4):
        assert total(result, n) == by_enumeration(P, h, n)
    assert total(result, -2) == (-1) ** P.dim() * by_enumeration(P, reflected, 2, interior=True)
    for order in range(case % 2, P.dim() + h.degree(), 2):
        top = compute(P, h, order, refine=refine)
        assert len(top) == order + 1
        assert all(at(top, n).items() <= at(result, n).items() for n in range(4))


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize("case", range(20, 26))
def test_real_dilations_and_numbers(case, refine):
    P, h = random_case(case)
    result = compute(P, h, real=True, refine=refine)
    for n in QQ(1) / 3, QQ(3) / 2, QQ(2), QQ(17) / 7:
        assert total(result, n) == by_enumeration(P, h, n)
    n = -QQ(10**200 + 1) / 7
    assert compute(P, h, n=n, real=True, refine=refine) == {m: {(): c} for m, c in at(result, n).items()}


@pytest.mark.parametrize(
    "points",
    [
        [(1, 0, 0), (0, 1, 0), (0, 0, 1)],
        [(QQ(1) / 2, 0, 2), (0, QQ(1) / 3, 2), (1, 1, 2)],
        [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, QQ(1) / 2), (0, 0, -1)],
    ],
)
def test_flat_and_non_simple_polytopes_with_singular_forms(points):
    P = Polyhedron(points)
    h = LinearFormPower([1, 1, 1], 2) - LinearFormPower([0, 0, 1], 3) + 1
    result = compute(P, h)
    assert all(total(result, n) == by_enumeration(P, h, n) for n in range(4))


def test_five_simplex_of_the_paper():
    sizes = [QQ(1) / q for q in (2, 2, 2, 6, 6)]
    P = Polyhedron([[0] * 5] + [[size * (i == j) for j in range(5)] for i, size in enumerate(sizes)])
    plain, weighted = compute(P, None, 2), compute(P, LinearFormPower([1] * 5, 1), 2)
    for n in range(6):
        r = n % 2
        assert at(plain, n) == {
            5: mpq(1, 34560),
            4: mpq(5, 3456) - mpq(r, 6912),
            3: mpq(139, 5184) - mpq(5 * r, 864) + mpq(r * r, 3456),
        }
        assert at(weighted, n) == {
            6: mpq(11, 1244160),
            5: mpq(19, 41472) - mpq(11 * r, 207360),
            4: mpq(553, 62208) - mpq(95 * r, 41472) + mpq(11 * r * r, 82944),
        }


def test_a_large_power_is_not_expanded():
    # Faulhaber's formula for the sum of x^1000, times n + 1.
    square = Polyhedron(list(product((0, 1), repeat=2)))
    result = compute(square, LinearFormPower([1, 0], 1000), 2)
    assert at(result, 1) == {
        1002: mpq(1, 1001),
        1001: mpq(1, 1001) + mpq(1, 2),
        1000: mpq(1, 2) + mpq(1000, 12),
    }


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize("count", [2, 7])
def test_shares_add_up_and_report_their_progress(count, refine):
    P, h = random_case(2)
    added = Counter()
    for i in range(count):
        ticks = []
        for m, steps in compute(P, h, refine=refine, tick=ticks.append, share=(i, count)).items():
            added.update({(m, monomial): c for monomial, c in steps.items()})
        assert sum(ticks) == pytest.approx(1)
    whole = compute(P, h, refine=refine)
    assert {key: c for key, c in added.items() if c} == {
        (m, monomial): c for m, steps in whole.items() for monomial, c in steps.items()
    }


def test_refusal_comes_before_any_refinement():
    P = Polyhedron([(0, 0), (1, 0), (3**30, 10**15 + 37)])
    ticks = []
    with pytest.raises(ValueError, match=r'index \d+ .*algorithm="auto"'):
        compute(P, refine=True, tick=ticks.append)
    assert not ticks
    assert at(compute(P), 1)[2] == mpq(10**15 + 37, 2)
