"""Products of forms stay unexpanded, and give what their expansion gives."""

import pickle
from itertools import combinations, permutations
from math import comb, factorial, prod
from random import Random

import pytest
from random_inputs import random_product
from references import enumerate_sum, hull, polynomial_ring

import sage_topehrhart as st
from sage_topehrhart import LinearFormPower

# isort: split
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

SQUARE = [(0, 0), (1, 0), (0, 1), (1, 1)]
x, y = polynomial_ring(2).gens()


def units(size):
    return [[int(i == j) for j in range(size)] for i in range(size)]


@pytest.mark.parametrize("algorithm", ["auto", "vertices", "faces", "local", "counting", "series"])
def test_forms_orthogonal_to_edges(algorithm):
    P = hull([(0, 0), (QQ(3) / 2, 0), (0, 1), (QQ(1) / 2, 1)])
    weight = LinearFormPower([1, 1], 2) * LinearFormPower([0, 1], 1, constant=-2) * (x**2 + y)
    weight += LinearFormPower([1, 0], 3, constant=1)
    E = st.ehrhart_quasipolynomial(P, weight=weight, algorithm=algorithm)
    h = (x + y) ** 2 * (y - 2) * (x**2 + y) + (x + 1) ** 3
    assert [E(n) for n in range(16)] == [enumerate_sum(P, n, h) for n in range(16)]


@pytest.mark.parametrize("seed", range(10))
def test_a_product_is_evaluated_pickled_and_stored(seed, tmp_path):
    weight, h = random_product(Random(seed), 2)
    assert weight(x, y) == h and pickle.loads(pickle.dumps(weight)) == weight
    st.sweep([SQUARE], weight=weight, store=tmp_path / "store").close()
    [row] = st.open_sweep(tmp_path / "store")
    assert row.result(5) == enumerate_sum(hull(SQUARE), 5, h)
    [again] = st.sweep([row.polytope], store=tmp_path / "store", **row.options)
    assert again.result == row.result


def test_terms_count_from_the_degree_of_the_expansion():
    weight = LinearFormPower([1, 1], 1) * LinearFormPower([1, -1], 1, constant=1) - x**2 + y**2
    assert st.top_ehrhart(SQUARE, 1, weight=weight) == st.top_ehrhart(SQUARE, 1, weight=x + y)
    for weight, h in [
        (
            LinearFormPower([1, 1], 3, constant=1) - LinearFormPower([1, 1], 3),
            (x + y + 1) ** 3 - (x + y) ** 3,
        ),
        (LinearFormPower([1, 0], 1) * x - x * x + 1, 1),
    ]:
        assert st.ehrhart_coefficients(SQUARE, 1, 2, weight=weight) == st.ehrhart_coefficients(
            SQUARE, 1, 2, weight=h
        )


def test_a_product_too_long_to_expand():
    """On the standard simplex, the sum of the coordinates is n."""
    size = 12
    weight = LinearFormPower([1] * size, 300) * LinearFormPower(units(size)[0], 1, constant=1)
    E = st.top_ehrhart(units(size), 3, weight=weight)
    n = QQ["n"].gen()
    expected = n**300 * prod(n + k for k in range(1, size + 1)) / factorial(size)
    assert [E[m] for m in range(310, 313)] == expected.list()[310:]
    u = [SR.var(f"u{i}") for i in range(size)]
    assert st.top_ehrhart(units(size), 3, weight=sum(u) ** 300 * (u[0] + 1), variables=u) == E


def test_the_product_of_the_coordinates():
    size = 20
    E = st.top_ehrhart(units(size), 3, weight=prod(polynomial_ring(size).gens()))
    n = QQ["n"].gen()
    expected = prod(n + size - 1 - k for k in range(2 * size - 1)) / factorial(2 * size - 1)
    assert [E[m] for m in range(37, 40)] == expected.list()[37:]


def test_weyls_dimension_formula():
    """By Littlewood's identity, the Schur functions of degree n add up to a coefficient of a product."""
    size = 4
    ieqs = [[0, *[(k == i) - (k == i + 1) for k in range(size)]] for i in range(size)]
    weyl = prod(
        LinearFormPower([(k == i) - (k == j) for k in range(size)], 1, constant=j - i) / (j - i)
        for i, j in combinations(range(size), 2)
    )
    E = st.ehrhart_quasipolynomial(st.inequality_polytope(ieqs, [[-1, *[1] * size]]), weight=weyl)
    for n in range(40):
        assert E(n) == sum(comb(k + 5, 5) * comb(n - 2 * k + 3, 3) for k in range(n // 2 + 1))


@pytest.mark.parametrize("algorithm", ["auto", "lift"])
def test_a_multinomial_weight_counts_the_points_before_merging(algorithm):
    """The first of three candidates beats or ties each other one."""
    rankings = list(permutations(range(3)))
    rows = [[0, *[1 if r.index(0) < r.index(j) else -1 for r in rankings]] for j in (1, 2)]
    whole = st.inequality_polytope(rows + [[0, *a] for a in units(6)], [[-1, *[1] * 6]])
    merged = st.inequality_polytope(
        [[0, 1, 1, -1, -1], [0, 1, -1, 1, -1]] + [[0, *a] for a in units(4)], [[-1, 1, 1, 1, 1]]
    )
    a, _, _, d = polynomial_ring(4).gens()
    E = st.ehrhart_quasipolynomial(merged, weight=(a + 1) * (d + 1), algorithm=algorithm)
    assert st.ehrhart_quasipolynomial(whole, algorithm="counting") == E


def test_the_lift_sees_a_long_run_in_a_polynomial_and_refuses_others():
    weight = prod(x + k for k in range(1, 7))
    assert st.ehrhart_value(SQUARE, 3, weight=weight, algorithm="lift") == enumerate_sum(
        hull(SQUARE), 3, weight
    )
    with pytest.raises(ValueError, match="not written as a product of runs"):
        st.top_ehrhart(SQUARE, weight=(x + 1) * (x + 3), algorithm="lift")
    with pytest.raises(ValueError, match="negative on part of the polytope"):
        st.top_ehrhart([(-1, 0), (1, 0), (0, 1)], weight=x + 1, algorithm="lift")


def test_weights_whose_top_degree_cancels():
    triangle = SQUARE[:3]
    assert st.ehrhart_quasipolynomial(triangle, weight=LinearFormPower([1, 0], 4) - x**4) == 0
    weight = LinearFormPower([1, 2], 30, constant=1) - LinearFormPower([1, 2], 30)
    E = st.ehrhart_quasipolynomial(triangle, weight=weight)
    assert E(3) == enumerate_sum(hull(triangle), 3, (x + 2 * y + 1) ** 30 - (x + 2 * y) ** 30, False)
    assert st.top_ehrhart(triangle, 1, weight=weight) == E.top(1)


def test_a_function_that_is_one_of_its_arguments():
    u, v = SR.var("u v")
    assert st.ehrhart_value(SQUARE, 2, weight=u.function(u, v)) == 9
