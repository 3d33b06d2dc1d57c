"""What the coordinates stand for, and weights that name them."""

import pickle
import warnings
from itertools import combinations, permutations, product
from math import prod

import pytest
from sage.combinat.posets.posets import Poset
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.matroids.advanced import BasisMatroid, CircuitClosuresMatroid, RankMatroid
from sage.matroids.constructor import Matroid
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ
from sage.sets.set import Set

import sage_topehrhart as st

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SETS = [frozenset(), frozenset({1}), frozenset({1, 2}), frozenset({1, 2, 3}), 1]
LABELS = [[0, 1, 2, 3], list("dacb"), [(0, 1), "0_1", -1, "1"], SETS[1:], [QQ(1) / 2, Set([2, 1]), (), "é"]]


def poset_in_order(order, facade=True):
    return Poset((order, [(0, 1)]), linear_extension=True, facade=facade)


@pytest.mark.parametrize("labels", LABELS)
def test_a_named_weight_on_a_poset(labels):
    a, b, c, d = labels
    P = st.order_polytope(poset := Poset((labels, [(a, b), (c, b)])))
    x = P.variables()
    assert P.coordinates() == list(x) == list(poset)
    maps = [f for f in product(range(3), repeat=4) if f[0] <= f[1] >= f[2]]
    weight = x[a] + 10 * x[b] ** 2 + 100 * x[c] * x[d]
    assert st.ehrhart_value(P, 2, weight=weight) == sum(p + 10 * q**2 + 100 * r * s for p, q, r, s in maps)


def test_a_named_weight_means_the_same_in_every_order():
    family = [
        st.order_polytope(poset_in_order(list(p))) for p in permutations(range(3)) if p.index(0) < p.index(1)
    ]
    assert len({tuple(P.coordinates()) for P in family}) == 3
    for P in family:
        weight = P.variables()[0]
        assert [st.ehrhart_value(Q, weight=weight) for Q in family] == [2] * 3
        assert [st.ehrhart_value(pickle.loads(pickle.dumps(2 * Q / 2)), weight=weight) for Q in family] == [
            2
        ] * 3
        for row in st.sweep(family, weight=weight):
            assert row.result(1) == 2
            assert st.ehrhart_positivity(row.polytope, **row.options).result[4] == row.result[4]
        assert st.ehrhart_value(P.polyhedron(), weight=weight) == 2


def test_a_name_that_is_missing_is_an_error():
    x = st.order_polytope(poset_in_order([0, 1, 2])).variables()
    other = st.order_polytope(poset_in_order([0, 1, 3]))
    assert st.ehrhart_value(other, weight=x[0]) == 2
    with pytest.raises(ValueError, match="depends on x_at_2"):
        st.ehrhart_value(other, weight=x[2])
    with pytest.warns(UserWarning, match="no such names"):
        st.ehrhart_value(st.hypersimplex(1, 3), weight=x[0])


@pytest.mark.parametrize("facade", [True, False])
def test_a_weight_by_position_keeps_its_meaning_and_warns(facade):
    x0 = QQ["x0, x1, x2"].gen(0)
    P = st.order_polytope(poset_in_order([2, 0, 1], facade))
    form = st.LinearFormPower([1, 0, 0], 1)
    for weight in (x0, form):
        with pytest.warns(UserWarning, match=r"order \[2, 0, 1\].*P.variables\(\)") as caught:
            assert st.ehrhart_value(P, weight=weight) == 3
        assert caught[0].filename == __file__
    assert st.ehrhart_value(P, weight=form, variables=P.variables()) == 3
    assert st.ehrhart_value(P, weight=5) == 5 * 6
    assert st.ehrhart_value(st.order_polytope(poset_in_order([0, 1, 2], facade)), weight=x0) == 2
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert [row.result(1) for row in st.sweep([P, P, 2 * P / 2], weight=x0)] == [3] * 3
    assert len([x for x in caught if x.category is UserWarning]) == 1


def test_the_advice_of_the_warning_serves_any_polynomial():
    P = st.order_polytope(poset_in_order([2, 0, 1]))
    assert st.ehrhart_value(P, weight=QQ["x0, x1, x2"].gen(0), variables=P.variables()) == 3
    Q = st.order_polytope(poset_in_order([0, 1, 2]))
    assert st.ehrhart_value(Q, weight=P.variables()[0], variables=P.variables()) == 2
    with pytest.raises(ValueError, match=r"the coordinates of P are \[0, 1, 2\]"):
        st.ehrhart_value(Q, weight=st.LinearFormPower([1, 0, 0], 1), variables=P.variables())
    [first, second] = st.sweep([P, Q], weight=QQ["x0, x1, x2"].gen(0), variables=P.variables())
    assert (first.result(1), second.verdict) == (3, "error")


def test_edges_cells_and_entries():
    graph = DiGraph(
        [("t", "u", None), ("s", "t", "toll"), ("s", "u", None), ("s", "u", None)], multiedges=True
    )
    P = st.flow_polytope(graph, {"s": 2, "u": -2})
    assert sorted(P.coordinates()) == [("s", "t", "toll"), ("s", "u", 0), ("s", "u", 1), ("t", "u")]
    assert st.ehrhart_value(P, weight=P.variables()["t", "u"]) == 1 + 1 + 2
    T = st.transportation_polytope([1, 3], [2, 1, 1])
    assert st.ehrhart_value(T, weight=T.variables()[1, 0]) == 1 + 2 + 2
    G = st.gelfand_tsetlin_polytope([2, 1], 3)  # each letter fills a third of the cells of the 8 tableaux
    assert st.ehrhart_value(G, weight=G.variables()[1, 0]) == 8
    H = st.hive_polytope([3, 2, 1], [2, 1], [2, 1])
    assert st.ehrhart_value(H, weight=H.variables()[0, 2]) == 2 * (3 + 2)
    S = st.hypersimplex(1, 3)
    assert S.coordinates() == [0, 1, 2] and st.ehrhart_value(S, weight=S.variables()[2]) == 1
    assert st.birkhoff_polytope(0).variables() == {}


def test_names_that_cannot_be_pickled_are_left_out():
    class Element:
        pass

    P = st.order_polytope(Poset(([Element(), Element()], [])))
    assert len(set(P.variables().values())) == 2
    assert pickle.loads(pickle.dumps(P)) == P


def matroids_on(ground):
    linear = Matroid(matrix=matrix(GF(3), [[1, 1, 0, 1, 0], [0, 0, 1, 1, 0], [0, 0, 0, 0, 1]]))
    bases = [[ground[i] for i in B] for B in linear.bases()]
    closures = {r: [[ground[i] for i in F] for F in flats] for r, flats in linear.circuit_closures().items()}
    edges = [(0, 1), (0, 1), (1, 2), (0, 2), (2, 3)]
    yield Matroid(groundset=ground, matrix=linear.representation())
    yield Matroid(groundset=ground, matrix=linear.representation().lift().change_ring(QQ))
    yield BasisMatroid(groundset=ground, bases=bases)
    yield CircuitClosuresMatroid(groundset=ground, circuit_closures=closures)
    yield RankMatroid(ground, lambda S: linear.rank(list(map(ground.index, S))))
    if frozenset() not in ground:  # Sage sorts the edges of a graph
        yield Matroid(Graph([(*e, x) for e, x in zip(edges, ground, strict=True)], multiedges=True))


@pytest.mark.parametrize(
    "ground", [SETS, [*SETS[:4], frozenset({frozenset()})], list("edcba"), [4, 2, 0, 1, 3]]
)
def test_matroids_on_any_elements(ground):
    bases = [B for B in combinations(range(5), 3) if 4 in B and B != (0, 1, 4)]
    assert len(bases) == 5
    for M in matroids_on(ground):
        for matroid, sets in ((M, bases), (M.dual(), [set(range(5)) - set(B) for B in bases])):
            P = st.matroid_polytope(matroid)
            x = P.variables()
            assert P.coordinates() == list(matroid.groundset()) and st.ehrhart_value(P) == 5
            weight = prod(1 + (i + 2) * x[e] for i, e in enumerate(ground))
            assert st.ehrhart_value(P, weight=weight) == sum(prod(i + 3 for i in B) for B in sets)
