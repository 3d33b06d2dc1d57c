"""Stapledon's equivariant H*."""

import pickle
import random
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import pytest
from differential_invariants import fixed_counts, normaliz_h_star, series_from, t
from references import hull

import sage_topehrhart as st
from sage_topehrhart._inputs.implicit import polytope_of
from sage_topehrhart._invariants import equivariant

# isort: split
from sage.combinat.permutation import Permutation
from sage.combinat.posets.posets import Poset
from sage.geometry.polyhedron.library import polytopes
from sage.groups.matrix_gps.finitely_generated import MatrixGroup
from sage.groups.perm_gps.permgroup import PermutationGroup
from sage.groups.perm_gps.permgroup_named import CyclicPermutationGroup, SymmetricGroup
from sage.libs.gap.libgap import libgap
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.randstate import current_randstate, set_random_seed
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

SQUARE = [(0, 0), (1, 0), (0, 1), (1, 1)]
SWAP = Permutation([2, 1])


def affine(g):
    return matrix.block_diagonal(matrix(ZZ, g.matrix()).transpose().dense_matrix(), matrix([[1]]))


@pytest.mark.parametrize(
    "make", [lambda: polytopes.hypersimplex(4, 2), lambda: polytopes.permutahedron(3), polytopes.cube]
)
def test_against_sage(make):
    P = make().change_ring(QQ, backend="normaliz")
    if not hasattr(P, "Hstar_function"):
        pytest.skip("this Sage has no Hstar_function")
    theirs = P.Hstar_function(output="complete")
    H = st.equivariant_h_star(P, P.restricted_automorphism_group(output="matrix"))
    ours = [m for _, m in H.decomposition()]
    for x in 2, 3, 100:
        assert sorted(m(x) for m in ours) == sorted(QQ(QQbar(m(x))) for m in theirs["Hstar_as_lin_comb"])
    assert H.is_effective() == theirs["is_effective"]


@pytest.mark.parametrize("make", [lambda: st.hypersimplex(2, 4), lambda: hull(permutations([0, 0, 1, 2]))])
def test_each_class_against_its_fixed_points(make):
    H = st.equivariant_h_star(P := make(), SymmetricGroup(4))
    Q = P.polyhedron() if isinstance(P, st.ImplicitPolytope) else P
    for g, value in H.values():
        assert series_from(value, Q, affine(g), 4) == fixed_counts(Q, affine(g), 4)
    assert H(H.group().one()) == normaliz_h_star(Q)


def test_a_series_that_is_no_polynomial():
    """A transposition fixes ``4 n^2 + 3 n + 1`` points for even n, and ``4 n^2 + 2 n`` for odd n."""
    G = SymmetricGroup(4)
    H = st.equivariant_h_star(P := polytopes.permutahedron(4), G)
    expected = [4 * n * n + (2 * n if n % 2 else 3 * n + 1) for n in range(12)]
    assert series_from(H(g := G((1, 2))), P, affine(g), 12) == expected
    assert not H.is_polynomial() and not H.is_effective() and H.characters(0) == []
    assert [chi(g) for chi in H.characters(6)] == [1, 4, 11, -2, 4, -4]
    with pytest.raises(ValueError, match="infinitely many"):
        H.characters()


def test_characters_that_are_not_rational():
    """The points of the parallelepiped of ``2 * simplex`` are the subsets of even size."""
    G = CyclicPermutationGroup(5)
    H = st.equivariant_h_star((2 * matrix.identity(5)).rows(), G)
    assert H(G.gen()) == 1 and H(G.one()) == 1 + 10 * t + 5 * t**2
    assert sorted(m(1) for _, m in H.decomposition()) == [3, 3, 3, 3, 4] and H.is_effective()
    assert r"\chi_{0}" in latex(H)


def test_the_large_hypersimplex_lists_no_vertex_and_counts_each_class_once(monkeypatch):
    calls, series = [], equivariant._series
    monkeypatch.setattr(equivariant, "_series", lambda *x: calls.append(x) or series(*x))
    G = SymmetricGroup(9)
    H = st.equivariant_h_star(P := st.hypersimplex(4, 9), G)
    assert not calls
    assert H(G((1, 2))) == H(G((4, 7))) and len(calls) == 1
    assert H.is_effective() and len(H.values()) == len(calls) == 30
    assert not polytope_of(P).is_listed
    # The linear coefficient is the action on the lattice points, less that on the span.
    assert H.characters()[1](G((1, 2))) == 35 + 21 - 7


def test_forms_of_a_group():
    M, G = matrix([[0, 1], [1, 0]]), SymmetricGroup(2)
    groups = [G, [SWAP], G.gens(), [M], MatrixGroup([M]), [M, SWAP], [affine(G.gen())], iter([SWAP])]
    for group in [*groups, PermutationGroup([[1, 0]], domain=[0, 1])]:
        H = st.equivariant_h_star(SQUARE, group)
        assert H(M) == H(M**2) == 1 + t and H.group().order() == 2 and len(H.values()) == 2
    assert [value for _, value in st.equivariant_h_star(SQUARE, []).values()] == [1 + t]
    assert st.equivariant_h_star([(1, 1)], G).is_effective()


def test_permutations_of_the_labels():
    for a, b, c in ("a", "b", "c"), (3, 1, 2):
        P = st.order_polytope(Poset(([a, b, c], [(a, b), (a, c)])))
        G = PermutationGroup([[(b, c)]], domain=[c, a, b])
        for group in G, G.gens():
            H = st.equivariant_h_star(P, group)
            assert [value for _, value in H.values()] == [1 + t, 1 + t]  # it fixes a unimodular triangle
            assert pickle.loads(pickle.dumps(H))(G.gen()) == 1 + t
            other = PermutationGroup([[(b, c)]], domain=[b, c, a])
            assert [chi(other.gen()) for chi in H.characters()] == [1, 1]
            assert sorted(QQ(chi(other.gen())) for chi, _ in H.decomposition()) == [-1, 1]


def test_permutations_of_some_labels():
    P = st.order_polytope(Poset(("abcd", ["ab", "ac"])))
    [some, whole] = [PermutationGroup([[("b", "c")]], domain=list(own)) for own in ("bc", "abcd")]
    assert st.equivariant_h_star(P, some)(some.gen()) == st.equivariant_h_star(P, whole)(whole.gen())
    antichain = st.order_polytope(Poset(([3, 2, 1], []), linear_extension=True))
    with pytest.warns(UserWarning, match=r"positions of the coordinates, which are \[3, 2, 1\]"):
        st.equivariant_h_star(antichain, PermutationGroup([(1, 2)]))


def test_the_lattice_symmetries_of_a_polyhedron():
    P = hull([(0, 0), (2, 0), (0, 1)])
    affine = P.restricted_automorphism_group(output="matrixlist")
    with pytest.raises(ValueError, match=r"those with g.denominator\(\) == 1"):
        st.equivariant_h_star(P, affine)
    assert st.equivariant_h_star(P, [g for g in affine if g.denominator() == 1]).group().order() == 2


def test_congruences_and_redundant_descriptions():
    rows = [(0, 1, 0), (0, 0, 1), (2, -1, 0), (2, 0, -1), (7, -1, -2)]
    P = st.inequality_polytope(ieqs=rows, congruences=[(1, 1, 2)])
    assert st.equivariant_h_star(P, [SWAP])(SWAP) == (1 + t) ** 2  # 2 n + 1 points, times (1 - t)(1 - t^2)
    assert st.equivariant_h_star([*SQUARE, (QQ(1) / 3, 0)], [SWAP])(SWAP) == 1 + t
    with pytest.raises(ValueError, match="not the lattice"):
        st.equivariant_h_star(st.inequality_polytope(ieqs=rows, congruences=[(1, 0, 2)]), [SWAP])


@pytest.mark.parametrize(
    ("P", "group", "message"),
    [
        (st.box_polytope([1, 2]), [SWAP], r"element \[2, 1\] does not keep P: it maps its vertex"),
        ([(0, 0), (1, 0)], [SWAP], "moves its affine hull"),
        (st.box_polytope([2, 2]), [matrix.diagonal([1, QQ(1) / 2])], "smaller"),
        ([(0, 0), (2, 0), (0, 1)], [matrix([[0, 2], [QQ(1) / 2, 0]])], "not the lattice"),
        ([(1, 0), (0, 1), (-1, -1)], [matrix([[0, 1], [-1, -1]])], "its transpose keeps P"),
        (SQUARE, SymmetricGroup(4), "the 2 coordinates"),
        (SQUARE, SWAP, r"pass \[g\]"),
        (SQUARE, [[2, 1]], "must be a Permutation"),
        (SQUARE, [matrix.identity(5)], "is 5 by 5"),
        (SQUARE, [2 * matrix.identity(3)], "last row"),
        (SQUARE, [matrix(2, 2)], "invertible"),
        (SQUARE, [matrix([[0.0, 1.0], [1.0, 0.0]])], "exact rational"),
    ],
)
def test_refused_groups(P, group, message):
    with pytest.raises((TypeError, ValueError), match=message):
        st.equivariant_h_star(P, group)


def test_refused_elements():
    H = st.equivariant_h_star(st.hypersimplex(1, 3), SymmetricGroup(2))
    for g in Permutation([1, 3, 2]), -matrix.identity(3):
        with pytest.raises(ValueError, match="not an element"):
            H(g)
    with pytest.raises(ValueError, match="no coordinate"):
        H(Permutation([4, 2, 3, 1]))
    with pytest.raises(ValueError, match="must be finite"):
        st.equivariant_h_star([(0, 0), (1, 0)], [matrix([[1, 1], [0, 1]])]).values()


def test_pickles_and_workers():
    G = SymmetricGroup(3)
    cube = st.equivariant_h_star(st.box_polytope([1] * 3), G, workers=2)
    stored = pickle.loads((Path(__file__).parent / "cube-format-1.pickle").read_bytes())
    for H in cube, pickle.loads(pickle.dumps(cube)), stored:
        assert [H(G(g)) for g in ((), (1, 2), (1, 2, 3))] == [1 + k * t + t**2 for k in (4, 2, 1)]
        assert H.is_effective()
    assert len({cube, pickle.loads(pickle.dumps(cube))}) == 1 and cube != st.equivariant_h_star(
        hull(SQUARE), []
    )
    with pytest.raises(ValueError, match="format 2"):
        st.EquivariantHStar._from_data(2, {})


def test_the_random_state_is_left_alone():
    def states():
        sage = current_randstate()
        gap = [str(libgap.State(libgap.eval(x))) for x in ("GlobalMersenneTwister", "GlobalRandomSource")]
        return (
            random.getstate(),
            gap,
            sage.python_random().random(),
            sage.c_random(),
            ZZ.random_element(10**9),
        )

    G, cube = PermutationGroup([[(1, 2, 3, 4, 5)], [(2, 3, 5, 4)]]), polytopes.cube()
    matrices = list(cube.restricted_automorphism_group(output="matrix").gens())
    set_random_seed(5)
    before = states()
    set_random_seed(5)
    for P, group in (st.hypersimplex(2, 5), G), (cube, matrices):
        H = st.equivariant_h_star(P, group)
        H.decomposition(), H.characters(3), st.local_h_star(P)
    assert states() == before


def test_a_generator_needs_no_gap():
    code = """
import sys, sage_topehrhart as st
from sage.matrix.constructor import matrix
before, g = "sage.libs.gap.libgap" in sys.modules, matrix([[-1]])
assert st.equivariant_h_star([[-1], [1]], [g])(g)(2) == 3
assert ("sage.libs.gap.libgap" in sys.modules) == before
"""
    subprocess.run([sys.executable, "-c", code], check=True)
