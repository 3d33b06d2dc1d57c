"""Seeded bases and lattices, for the tests of the cones, the kernel and the linear algebra."""

from math import gcd

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_topehrhart._linear.sublattices import triangular_basis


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
