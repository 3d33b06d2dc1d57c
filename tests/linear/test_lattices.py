"""Dual bases, kernels and sublattices, against Sage's modules."""

from random import Random

import pytest
from random_lattices import random_basis, random_lattice
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_topehrhart._linear.bases import dual_basis, kernel
from sage_topehrhart._linear.inverses import scaled_inverse
from sage_topehrhart._linear.sublattices import determinant, facet_lattice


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


@pytest.mark.parametrize("bits", [1, 70])
def test_kernels(bits):
    rng = Random(bits)
    for _ in range(30):
        rows = [tuple(rng.randint(-(2**bits), 2**bits) for _ in range(5)) for _ in range(rng.randint(1, 6))]
        assert matrix(ZZ, kernel(rows), ncols=5).row_module().saturation() == matrix(ZZ, rows).right_kernel()


@pytest.mark.parametrize("factors", [[1], [1, 1, 1, 6], [2], [2**70, 3], [2**60 - 93, 1, 1]])
def test_large_inverses_whatever_the_group(factors):
    """Rows with common factors make the quotient far from cyclic. One factor is the first prime in use."""
    rng = Random(len(factors))
    rows = [[x * factors[i % len(factors)] for x in row] for i, row in enumerate(random_basis(rng, 33, 50))]
    inverse, index = scaled_inverse(rows)
    assert index == abs(matrix(ZZ, rows).det())
    assert matrix(ZZ, rows) * matrix(ZZ, [list(map(int, row)) for row in inverse]) == index
