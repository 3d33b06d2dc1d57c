"""Each fast formula for the series of a cone beside its plain definition."""

from fractions import Fraction
from itertools import product
from math import comb, factorial, gcd, prod
from random import Random

import pytest
from gmpy2 import mpq
from random_lattices import random_lattice
from sage.arith.misc import bernoulli
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_topehrhart._cones.dedekind import lattice_coefficient, mixed_coefficient
from sage_topehrhart._cones.dilation import Dilation
from sage_topehrhart._cones.functionals import Evaluation, made_generic
from sage_topehrhart._cones.transverse import apply_to_cone
from sage_topehrhart._kernel.modular import prime


def plain_phi(basis, axes, t, z, degree):
    """A coefficient of Phi(x z): the mean over a box of a product of Bernoulli series."""
    lattice = matrix(ZZ, basis).row_module()
    ranges = [range(-(-x // 1), -(-x // 1) + e) for x, e in zip(t, axes, strict=True)]
    points = [y for y in product(*ranges) if lattice.ambient_module()(y) in lattice]
    total = Fraction(0)
    for y in points:
        series = [Fraction(1)] + [Fraction(0)] * degree
        for yi, ti, e, zi in zip(y, t, axes, z, strict=True):
            x = (yi - ti) / e
            factor = [
                sum(comb(a, b) * Fraction(str(bernoulli(b))) * x ** (a - b) for b in range(a + 1))
                * (e * zi) ** a
                / factorial(a)
                for a in range(degree + 1)
            ]
            series = [sum(series[b] * factor[a - b] for b in range(a + 1)) for a in range(degree + 1)]
        total += series[degree]
    return total / len(points)


def step_value(terms, n):
    return sum(
        c * prod((a * n + b) / mpq(q) % 1 for a, b, q in monomial) for (_, monomial), c in terms.items()
    )


@pytest.mark.parametrize("seed", range(60))
def test_phi_by_every_formula_is_its_definition(seed):
    rng = Random(seed)
    size, degree = rng.randint(1, 4), rng.randint(0, 5)
    basis, axes = random_lattice(rng, size)
    q = rng.choice([1, 1, 2, 5, 10**30 + 57])
    offsets = [rng.randint(-9, 9) * rng.choice([0, 1]) * (seed % 3 > 0) for _ in range(size)]
    z = tuple(rng.randint(-2, 2) for _ in range(size))  # often on a pole of single pieces
    evaluations = [Evaluation(z, {degree: {(0, ()): mpq(1)}})]
    for dilation, n in (Dilation(mpq(1)), 1), (Dilation(), 7), (Dilation(None, True), mpq(7, 3)):
        t = [Fraction(int(n.numerator) * x, int(n.denominator) * q) for x in offsets]
        got = step_value(apply_to_cone(basis, offsets, q, dilation, evaluations), n)
        assert got == plain_phi(basis, axes, t, z, degree)


def test_dedekind_sums_are_their_definition():
    for g in range(1, 25):
        for p in [p for p in range(g) if gcd(p, g) == 1]:
            plain = sum((mpq(y, g) - mpq(1, 2)) * (mpq(p * y % g, g) - mpq(1, 2)) for y in range(g)) * g
            assert lattice_coefficient(p, g) == 12 * plain
            assert mixed_coefficient(p, g, (0, 0), 1, Dilation()) == {(): plain}


def test_continued_fractions_match_flint_on_huge_numbers():
    rng = Random(0)
    for _ in range(20):
        g = prime(0) * prime(1) * int(Integer(rng.getrandbits(300)).next_probable_prime())
        p = rng.randrange(1, g)
        assert 12 * mixed_coefficient(p, g, (0, 0), 1, Dilation())[()] == lattice_coefficient(p, g)


@pytest.mark.parametrize("count", [1, 12])
def test_moving_evaluations_keeps_the_functional(count):
    rng = Random(count)
    evaluations = [
        Evaluation(
            tuple(rng.randint(-2, 2) for _ in range(3)),
            {j: {(0, ()): mpq(rng.randint(1, 9), 7)} for j in (1, 3)},
        )
        for _ in range(count)
    ]

    def value(rule, exponents):
        return sum(
            w[sum(exponents)][0, ()] * prod(map(pow, z, exponents)) for z, w in rule if sum(exponents) in w
        )

    moved = made_generic(evaluations, 0, 100)
    for exponents in [a for a in product(range(4), repeat=3) if sum(a) in (1, 3)]:
        assert value(moved, exponents) == value(evaluations, exponents)
