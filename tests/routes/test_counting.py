"""Counting against closed formulas and the vertex route; its memory, its workers and its single values."""

import logging
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from math import comb, factorial, prod
from random import Random

import pytest
from gmpy2 import mpq
from random_definitions import random_poset, random_rows, shuffled
from references import polynomial_ring
from sage.arith.misc import binomial
from sage.combinat.posets.posets import Poset
from sage.geometry.polyhedron.library import polytopes
from sage.matrix.constructor import matrix
from sage.matroids import matroids_catalog as matroids
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart import _memory
from sage_topehrhart._choice import ALGORITHMS
from sage_topehrhart._inputs import as_polytope
from sage_topehrhart._parallel import no_tick
from sage_topehrhart._routes.counting import dilates
from sage_topehrhart._routes.counting.elimination import Elimination
from sage_topehrhart._routes.counting.sparse_system import SparseSystem
from sage_topehrhart._weights import read_weight

n = QQ["n"].gen()


def grid(a, b):
    cells = [(i, j) for i in range(a) for j in range(b)]
    return Poset((cells, lambda x, y: x[0] <= y[0] and x[1] <= y[1]))


def macmahon(a, b):
    return prod((n + i + j + 1) / (i + j + 1) for i in range(a) for j in range(b))


def route_taken(caplog, P, **options):
    caplog.clear()
    with caplog.at_level(logging.INFO, "sage_topehrhart"):
        E = st.ehrhart_quasipolynomial(P, **options)
    return E, [message for message in caplog.messages if message.startswith("route")][-1].split(";")[0][7:]


def test_plane_partitions_by_ideals_and_from_shuffled_rows(caplog):
    assert route_taken(caplog, st.order_polytope(grid(7, 9))) == (macmahon(7, 9), "counting by order ideals")
    assert st.ehrhart_quasipolynomial(st.chain_polytope(grid(3, 30))) == macmahon(3, 30)
    P = shuffled(Random(0), st.order_polytope(grid(4, 6)))
    assert route_taken(caplog, P) == (macmahon(4, 6), "counting by fibres") and not as_polytope(P).is_listed


def test_wide_layers_are_counted_by_fibres():
    E = st.ehrhart_quasipolynomial(st.order_polytope(Poset({i: range(40, 80) for i in range(40)})))
    assert all(
        E(k) == sum(((j + 1) ** 40 - j**40) * (k - j + 1) ** 40 for j in range(k + 1)) for k in (3, 100)
    )


def test_ideals_are_sages_order_polynomial():
    for seed in range(10):
        poset = random_poset(Random(seed), 9)
        assert st.ehrhart_quasipolynomial(st.order_polytope(poset)) == poset.order_polynomial()(n + 1)


def test_the_volume_of_chan_robbins_and_yuen_from_shuffled_rows():
    P = shuffled(Random(0), st.flow_polytope(list(combinations(range(10), 2)), {0: 1, 9: -1}))
    assert st.top_ehrhart(P, 1)[36] * factorial(36) == prod(comb(2 * k, k) // (k + 1) for k in range(1, 8))


def test_auto_counts_in_an_ordinary_polyhedron(caplog):
    B = st.birkhoff_polytope(5).polyhedron()
    assert route_taken(caplog, B) == (
        st.ehrhart_quasipolynomial(B, algorithm="vertices"),
        "counting by fibres",
    )


def test_cuts_on_uniform_matroids_and_permutohedra(caplog):
    expected = sum((-1) ** j * comb(40, j) * binomial((17 - j) * n - j + 39, 39) for j in range(17))
    assert route_taken(caplog, st.hypersimplex(17, 40)) == (expected, "counting by cuts")
    assert st.ehrhart_quasipolynomial(st.matroid_polytope(matroids.Uniform(17, 40))) == expected
    z = [k * (17 - k) // 2 for k in range(10)]
    E = st.ehrhart_quasipolynomial(st.generalized_permutohedron(9, z))
    assert (E[8], E[1]) == (9**7, comb(9, 2))  # the forests with 8 edges and with one
    assert st.ehrhart_quasipolynomial(st.generalized_permutohedron(9, lambda S: z[len(S)])) == E


def test_counts_beyond_128_bits():
    P = st.inequality_polytope(
        [[b, *[s * (i == j) for j in range(30)]] for i in range(30) for b, s in ((0, 1), (10**6, -1))]
    )
    assert st.ehrhart_quasipolynomial(P, algorithm="counting") == (10**6 * n + 1) ** 30


@pytest.mark.parametrize("seed", range(40))
def test_every_order_of_the_variables_gives_the_count_where_rows_are_exchangeable(seed):
    """
    Tables with bounded margins, some equal and some not, under a weight that spoils part of the symmetry.
    """
    rng = Random(seed)
    a, b = rng.choice([(2, 3), (2, 4), (3, 2)])
    lines = [range(i * b, i * b + b) for i in range(a)] + [range(j, a * b, b) for j in range(b)]
    rows = random_rows(rng, a * b)._replace(box=[(0, 1)] * (a * b), ieqs=[], eqns=[], strict=[])
    for i in range(a * b):
        rows.ieqs.extend(
            [
                [0, *[int(i == j) for j in range(a * b)]],
                [rng.choice([1] * 9 + [QQ(1) / 2]), *[-int(i == j) for j in range(a * b)]],
            ]
        )
    for line in lines:
        kind = rng.choice([rows.ieqs] * 4 + [rows.strict, rows.eqns])
        kind.append([rng.choice([1, 1, 1, 2]), *[-int(j in line) for j in range(a * b)]])
    x = polynomial_ring(a * b).gens()
    h = rng.choice([x[0] ** 0, x[0] ** 0, x[0] * x[1] + 2, prod(x), sum(x[:b]) ** 2])
    if (P := as_polytope(rows.polytope())).dim > 0:
        system, weight, expected = SparseSystem(P), read_weight(h, a * b, None), rows.total(3, h)
        for order in [list(range(a * b)), *[rng.sample(range(a * b), a * b) for _ in range(6)]]:
            assert Elimination(system, weight, order).count(mpq(3), 100, 2**30, no_tick).value == expected


def test_a_period_is_proved_and_not_seen():
    """The first 40 counts are those of a polynomial."""
    E = st.ehrhart_quasipolynomial(st.inequality_polytope([[0, 1], [42, -41]]), algorithm="counting")
    assert [E(k) for k in range(100)] == [42 * k // 41 + 1 for k in range(100)]


def test_condorcets_paradox_has_the_chance_one_in_sixteen():
    rankings = [(a, b, 3 - a - b) for a in range(3) for b in range(3) if a != b]
    cycle = [[0, *[1 if r.index(i) < r.index((i + 1) % 3) else -1 for r in rankings]] for i in range(3)]
    voters = [[0, *[int(i == j) for j in range(6)]] for i in range(6)], [[-1, *[1] * 6]]
    P = st.inequality_polytope(*voters, strict=cycle)
    E = st.ehrhart_quasipolynomial(P, algorithm="counting")
    assert st.ehrhart_quasipolynomial(P, algorithm="faces") == E and 2 * E[5] * factorial(5) == QQ(1) / 16
    assert E.ehrhart_series()(0) == 0  # the series starts at n = 1


@pytest.mark.parametrize(
    ("P", "options", "words"),
    [
        (polytopes.cube(), {"dilation": "real"}, "real dilations have none"),
        ([[0], [2**70]], {}, "do not fit in machine words"),
        ([[0], [QQ(1) / 10**9]], {}, "period is too long"),
    ],
)
def test_counting_says_why_it_does_not_apply(P, options, words):
    with pytest.raises(ValueError, match=f"algorithm='counting' cannot do this: .*{words}"):
        st.top_ehrhart(P, algorithm="counting", **options)


@pytest.mark.parametrize("algorithm", ["auto", "counting"])
def test_a_count_that_is_predicted_not_to_fit_is_refused(algorithm):
    with pytest.raises(MemoryError, match=r"states would take about .* GB of memory"):
        st.ehrhart_quasipolynomial(st.birkhoff_polytope(14), algorithm=algorithm)


@pytest.mark.parametrize("workers", [None, 2])
def test_a_count_that_outgrows_the_memory_ends_in_an_error(monkeypatch, workers):
    monkeypatch.setattr(dilates, "require_memory", lambda size, what: None)
    monkeypatch.setattr(dilates, "ALWAYS_THERE", 10**5)
    monkeypatch.setattr(dilates, "available_memory", lambda: 2 * 10**6)
    with pytest.raises(MemoryError, match="states would take more than the"):
        st.ehrhart_quasipolynomial(st.birkhoff_polytope(7), algorithm="counting", workers=workers)


def test_the_limit_on_the_address_space_is_respected(monkeypatch):
    monkeypatch.setattr(_memory.resource, "getrlimit", lambda _: (10**6, 10**6))
    assert _memory.available_memory() < 10**6


def test_workers_executors_and_the_bar(capsys):
    weight = st.LinearFormPower(range(25), 2)
    cases = [
        (st.birkhoff_polytope(6), None),
        (st.order_polytope(grid(6, 6)), None),
        (st.hypersimplex(5, 20), None),
        (st.birkhoff_polytope(5), weight),
    ]
    with ProcessPoolExecutor(2) as pool:
        for P, h in cases:
            E = st.ehrhart_quasipolynomial(P, weight=h, algorithm="counting", progress=True)
            assert "100%" in capsys.readouterr().err
            for where in ({"workers": 2}, {"executor": pool}):
                assert st.ehrhart_quasipolynomial(P, weight=h, algorithm="counting", **where) == E


def test_one_value_of_a_polytope_whose_polynomial_is_out_of_reach():
    assert st.ehrhart_value(st.birkhoff_polytope(14)) == factorial(14)
    assert st.ehrhart_value(st.order_polytope(grid(9, 9)), 2) == macmahon(9, 9)(2)
    assert st.ehrhart_value(st.birkhoff_polytope(3), -7) == st.ehrhart_value(st.birkhoff_polytope(3), 4)
    assert st.ehrhart_value(st.hypersimplex(1, 9), 10**30) == comb(10**30 + 8, 8)
    with pytest.raises(ValueError, match="n must be positive"):
        st.ehrhart_value(polytopes.cube(), 0, interior=True)


def test_few_points_among_huge_numbers_are_listed(caplog):
    """A cube of side 2 + 1/2, with its facets tilted by 10^-15, in a basis with huge entries."""
    rng, A = Random(0), matrix.identity(8)
    for _ in range(20):
        A.add_multiple_of_row(*rng.sample(range(8), 2), rng.randint(-50, 50))
    normals = (10**15 * matrix.identity(8) + matrix(8, [rng.randint(-99, 99) for _ in range(64)])) * A
    P = st.inequality_polytope([[5 * 10**15 // 4, *(s * a)] for a in normals for s in (1, -1)])
    with caplog.at_level(logging.INFO, "sage_topehrhart"):
        assert st.ehrhart_value(P) == 3**8
    assert "route: Normaliz's enumeration" in caplog.text
    assert st.ehrhart_value(P, weight=st.LinearFormPower(A[0], 2)) == 2 * 3**7
    with pytest.raises(ValueError, match="one value only"):
        st.top_ehrhart(P, algorithm="enumeration")


def test_enumeration_where_normaliz_alone_would_fail():
    B = 10**20
    rows = [[1, 1, 0], [1, 0, 1], [B + 1, -B, -B + 7]]
    for algorithm in ("auto", "enumeration"):
        assert (
            st.ehrhart_value(st.inequality_polytope(rows, congruences=[[2, 2, 2]]), algorithm=algorithm) == 9
        )
        assert st.ehrhart_value([(0, 0), (1, 0), (0, 1)], 3, interior=True, algorithm=algorithm) == 1


def test_a_trial_that_was_given_up_is_not_repeated_as_it_was():
    P = st.transportation_polytope([4, 4, 4], [3, 3, 3, 3])
    assert st.ehrhart_value(P, 7, interior=True) == st.ehrhart_quasipolynomial(P, algorithm="faces")(-7)


def test_every_name_of_a_route_is_an_algorithm():
    assert {"auto", "vertices", "faces", "counting", "enumeration", "series", "normaliz"} <= set(ALGORITHMS)


@pytest.mark.parametrize("N", [10**6, 10**8, 10**30])
@pytest.mark.parametrize("algorithm", ["auto", "enumeration"])
def test_one_value_in_a_skew_basis(N, algorithm):
    """A unimodular map takes these to the unit square, and to a small triangle."""
    U = [[N + 1, N], [N, N - 1]]
    square = st.inequality_polytope([[0, *u] for u in U] + [[1, -u[0], -u[1]] for u in U])
    assert st.ehrhart_value(square, 3, algorithm=algorithm) == 16
    weight = st.LinearFormPower(U[0], 2)
    assert st.ehrhart_value(square, 3, weight=weight, algorithm=algorithm) == 4 * (1 + 4 + 9)
    rows = [[1, 7, 0], [20, 0, -11], [30, -13, 13]]
    moved = [[b, *[x * u + y * v for u, v in zip(*U, strict=True)]] for b, x, y in rows]
    count = sum(all(b + a * x + c * y >= 0 for b, a, c in rows) for x in range(-9, 9) for y in range(-9, 9))
    assert st.ehrhart_value(st.inequality_polytope(moved), algorithm=algorithm) == count


def test_denominators_near_the_size_of_a_word():
    m = 2**57 - 1
    assert st.ehrhart_value([[QQ(1) / m], [QQ(1) / (m - 1)]]) == 0
