"""Sage's other ways to hold a polytope, multiples and volumes, and the advice that errors give."""

import pickle
from math import factorial

import ppl
import pytest
from references import enumerate_sum, hull, polynomial_ring
from sage.combinat.posets.posets import Poset
from sage.combinat.root_system.root_system import RootSystem
from sage.geometry.cone import Cone
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.geometry.polyhedron.ppl_lattice_polytope import LatticePolytope_PPL
from sage.graphs.digraph import DiGraph
from sage.graphs.graph_generators import graphs
from sage.matroids.constructor import Matroid
from sage.numerical.mip import MixedIntegerLinearProgram
from sage.rings.integer import Integer
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart._inputs.from_points import convex_hull, cut_hull

n = QQ["n"].gen()
HALF = QQ(1) / 2
WEDGE = hull([(0, 0, 0), (2, 0, HALF), (0, QQ(5) / 3, 0), (0, 0, 1), (1, 1, 1)])


def test_faces_and_their_relative_interiors():
    h = polynomial_ring(3).gen(0) + 1
    faces = [face for face in WEDGE.face_generator() if face.dim() >= 0]
    for face, row in zip(
        faces, st.sweep([face.as_polyhedron().relative_interior() for face in faces]), strict=True
    ):
        F = face.as_polyhedron()
        assert st.ehrhart_value(face, 6, weight=h) == enumerate_sum(F, 6, h)
        inner = enumerate_sum(F, 6, interior=True)
        assert st.ehrhart_value(F.relative_interior(), 6) == row.result(6) == inner
        assert st.ehrhart_value(row.polytope, 6, interior=row.options["interior"]) == inner
    with pytest.warns(UserWarning, match="P is empty"):
        assert st.ehrhart_value(WEDGE.faces(-1)[0], weight=h) == 0
    assert st.ehrhart_quasipolynomial(polytopes.cube().interior()).polynomial() == (2 * n - 1) ** 3


def test_faces_that_are_no_rational_polytopes():
    strip = Polyhedron([(0, 0), (0, 1)], rays=[(1, 0)])
    [edge] = [face for face in strip.faces(1) if face.is_compact()]
    assert st.ehrhart_value(edge, 4) == 5
    with pytest.raises(ValueError, match=r"has the ray \(1, 0\)"):
        st.ehrhart_value(next(face for face in strip.faces(1) if not face.is_compact()))
    with pytest.raises(TypeError, match="nothing is rounded"):
        st.ehrhart_value(Polyhedron([[0.0], [1.5]]).faces(0)[0])
    with pytest.raises(TypeError, match="P must be a Polyhedron"):
        st.ehrhart_value(Cone([(1, 0), (0, 1)]).relative_interior())


def test_polyhedra_of_ppl():
    assert st.ehrhart_value(LatticePolytope_PPL((1, 0, 0), (0, 1, 0), (-1, -1, 0)), 2) == 10
    x, segment = ppl.Variable(0), ppl.C_Polyhedron(1)
    segment.add_constraint(x >= 0)
    with pytest.raises(ValueError, match="must be bounded"):
        st.ehrhart_value(segment)
    segment.add_constraint(3 * x <= 2)
    assert st.ehrhart_value(segment, 5) == 4


def test_roots():
    """The root polytope of type A has the squares of the binomial coefficients for h* (Bacher et al.)."""
    system = RootSystem(["A", 3])
    for space in (system.ambient_space(), system.root_lattice()):
        assert st.ehrhart_quasipolynomial(space.roots()).h_star_vector() == (1, 9, 9, 1)
    pair = RootSystem(["A", 1]).ambient_space().roots()
    assert [row.result(1) for row in st.sweep([pair, ("A_1", pair), ((1, 2), pair)])] == [3] * 3
    assert st.ehrhart_value(system.ambient_space().rho().orbit()) == 38  # the forests on 4 labelled vertices
    with pytest.raises(TypeError, match="in one basis"):
        st.ehrhart_value([system.root_lattice().simple_root(1), system.weight_lattice().rho()])


def test_linear_programs():
    program = MixedIntegerLinearProgram(solver="PPL")
    x, y = program.new_variable(nonnegative=True), program.new_variable(integer=True)
    program.add_constraint(2 * x[0] + 3 * x[1] + y[0] <= QQ(13) / 2)
    with pytest.raises(ValueError, match="must be bounded"):
        st.ehrhart_value(program)
    program.add_constraint(y[0] - x[1], min=-1, max=HALF)
    program.add_constraint(y[1] == x[0] + 1)
    program.set_max(x[0], 2)
    P, h = program.polyhedron(), polynomial_ring(4).gen(2) ** 2
    assert st.ehrhart_value(program, 2, weight=h) == enumerate_sum(P, 2, h) > 0
    [row] = st.sweep([((1, 2), program)])
    assert row.result(2) == enumerate_sum(P, 2) and row.polytope.polyhedron() == P
    with pytest.raises(TypeError, match='solver="PPL"'):
        st.ehrhart_value(MixedIntegerLinearProgram(solver="GLPK"))


BASES = [
    st.hypersimplex(2, 3),
    st.chain_polytope(Poset({0: [1, 2]})),
    convex_hull([(HALF, 0), (1, QQ(1) / 3), (-1, 1)]),
    st.inequality_polytope([[0, 1, 0], [0, 0, 1]], [[-1, 2, 4]]),
]


@pytest.mark.parametrize("P", BASES)
@pytest.mark.parametrize("k", [2, Integer(3), -1, QQ(2) / 3, QQ(-3) / 2, 0])
def test_multiples(P, k):
    Q, h = k * P.polyhedron(), polynomial_ring(P.ambient_dim()).gen(0) + 2
    assert (k * P).polyhedron() == Q and k * P == P * k == pickle.loads(pickle.dumps(k * P))
    for interior in (False, True):
        E = st.ehrhart_quasipolynomial(k * P, weight=h, interior=interior)
        assert [E(m) for m in range(1, 5)] == [enumerate_sum(Q, m, h, interior) for m in range(1, 5)]
    assert st.ehrhart_value(k * P, 3) == st.sweep([k * P])[0].result(3) == enumerate_sum(Q, 3)
    assert st.ehrhart_quasipolynomial(k * P, dilation="real")(QQ(5) / 2) == enumerate_sum(Q, QQ(5) / 2)


def test_multiples_keep_open_facets_and_congruences():
    P = st.inequality_polytope([[1, -1]], strict=[[0, 1]], congruences=[[1, 2]])
    for k in (3, QQ(5) / 2, QQ(-5) / 2):
        E = st.ehrhart_quasipolynomial(k * P)
        assert [E(m) for m in range(1, 9)] == [(abs(QQ(k)) * m / 2).floor() for m in range(1, 9)]
    assert -P * -1 is P and (P / 2).strict_inequalities() == [[0, 1]]
    with pytest.raises(TypeError, match="nothing is rounded"):
        0.5 * P


def test_a_multiple_is_counted_as_its_family_is():
    """B_6 has 202,410 points in its second dilate."""
    assert st.ehrhart_quasipolynomial(2 * st.birkhoff_polytope(6))(1) == 202410


@pytest.mark.parametrize("P", [*BASES, 3 * BASES[0], BASES[2] / 2])
def test_volumes_are_those_of_sage(P):
    Q = Polyhedron(P.polyhedron().vertices_list(), backend="ppl")
    assert P.volume("ambient") == Q.volume() and P.volume("induced") == AA(Q.volume("induced"))
    assert P.volume("induced_lattice") == factorial(P.dim()) * P.volume("induced_rational")


def test_volumes_in_the_affine_hull():
    assert [st.hypersimplex(k, 6).volume("induced_lattice") for k in range(1, 6)] == [1, 26, 66, 26, 1]
    assert BASES[3].volume("induced_rational") == QQ(1) / 4  # the direction (2, -1) is primitive
    even = st.inequality_polytope([[1, -1, 0], [0, 0, 1]], strict=[[0, 1, -1]], congruences=[[1, 1, 2]])
    assert even.volume() == HALF and st.hypersimplex(3, 2).volume() == 0
    with pytest.warns(UserWarning, match="induced_lattice"):
        assert st.birkhoff_polytope(3).volume() == 0
    with pytest.raises(ValueError, match="measure must be one of"):
        even.volume("relative")


def test_a_hull_that_is_cut_by_rows():
    quadrant = [(0, 0)], [(1, 0), (1, 2)], []
    P = cut_hull(*quadrant, [[3, -1, 0]], [], [[0, 0, 1]], [])
    assert st.ehrhart_value(P) == 2 + 4 + 6 and st.ehrhart_value(pickle.loads(pickle.dumps(P))) == 12
    with pytest.raises(ValueError, match=r"has the ray \(1, 0\)"):
        cut_hull(*quadrant, [[3, 0, -1]], [], [], [])
    assert cut_hull(*quadrant, [], [], [[0, 0, -1]], []).dim() == -1


@pytest.mark.parametrize(
    "P",
    [
        graphs.CycleGraph(3),
        DiGraph([(0, 1), (1, 2)]),
        DiGraph([(0, 1), (1, 2), (2, 0)]),
        Poset({0: [1]}),
        Matroid(graphs.CycleGraph(3)),
    ],
)
def test_each_constructor_that_an_error_names_takes_the_object(P):
    with pytest.raises(TypeError, match="not a polytope: pass ") as raised:
        st.ehrhart_value(P)
    names = vars(st) | {"P": P, "Matroid": Matroid, "netflow": [1, 0, -1]}
    for advice in str(raised.value).partition(": pass ")[2].split(" or "):
        assert st.ehrhart_value(eval(advice, names)) > 0


def test_other_advice_works():
    graph = graphs.CompleteGraph(3)
    with pytest.raises(TypeError, match="undirected") as raised:
        st.flow_polytope(graph, [1, 0, -1])
    assert st.ehrhart_value(st.flow_polytope(eval(str(raised.value).partition("pass ")[2]), [1, 0, -1])) == 2
    cone = Polyhedron([(HALF, 0)], rays=[(1, 0), (1, 2)])
    with pytest.raises(TypeError, match="pass its rays and its vertex"):
        st.intermediate_generating_function(cone, [0])
    followed = st.intermediate_generating_function(cone.rays(), [0, 1], cone.vertices()[0])
    assert followed.expression() == st.cone_integral([(1, 0), (1, 2)], (HALF, 0)).expression()
    with pytest.raises(ValueError, match=r"use constituent\(r\)"):
        (E := st.ehrhart_quasipolynomial(polytopes.simplex(1), dilation="real")).polynomial()
    assert E.constituent(0) == n + 1
