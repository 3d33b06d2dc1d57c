"""Each fast routine of the engine beside its plain definition."""

from fractions import Fraction
from itertools import combinations, product
from math import comb, factorial, gcd, prod
from random import Random

import pytest
from gmpy2 import mpq
from sage.arith.misc import bernoulli
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_topehrhart._engine.decomposition import Frame, add_to_kernel, unimodular_pieces
from sage_topehrhart._engine.dedekind import lattice_coefficient, mixed_coefficient
from sage_topehrhart._engine.dilation import Dilation
from sage_topehrhart._engine.lattices import determinant, facet_lattice, triangular_basis
from sage_topehrhart._engine.modular import Moduli, prime
from sage_topehrhart._engine.patching import Patching, choose_patching
from sage_topehrhart._engine.sites import Site, made_generic
from sage_topehrhart._engine.transverse import apply_to_cone
from sage_topehrhart._geometry.linear import dual_basis
from sage_topehrhart._kernel import SingularForm
from sage_topehrhart._kernel.cone_sum import WORD_LIMIT, ConeSum
from sage_topehrhart._kernel.reduction import short_vector


def random_basis(rng, size, bound):
    while True:
        rows = [tuple(rng.randint(-bound, bound) for _ in range(size)) for _ in range(size)]
        if matrix(ZZ, rows).det() and all(gcd(*row) == 1 for row in rows):
            return rows


def random_lattice(rng, size):
    axes = [rng.choice([2, 3, 4, 6]) for _ in range(size)]
    return triangular_basis(
        [[rng.randrange(12) for _ in range(size)] for _ in range(rng.randint(1, 2))], axes
    ), axes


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
    sites = [Site(z, {degree: {(0, ()): mpq(1)}})]
    for dilation, n in (Dilation(mpq(1)), 1), (Dilation(), 7), (Dilation(None, True), mpq(7, 3)):
        t = [Fraction(int(n.numerator) * x, int(n.denominator) * q) for x in offsets]
        got = step_value(apply_to_cone(basis, offsets, q, dilation, sites), n)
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


def kernel_series(frame, dual, apex, q, form, order, exact_first):
    primes = [prime(0), prime(1)]
    total = ConeSum(primes, len(form), order, 1)
    total.start(1, 1)
    cone = frame.piece(dual, 1, apex, [form])
    for piece in unimodular_pieces(cone) if exact_first else [cone]:
        add_to_kernel(total, primes, piece, q, False)
    total.finish()
    return [total.coefficients(0, j) for j in range(order + 1)]


@pytest.mark.parametrize(
    ("size", "bits"), [(2, 3), (2, 15), (2, 29), (2, 30), (2, 32), (2, 64), (3, 2), (3, 5), (4, 2)]
)
def test_both_sides_in_words_and_in_exact_integers_agree(size, bits):
    rng = Random(bits)
    for q in (1, 6, 2**28 + 3, 2**59 - 1, 2**127 - 1):
        frame = Frame.from_normals(random_basis(rng, size, 2**bits))
        apex, form = [rng.randrange(q) for _ in range(size)], [rng.getrandbits(80) for _ in range(size)]
        series = [kernel_series(frame, dual, apex, q, form, 4, exact) for dual in (0, 1) for exact in (0, 1)]
        assert all(other == series[0] for other in series)


def test_the_kernel_reports_poles_and_overflow():
    total = ConeSum([prime(0)], 2, 2, 1)
    total.start(1, 1)
    with pytest.raises(SingularForm):
        total.add(False, 1, 1, [[1, 0], [0, 1]], [0, 0], 1, [[0, 5]])
    with pytest.raises(OverflowError):
        total.add(False, 1, 2**30, [[1, 3], [0, 2**30]], [0, 0], 2**29, [[1, 5]])


@pytest.mark.parametrize("size", [2, 3, 6])
def test_short_vectors_of_skewed_lattices_at_the_word_limit(size):
    rng = Random(size)
    for index in (2, 3, 2**31 - 1, 2**53 + 1, WORD_LIMIT - 1):
        for row in (
            [1] * size,
            [1, *[index - 1] * (size - 1)],
            [1, *[rng.randrange(index) for _ in range(size - 1)]],
        ):
            rows = [row] + [[index * (i == j) for j in range(size)] for i in range(1, size)]
            basis, best = short_vector(rows, index)
            lattice = matrix(ZZ, rows).row_module()
            assert matrix(ZZ, basis).row_module() == lattice
            assert lattice.ambient_module()(best) in lattice
            assert max(best) > 0
            assert 2 * max(map(abs, best)) <= index
            assert max(map(abs, best)) <= 2**size * index ** (1 - 1 / size)


@pytest.mark.parametrize("bits", [1, 10, 19, 20, 28, 31, 55, 63, 127])
def test_dual_bases_across_the_word_limit(bits):
    rng = Random(bits)
    for size in (1, 2, 3, 5):
        rows = random_basis(rng, size, 2**bits) if size > 1 else [(-1,)]
        adjugate, index = dual_basis(rows)
        assert index == abs(matrix(ZZ, rows).det())
        assert matrix(ZZ, rows) * matrix(ZZ, adjugate).transpose() == index


def test_faces_of_a_lattice():
    rng = Random(1)
    for _ in range(30):
        basis, _ = random_lattice(rng, 4)
        lattice, i = matrix(ZZ, basis).row_module(), rng.randrange(4)
        plane = matrix.identity(ZZ, 4).delete_rows([i]).row_module()
        face = facet_lattice(basis, i)
        assert (
            matrix(ZZ, face).row_module()
            == lattice.intersection(plane).matrix().delete_columns([i]).row_module()
        )
        assert determinant(face) == matrix(ZZ, face).det()


def test_moduli_recover_both_ends_of_their_range_and_avoid_divisors():
    for bound in (1, 2**58, 2**59 - 1, 2**59, 2**118, 10**100, 2**20000):
        moduli = Moduli(bound, avoid=prime(0) * prime(2))
        assert all(Integer(p).is_prime(proof=True) and p > WORD_LIMIT for p in moduli.primes)
        assert not {prime(0), prime(2)} & set(moduli.primes)
        for x in (bound, -bound, 0):
            assert moduli.centred(moduli.combine([x % p for p in moduli.primes])) == x


@pytest.mark.parametrize("count", [1, 12])
def test_moving_sites_keeps_the_functional(count):
    rng = Random(count)
    sites = [
        Site(
            tuple(rng.randint(-2, 2) for _ in range(3)),
            {j: {(0, ()): mpq(rng.randint(1, 9), 7)} for j in (1, 3)},
        )
        for _ in range(count)
    ]

    def value(rule, exponents):
        return sum(
            w[sum(exponents)][0, ()] * prod(map(pow, z, exponents)) for z, w in rule if sum(exponents) in w
        )

    moved = made_generic(sites, 0, 100)
    for exponents in [a for a in product(range(4), repeat=3) if sum(a) in (1, 3)]:
        assert value(moved, exponents) == value(sites, exponents)


def test_patchings_count_each_support_once():
    rng = Random(2)
    closed = 0
    for _ in range(40):
        size, order, index = rng.randint(3, 7), rng.randint(1, 8), rng.choice([2, 6, 12, 30])
        last = (*[rng.choice([0, 1, 2, 3, 6, 15]) for _ in range(size - 2)], 1, index)
        normals = [tuple(int(i == j) for j in range(size)) for i in range(size - 1)] + [last]
        supports = {
            frozenset([i for i, a in enumerate(last[:-1]) if k * a % index] + [size - 1] * (k > 0))
            for k in range(index)
        }
        chosen = choose_patching(Frame.from_normals(normals), order)
        closed += chosen.closed is not None
        every = [frozenset(K) for k in range(size + 1) for K in combinations(range(size), k)]
        for patching, sets in (chosen, supports), (Patching(size, order), every):
            for j in range(order + 1):
                for J in [J for J in sets if len(J) <= j]:
                    assert sum(c.get(j, 0) for K, c in patching if set(K) >= J) == 1
    assert closed > 20
