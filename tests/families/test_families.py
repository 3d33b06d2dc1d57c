"""The constructors of families."""

import random

import pytest
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.misc.persist import dumps, loads
from sage.misc.randstate import current_randstate
from sage.modules.free_module_element import vector

import sage_topehrhart as st


@pytest.mark.parametrize("parts", [[3], [2, 2], [4, 6], [3, 5, 7], range(1, 6)])
def test_a_knapsack_counts_representations(parts):
    ways = [1] + [0] * 60
    for part in parts:
        for n in range(part, len(ways)):
            ways[n] += ways[n - part]
    E = st.ehrhart_quasipolynomial(st.knapsack_polytope(vector(parts)))
    assert [E(n) for n in range(len(ways))] == ways


def test_a_reeve_tetrahedron_has_no_lattice_point_but_its_vertices():
    P = st.reeve_tetrahedron(13)
    assert sorted(map(tuple, P.integral_points())) == [(0, 0, 0), (0, 1, 0), (1, 0, 0), (1, 1, 13)]


@pytest.mark.parametrize("dim", range(5))
def test_random_simplices_are_full_dimensional_even_in_a_tiny_box(dim):
    for seed in range(10):
        P = st.random_simplex(dim, 1, seed=seed, max_denominator=1 + seed % 3)
        assert (P.dim(), P.ambient_dim(), P.n_vertices()) == (dim, dim, dim + 1)
        assert all(abs(x) <= 1 and x.denominator() <= 1 + seed % 3 for v in P.vertices() for x in v)


def test_random_simplices_depend_on_their_seed_alone():
    states = random.getstate(), current_randstate().python_random().getstate()
    assert st.random_simplex(4, seed=7) == st.random_simplex(4, seed=7) != st.random_simplex(4, seed=8)
    assert states == (random.getstate(), current_randstate().python_random().getstate())


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: st.knapsack_polytope([]), ValueError, "at least one"),
        (lambda: st.knapsack_polytope([1, 0]), ValueError, "each of the parts must be an integer >= 1"),
        (lambda: st.knapsack_polytope(5), TypeError, "parts must be a list"),
        (lambda: st.reeve_tetrahedron(1.5), TypeError, "r must be an integer"),
        (lambda: st.random_simplex(2, 0, seed=1), ValueError, "bound must be an integer >= 1"),
        (lambda: st.random_simplex(2, seed=None), TypeError, "seed must be an integer"),
    ],
)
def test_bad_family_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_random_simplex_is_the_polyhedron_that_sage_would_build():
    for seed in range(120):
        dim = 40 if seed < 2 else seed % 6
        P = st.random_simplex(dim, [1, 2, 99][seed % 3], seed=seed, max_denominator=1 + seed % 5)
        Q = Polyhedron(P.vertices_list()[::-1], base_ring=P.base_ring(), backend="ppl")
        assert (type(P), P.parent(), hash(P)) == (type(Q), Q.parent(), hash(Q))
        assert (P.vertices_list(), P.inequalities_list()) == (Q.vertices_list(), Q.inequalities_list())
        if dim < 6:
            assert (P.volume(), P.f_vector(), 2 * P, loads(dumps(P))) == (Q.volume(), Q.f_vector(), 2 * Q, Q)
            assert P.parent()(P, copy=True, mutable=True) == Q and not P.is_mutable()
