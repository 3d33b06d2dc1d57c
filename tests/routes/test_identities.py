"""Seeded property tests: enumeration, and the identities that every Ehrhart function satisfies."""

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from references import enumerate_sum, hull, polynomial_ring
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_topehrhart import ehrhart_coefficients, ehrhart_quasipolynomial, top_ehrhart

coordinates = st.builds(lambda a, q: QQ(a) / q, st.integers(-3, 3), st.sampled_from([1, 1, 2, 3]))
dimensions = st.integers(1, 3)
few = settings(max_examples=25)


def points(dim, least, most):
    return st.lists(
        st.lists(coordinates, min_size=dim, max_size=dim), min_size=least, max_size=most, unique_by=tuple
    )


def boxes(dim):
    return points(dim, 2, 2).map(
        lambda ends: [[ends[i >> j & 1][j] for j in range(dim)] for i in range(2**dim)]
    )


def polytopes(dim):
    return st.one_of(points(dim, dim + 1, dim + 1), boxes(dim), points(dim, 1, dim + 3)).map(hull)


def weights(dim):
    exponents = st.tuples(*[st.integers(0, 2)] * dim).filter(lambda a: sum(a) <= 3)
    return st.dictionaries(exponents, coordinates, min_size=1, max_size=3).map(polynomial_ring(dim))


weighted = dimensions.flatmap(lambda dim: st.tuples(polytopes(dim), weights(dim)))


@settings(max_examples=60)
@given(weighted)
def test_enumeration(pair):
    P, h = pair
    E = ehrhart_quasipolynomial(P, weight=h)
    assert [E(n) for n in range(4)] == [enumerate_sum(P, n, h) for n in range(4)]


@few
@given(st.integers(1, 2).flatmap(lambda dim: st.tuples(polytopes(dim), weights(dim))), st.booleans())
def test_enumeration_at_rational_dilations(pair, interior):
    P, h = pair
    E = ehrhart_quasipolynomial(P, weight=h, dilation="real", interior=interior)
    for n in (QQ(1) / 2, QQ(7) / 5, 2, QQ(8) / 3):
        assert E(n) == enumerate_sum(P, n, h, interior)


@few
@given(weighted)
def test_reciprocity(pair):
    P, h = pair
    E = ehrhart_quasipolynomial(P, weight=h(*[-x for x in h.parent().gens()]))
    inside = ehrhart_quasipolynomial(P, weight=h, interior=True)
    for n in (1, 2, 3):
        assert (-1) ** P.dim() * E(-n) == enumerate_sum(P, n, h, interior=True) == inside(n)


@few
@given(weighted, st.lists(st.tuples(st.integers(0, 3), st.integers(1, 3), st.integers(-50, 50)), max_size=5))
def test_unimodular_maps_and_embeddings(pair, shears):
    P, h = pair
    size = P.ambient_dim() + 1
    A = matrix.identity(ZZ, size)
    for i, j, factor in shears:
        if j % size:
            A.add_multiple_of_row(i % size, (i + j) % size, factor)
    image = hull([A * vector([*x, 0]) for x in P.vertices_list()])
    ring = polynomial_ring(size)
    moved = ring(h(*list(A.inverse().change_ring(ring) * vector(ring.gens()))[:-1]))
    assert ehrhart_quasipolynomial(image, weight=moved) == ehrhart_quasipolynomial(P, weight=h)


@few
@given(st.integers(1, 2).flatmap(polytopes), st.integers(1, 2).flatmap(polytopes))
def test_products(P, Q):
    assert ehrhart_quasipolynomial(P * Q) == ehrhart_quasipolynomial(P) * ehrhart_quasipolynomial(Q)


@few
@given(weighted, st.lists(st.integers(-2, 2), min_size=4, max_size=4), st.integers(0, 10**6))
def test_cutting_by_a_hyperplane(pair, row, n):
    P, h = pair
    row = row[: P.ambient_dim() + 1]
    assume(any(row[1:]))
    sides = [{"ieqs": [row]}, {"ieqs": [[-x for x in row]]}, {"eqns": [row]}]

    def count(Q):
        return sum(c * n**m for m, c in enumerate(reversed(ehrhart_coefficients(Q, n, None, weight=h))))

    left, right, wall = [count(P & Polyhedron(**side, base_ring=QQ)) for side in sides]
    assert left + right - wall == count(P)


@few
@given(weighted, st.integers(1, 5))
def test_a_truncated_result_is_the_top_of_the_complete_one(pair, terms):
    P, h = pair
    complete, truncated = ehrhart_quasipolynomial(P, weight=h), top_ehrhart(P, terms, weight=h)
    top = P.dim() + max(h.degree(), 0)
    assert all(truncated[m] == complete[m] for m in range(max(0, top - terms + 1), top + 1))
    assert truncated.is_complete() == (terms > top or h == 0)
