"""Generating functions of polytopes, and of cones that are not simplicial."""

import pickle
from itertools import product
from math import factorial
from random import Random

import pytest
from random_inputs import random_points
from references import hull

from sage_topehrhart import (
    GeneratingFunctionSum,
    cone_generating_function,
    cone_integral,
    inequality_polytope,
)

# isort: split
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

PYRAMID = [(0, 0, 1), (1, 0, 1), (0, 1, 1), (1, 1, 1)]


@pytest.mark.parametrize("seed", range(10))
def test_a_polytope_sums_and_integrates_powers_of_a_form(seed):
    dim = 2 + seed % 2
    P = hull(random_points(Random(seed), dim, 2, [1, 1, 2], 2))
    S, I = cone_generating_function(P), cone_integral(P)
    xi = [QQ(3), QQ(-1), QQ(7)][:dim]
    values = [sum(a * b for a, b in zip(xi, x, strict=True)) for x in P.integral_points()]
    series = S.series(xi, 3)
    for m in range(3):
        assert S.homogeneous_component(m)(*xi) == series[m][0] == QQ(sum(v**m for v in values)) / factorial(m)
    assert (S.homogeneous_component(-1), I.homogeneous_component(0)) == (0, P.volume())
    assert S.homogeneous_component(2).denominator() == 1
    assert pickle.loads(pickle.dumps(S)) == S != I


def test_the_cone_over_a_square():
    """Its points at height k are those of the square of side k."""
    S = cone_generating_function(PYRAMID)
    x, y, t = (SR(z).log() for z in (2, 3, QQ(1) / 7))
    value = SR(S.at_vertex([0, 0, 0])).subs(xi0=x, xi1=y, xi2=t).n(100)
    expected = (
        sum(
            (-1) ** (i + j) * QQ(2**i * 3**j) / (1 - QQ(2**i * 3**j) / 7)
            for i, j in product([0, 1], repeat=2)
        )
        / 2
    )
    assert abs(value - expected) < 1e-20
    assert isinstance(S, GeneratingFunctionSum) and cone_generating_function([*PYRAMID[::-1], (1, 1, 2)]) == S
    assert S.series([1, 2, 5], 0)[-3][0] == cone_integral(PYRAMID, [0, 0, 0]).homogeneous_component(-3)(
        1, 2, 5
    )
    assert len(S.fractional_parts()) == 4 and len(S.terms()) == 2
    wider = cone_generating_function([(2 * x, y, t) for x, y, t in PYRAMID])
    assert len({S, wider, cone_integral(PYRAMID), cone_generating_function(PYRAMID)}) == 3


def test_a_simplicial_cone_in_disguise_and_bad_cones():
    expected = cone_generating_function([(1, 0), (1, 3)], (0, 0))
    assert cone_generating_function([(1, 0), (1, 1), (1, 3)], (0, 0)) == expected
    assert cone_generating_function(Polyhedron(rays=[(1, 0), (1, 3)])) == expected
    for ask, message in [
        (lambda: cone_integral([(1, 0), (-1, 0), (0, 1)]), "contains a line"),
        (lambda: cone_integral([(1, 0), (-1, 1), (0, -1)]), "contains a line"),
        (lambda: cone_integral([(1, 0), (2, 0), (3, 0)]), "full-dimensional"),
        (lambda: cone_integral(hull([(0, 0), (1, 1)])), "full-dimensional"),
        (lambda: cone_integral(hull([[0], [1]]), [0]), "vertices of its own"),
        (cone_integral(hull([[0], [1]])).terms, "several vertices"),
    ]:
        with pytest.raises(ValueError, match=message):
            ask()


def test_a_polytope_by_its_definition():
    rows = [[0, 1, 0], [0, 0, 1], [2, -1, -1]]
    assert cone_generating_function(inequality_polytope(rows)).homogeneous_component(0) == 6
    with pytest.raises(ValueError, match="must be closed"):
        cone_generating_function(inequality_polytope(rows[1:], strict=rows[:1]))
