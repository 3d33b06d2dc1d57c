"""The decompositions into unimodular cones, point by point, and Normaliz's limits."""

import random
import time
from itertools import product

import pytest

from sage_topehrhart import cone_generating_function
from sage_topehrhart._generating.bareiss import dual_basis
from sage_topehrhart._generating.expansion import generic_form
from sage_topehrhart._generating.refinement import least_pieces, normaliz_refinement
from sage_topehrhart._generating.unimodular import closed_pieces, sides, signed_decomposition
from sage_topehrhart._linear.matrices import integer_matrix
from sage_topehrhart._numbers import dot


def random_rays(rng, d, size):
    while True:
        rays = [tuple(rng.randint(-size, size) for _ in range(d)) for _ in range(d)]
        if integer_matrix(rays).det():
            return rays


@pytest.mark.parametrize("subdivide", [signed_decomposition, normaliz_refinement])
@pytest.mark.parametrize("case", range(12))
def test_pieces_count_each_lattice_point_once(case, subdivide):
    """Turned towards one direction, which is exact modulo lines, the pieces add up as indicator functions."""
    rng, d = random.Random(case), 2 + case % 2
    both = sides(random_rays(rng, d, 9 if d == 2 else 3))
    normals = both[1].generators
    direction = [10**12 * sum(column) + 100**i for i, column in enumerate(zip(*normals, strict=True))]
    for side in both:
        pieces = list(closed_pieces(side, subdivide))
        for piece in pieces:
            assert integer_matrix(piece.rays) * integer_matrix(piece.duals).T == 1
            assert all(dot(direction, w) for w in piece.rays)
        turns = [[dot(direction, w) < 0 for w in piece.rays] for piece in pieces]
        for x in product(range(-3, 4), repeat=d):
            count = sum(
                piece.sign * (-1) ** sum(turned)
                for piece, turned in zip(pieces, turns, strict=True)
                if [dot(eta, x) < 0 for eta in piece.duals] == turned
            )
            assert count == all(dot(normal, x) >= 0 for normal in normals)


def test_pieces_grow_with_the_logarithm_of_the_index():
    rng = random.Random(0)
    for digits in (10, 40, 160):
        assert len(list(signed_decomposition(random_rays(rng, 2, 10**digits)))) < 8 * digits


@pytest.mark.parametrize(
    ("rays", "least"),
    [
        ([(1, 0), (1, 200)], 200),
        ([(1, 0, 0), (1, 1, 0), (1, 37, 200)], 200),
        ([(1, 0, 0), (0, 1, 0), (37, 163, 200)], 200),
    ],
)
def test_flat_cones_are_recognized(rays, least):
    assert least_pieces(sides(rays)[0]) == least <= len(list(normaliz_refinement(rays)))


@pytest.mark.parametrize(
    ("rays", "index"),
    [
        ([(1, 0), (3**20, 10**12)], 10**12),
        ([(1, 0, 0), (0, 1, 0), (1, 1, 10**6)], 10**6),
        ([(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (1234, 56789, 424243, 10**6 + 3)], 10**6 + 3),
    ],
)
def test_normaliz_refuses_at_once(rays, index):
    start = time.process_time()
    with pytest.raises(ValueError, match=f'index {index} .*algorithm="auto"'):
        cone_generating_function(rays, decomposition="normaliz")
    assert time.process_time() - start < 2


def test_generic_form_is_generic_small_and_independent_of_order():
    vectors = [w for w in product(range(-2, 3), repeat=4) if any(w)]
    form = generic_form(vectors, 4)
    assert all(dot(form, w) for w in vectors)
    assert max(form) <= len(vectors)
    random.Random(0).shuffle(vectors)
    assert generic_form(vectors, 4) == form


@pytest.mark.parametrize("size", [1, 10**30])
def test_dual_basis(size):
    rng = random.Random(size)
    for d in list(range(1, 7)) * 5:
        rays = random_rays(rng, d, size)
        duals, index = dual_basis(rays)
        assert index == abs(integer_matrix(rays).det())
        assert integer_matrix(rays) * integer_matrix(duals).T == index
