"""The local formula and the triangulation, on the polytopes that only they can do."""

from math import comb
from random import Random

import pytest
from random_inputs import only, random_points
from references import hull, normaliz_constituents

import sage_topehrhart as st
from sage_topehrhart._costs import Operations
from sage_topehrhart._kernel.placing import Placing

# isort: split
from sage.rings.rational_field import QQ


def constituents(E, period, dim):
    return [[E[m](r) for m in range(dim + 1)] for r in range(period)]


@pytest.mark.parametrize("workers", [None, 2])
@pytest.mark.parametrize("seed", range(8))
def test_the_triangulation_is_normaliz(seed, workers):
    rng = Random(seed)
    dim = rng.randint(4, 9)
    points = [
        [QQ(rng.randint(0, 1)) / q for _ in range(dim)] for q in rng.choices([1] * 5 + [2], k=2 * dim + 4)
    ]
    expected = normaliz_constituents(hull(points))
    E = st.ehrhart_quasipolynomial(points, algorithm="triangulation", workers=workers)
    assert constituents(E, len(expected), len(expected[0]) - 1) == expected


def test_workers_share_a_long_walk():
    rng = Random(0)
    points = [[rng.randint(0, 1) for _ in range(12)] for _ in range(32)]
    with only("ByTriangulation"):
        E = st.ehrhart_quasipolynomial(points, workers=2)
    assert E(1) == len(set(map(tuple, points))) and st.ehrhart_quasipolynomial(points) == E


def test_a_simplex_of_small_volume_in_dimension_40_is_not_refused():
    """Its parallelepiped has one point for each k below the volume."""
    dim, volume, rng = 40, 1009, Random(0)
    last = [rng.randrange(volume) for _ in range(dim - 1)]
    points = [[int(i == j) for j in range(dim)] for i in range(-1, dim - 1)] + [[*last, volume]]
    heights = [-((-k - sum(-k * a % volume for a in last)) // volume) for k in range(volume)]
    E = st.ehrhart_quasipolynomial(points)
    assert all(E(n) == sum(comb(n + dim - h, dim) for h in heights) for n in range(dim + 1))


@pytest.mark.parametrize("route", ["ByTriangulation", "ByNormalizVolume", "ByLocalFormula"])
@pytest.mark.parametrize("size", [3, 2**20, 2**40, 10**30])
def test_volumes_with_numbers_of_every_size(route, size):
    points = random_points(Random(size), 4, size, [1, 1, 3], 8)
    with only(route, "OverFaces"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "sage_topehrhart._routes.faces.over_faces.OverFaces.operations", lambda _: Operations(second=1e4)
        )
        assert st.top_ehrhart(points, 1)[4] == hull(points).volume(engine="internal")


def test_the_top_terms_of_a_hull_add_up_over_a_cut():
    """A bipyramid of dimension 16 is two simplices with a common facet."""
    dim, rng = 16, Random(1)
    base = [[*x, 0] for x in random_points(rng, dim - 1, 50, [1], 0)]
    base = [[dim * x for x in point] for point in base]
    centre = [QQ(sum(column)) / dim for column in zip(*base, strict=True)]
    shift = [rng.randint(-9, 9) for _ in range(dim - 1)] + [7]
    above, below = ([c + k * s for c, s in zip(centre, shift, strict=True)] for k in (1, -2))
    halves = [st.top_ehrhart([*base, apex], 3, algorithm="faces") for apex in (above, below)]
    expected = halves[0] + halves[1] - st.top_ehrhart(base, 2, algorithm="faces")
    assert st.top_ehrhart([*base, above, below], 3, algorithm="local", workers=2) == expected


def test_a_route_that_does_not_apply_says_why():
    triangle = [(0, 0), (1, 0), (0, 1)]
    with pytest.raises(ValueError, match="takes no weight"):
        st.top_ehrhart(triangle, weight=st.LinearFormPower([1, 1], 1), algorithm="triangulation")
    with pytest.raises(ValueError, match="integer dilations only"):
        st.top_ehrhart(triangle, dilation="real", algorithm="triangulation")


@pytest.mark.parametrize("counts_points", [False, True])
def test_a_sample_of_a_triangulation_is_exact_if_it_is_wide_enough(counts_points):
    """The placing triangulation of a convex 40-gon has 38 triangles, and that of the 5-cube at most 120."""
    cube = [(1, *[i >> k & 1 for k in range(5)]) for i in range(32)]
    polygon = [(1, x, x * x) for x in range(40)]
    for points, most in ((cube, 120), (polygon, 38)):
        walk = Placing(points, counts_points and points is cube)
        narrow, (work, is_exact) = walk.sample(1), walk.sample(most)
        assert walk.advance(1e12) and walk.simplices <= most
        assert is_exact and work == pytest.approx(walk.work, rel=0.5) and narrow[0] > 0
