"""The guards around Normaliz."""

from random import Random

import pytest
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix

from sage_topehrhart._normaliz.calls import triangulate


@pytest.mark.parametrize("bits", [2, 15, 21, 31, 62, 130])
def test_a_triangulation_has_the_volume_of_its_polytope_at_every_size_of_numbers(bits):
    rng = Random(bits)
    points = [[rng.randint(-(2**bits), 2**bits) for _ in range(3)] for _ in range(8)]
    vectors, simplices = triangulate([(1, *point) for point in points])
    total = sum(abs(matrix([vectors[i] for i in simplex]).det()) for simplex in simplices)
    assert total == 6 * Polyhedron(points).volume()
