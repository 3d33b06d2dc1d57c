"""The numbers alpha of Berline and Vergne."""

from itertools import permutations
from random import Random

import pytest
from random_inputs import random_points, random_polytope
from references import hull, normaliz_constituents, relative_volume

import sage_topehrhart as st

# isort: split
from sage.geometry.cone import Cone
from sage.geometry.lattice_polytope import LatticePolytope
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.toric_lattice import ToricLattice
from sage.rings.rational_field import QQ

alpha = st.berline_vergne_alpha


def lattice_polytope(rng):
    dim = rng.randint(2, 5)
    points = random_points(rng, dim, 2 if dim < 4 else 1, [1], rng.randint(-1, 2))
    return hull([[*x, 2 * x[0] + 3 * x[1]] for x in points] if rng.random() < 0.3 else points)


@pytest.mark.parametrize("seed", range(20))
def test_mcmullens_sum_gives_each_coefficient(seed):
    P = lattice_polytope(Random(seed))
    sums = [sum(alpha(F) * relative_volume(F) for F in P.faces(k)) for k in range(P.dim() + 1)]
    assert [sums] == normaliz_constituents(P)


@pytest.mark.parametrize("seed", range(20))
def test_the_sum_for_a_rational_polytope(seed):
    P = random_polytope(Random(seed), (1, 2, 2, 3))
    constituents = normaliz_constituents(P)
    for k in range(P.dim() + 1):
        total = sum(alpha(F) * relative_volume(F) for F in P.faces(k))
        for n, row in list(enumerate(constituents))[:12]:
            assert (total if total in QQ else total(n)) == [*row, *[0] * 4][k]


@pytest.mark.parametrize("seed", range(10))
def test_signed_permutations_change_nothing(seed):
    rng = Random(seed)
    P = lattice_polytope(rng)
    moves = [(i, rng.choice([1, -1])) for i in rng.sample(range(P.ambient_dim()), P.ambient_dim())]

    def moved(vertices):
        return frozenset(tuple(sign * x[i] for i, sign in moves) for x in vertices)

    image = {frozenset(map(tuple, F.vertices())): F for F in hull(moved(P.vertices())).face_generator()}
    faces = [F for F in P.face_generator() if F.dim() >= 0]
    assert [alpha(F) for F in faces] == [alpha(image[moved(F.vertices())]) for F in faces]


def test_the_vertices_of_a_permutohedron_share_the_constant_term_equally():
    assert {alpha(F) for F in hull(list(permutations(range(5)))).faces(0)} == {QQ(1) / 120}


def test_cones_and_lattice_polytopes_agree_with_polyhedra():
    points = [(0, 0, 0), (2, 1, 0), (0, 3, 1), (1, 0, 2), (2, 2, -1)]
    expected = {tuple(F.vertices()[0]): alpha(F) for F in hull(points).faces(0)}
    assert {tuple(F.vertex(0)): alpha(F) for F in LatticePolytope(points).faces(dim=0)} == expected
    assert alpha(Cone(points[1:])) == expected[0, 0, 0]
    assert [alpha(Cone(rays)) for rays in ([(2, 3, 5)], [(1, 0), (-1, 0), (0, 1)])] == [QQ(1) / 2, 0]
    assert alpha(hull(points)) == 1


def test_bad_faces():
    with pytest.raises(ValueError, match="empty"):
        alpha(hull([[0], [1]]).faces(-1)[0])
    with pytest.raises(TypeError, match="must be a face"):
        alpha([(0, 0), (1, 0)])
    with pytest.raises(ValueError, match="bounded"):
        alpha(Polyhedron(rays=[(1, 0), (0, 1)]).faces(0)[0])


def test_a_cone_in_a_sublattice():
    """In the root lattice A_2, the vertices of a regular polygon share the constant term 1 equally."""
    roots = ToricLattice(3).submodule([(1, -1, 0), (0, 1, -1)])
    assert alpha(Cone([(1, -1, 0), (1, 0, -1)], lattice=roots)) == QQ(1) / 3  # a vertex of a regular triangle
    assert alpha(Cone([(1, -1, 0), (0, 1, -1)], lattice=roots)) == QQ(1) / 6  # of a regular hexagon
    points = [(1, -1, 0), (0, 0, 0), (1, 1, -2)]
    assert st.top_ehrhart(LatticePolytope(points, lattice=roots)) == st.top_ehrhart(points)
    with pytest.raises(ValueError, match="all the integer points of its span"):
        alpha(Cone([(1, 0), (1, 2)], lattice=ToricLattice(2).submodule([(1, 0), (0, 2)])))
