"""Every form of input gives the same result, and bad input names its cause."""

import random
from fractions import Fraction
from itertools import permutations

import pytest
from references import enumerate_sum, hull, polynomial_ring
from sage.geometry.lattice_polytope import LatticePolytope
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.misc.randstate import current_randstate, set_random_seed
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_lazy import RLF
from sage.symbolic.ring import SR

from sage_topehrhart import (
    LinearFormPower,
    birkhoff_polytope,
    ehrhart_coefficients,
    ehrhart_positivity,
    ehrhart_quasipolynomial,
    random_simplex,
    top_ehrhart,
)
from sage_topehrhart._inputs import as_polytope
from sage_topehrhart._polytopes.duality import Dualization

PYRAMID = [(0, 0, 0), (2, 0, 0), (0, 2, 0), (2, 2, 0), (1, 1, 3)]
FLAT = [(1, 0, 2), (3, 1, 2), (1, 4, 2), (4, 4, 2)]
TRIANGLE = [(0, 0), (1, 0), (0, 1)]
x, y = polynomial_ring(2).gens()

FORMS = {
    "list": list,
    "iterator": iter,
    "matrix": matrix,
    "fractions": lambda points: [[Fraction(c) for c in point] for point in points],
    "lattice polytope": LatticePolytope,
    "over AA": lambda points: Polyhedron(points, base_ring=AA),
    **{
        f"{backend} over {ring}": lambda points, backend=backend, ring=ring: Polyhedron(
            points, backend=backend, base_ring=ring
        )
        for backend, ring in [
            ("ppl", ZZ),
            ("ppl", QQ),
            ("normaliz", ZZ),
            ("normaliz", QQ),
            ("cdd", QQ),
            ("field", QQ),
        ]
    },
}


@pytest.mark.parametrize("points", [PYRAMID, FLAT, [(1, 2, 3)], [(0, 1, 1), (4, 3, 1)]])
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.filterwarnings("ignore:the . rows of P")
def test_forms_of_polytope(form, points):
    h = polynomial_ring(3)("x0*x2 + 1")
    E = ehrhart_quasipolynomial(FORMS[form](points), weight=h)
    assert [E(n) for n in range(6)] == [enumerate_sum(hull(points), n, h) for n in range(6)]


def test_a_held_hull_is_not_computed_again(monkeypatch):
    inputs = [Polyhedron(PYRAMID), Polyhedron(PYRAMID, base_ring=AA), LatticePolytope(PYRAMID)]
    monkeypatch.setattr("sage_topehrhart._polytopes.points.Dualization", None)
    assert [ehrhart_quasipolynomial(P)(1) for P in inputs] == [enumerate_sum(inputs[0], 1)] * 3


@pytest.mark.parametrize("points", [TRIANGLE * 2, FLAT[:3], [(QQ(1) / 2, 0, 0), (0, 3, 0), (0, 0, 2**70)]])
def test_a_simplex_of_bare_points_needs_no_hull(monkeypatch, points):
    expected = ehrhart_quasipolynomial(hull(points), algorithm="series")
    monkeypatch.setattr("sage_topehrhart._polytopes.points.Dualization", None)
    assert ehrhart_quasipolynomial(points) == expected


def test_a_hull_is_computed_when_it_is_needed_and_once(monkeypatch):
    calls = []
    monkeypatch.setattr(
        "sage_topehrhart._polytopes.points.Dualization", lambda rows: calls.append(1) or Dualization(rows)
    )
    P = as_polytope([*FLAT, (2, 2, 2)])
    assert (P.dim, P.lattice(real=True).step, calls) == (2, QQ(1) / 2, [])
    assert ehrhart_positivity(P) and top_ehrhart(P, dilation="real")(1) == enumerate_sum(hull(FLAT), 1)
    assert len(P.vertices) == len(P.facets) == 4 and calls == [1]


@pytest.mark.parametrize("seconds", [1e-7, 3e-6, 1e-4])
def test_a_hull_in_portions_is_the_same(seconds):
    P = as_polytope(birkhoff_polytope(5))
    work = P.dualization()
    while (dual := work.advance(seconds)) is None:
        seconds *= 1.1
    matrices = {tuple(int(p[i] == j) for i in range(5) for j in range(5)) for p in permutations(range(5))}
    assert sorted(P.from_dual(dual).vertices) == sorted((point, 1) for point in matrices)


def test_a_degenerate_step_of_a_hull_keeps_to_its_portion():
    work = as_polytope(birkhoff_polytope(8)).dualization()
    assert work.advance(0.1) is None
    assert work.operations_shown().seconds < 0.2


def test_many_points():
    grid = [(a, b, c) for a in range(5) for b in range(5) for c in range(5)]
    assert ehrhart_quasipolynomial(grid).polynomial() == (4 * QQ["n"].gen() + 1) ** 3


def test_empty_point_and_zero():
    for P in (
        Polyhedron(),
        Polyhedron(ambient_dim=2),
        [],
        LatticePolytope([], lattice=LatticePolytope(TRIANGLE).lattice()),
    ):
        assert top_ehrhart(P, 1, weight=x * y) == 0
        assert top_ehrhart(P, 1).is_complete()
        assert ehrhart_coefficients(P, 5) == [0]
    assert top_ehrhart(TRIANGLE, 1, weight=0) == 0
    assert top_ehrhart(TRIANGLE, weight=LinearFormPower([1, 1], 2) - LinearFormPower([-1, -1], 2)) == 0
    assert ehrhart_quasipolynomial([[]]) == 1
    assert ehrhart_quasipolynomial([(0, 0)], weight=x + 3, dilation="real")(QQ(1) / 3) == 3
    assert [ehrhart_quasipolynomial([(QQ(1) / 2, 3)], weight=x * y, interior=True)(n) for n in (1, 2, 4)] == [
        0,
        6,
        24,
    ]


def test_the_variable():
    assert repr(top_ehrhart([[0], [1]], variable="k")) == "k + 1"
    assert repr(top_ehrhart([[0], [1]], variable=SR.var("t"))) == "t + 1"


@pytest.mark.parametrize(
    ("P", "options", "error", "words"),
    [
        (Polyhedron(vertices=[(0, 0)], rays=[(1, 2)]), {}, ValueError, r"ray \(1, 2\)"),
        (Polyhedron(vertices=[(0, 0)], lines=[(0, 1)]), {}, ValueError, r"line \(0, 1\)"),
        (Polyhedron(TRIANGLE, base_ring=RDF), {}, TypeError, "exact rationals"),
        (Polyhedron([(0, 0), (AA(2).sqrt(), 0), (0, 1)]), {}, ValueError, "exact rational"),
        ([(0, 0), (0.5, 1)], {}, TypeError, "point 1 .* exact rational"),
        ([(0, 0), (RDF(1), 1)], {}, TypeError, "exact rational"),
        ([(0, 0), (SR(0.5), 1)], {}, TypeError, "exact rational"),
        ([(0, 0), (GF(5)(2), 1)], {}, ValueError, "exact rational"),
        ([(0, 0), (1, 2, 3)], {}, ValueError, "length 2 .* length 3"),
        (Polyhedron(vertices=TRIANGLE, rays=[(0, 1)]).Vrepresentation(), {}, ValueError, r"ray \(0, 1\)"),
        (Polyhedron(TRIANGLE).Hrepresentation(), {}, TypeError, "pass the Polyhedron itself"),
        ([(0, 0), (Infinity, 1)], {}, (TypeError, ValueError), "exact rational"),
        ([(0, 0), (RLF(0.333), 1)], {}, TypeError, "exact rational"),
        (
            TRIANGLE,
            {"weight": LinearFormPower([1, 1], 2) + x + QQ["a,b"].gen()},
            ValueError,
            "same variables",
        ),
        ([1, 2], {}, TypeError, "point 0 of P"),
        ("cube", {}, TypeError, "P must be a Polyhedron"),
        (None, {}, TypeError, "P must be a Polyhedron"),
        (TRIANGLE, {"terms": 0}, ValueError, "terms must be an integer >= 1, but is 0"),
        (TRIANGLE, {"terms": 2.0}, TypeError, "terms must be an integer"),
        (TRIANGLE, {"terms": QQ(5) / 2}, TypeError, "terms must be an integer"),
        (TRIANGLE, {"terms": True}, TypeError, "terms must be an integer"),
        (TRIANGLE, {"weight": 0.5}, TypeError, "weight must be .* exact rational"),
        (TRIANGLE, {"weight": RDF["x,y"].gen() / 2}, TypeError, "coefficient of weight"),
        (TRIANGLE, {"weight": GF(5)["x,y"].gen()}, ValueError, "coefficient of weight"),
        (TRIANGLE, {"weight": 1 / x}, ValueError, "weight must be a polynomial"),
        (TRIANGLE, {"weight": "x*y"}, TypeError, "weight must be a polynomial"),
        (TRIANGLE, {"weight": lambda a, b: a}, TypeError, "weight must be a polynomial"),
        (TRIANGLE, {"weight": polynomial_ring(3).gen()}, ValueError, "has 3 .* 2 ambient"),
        (TRIANGLE, {"weight": LinearFormPower([1], 2)}, ValueError, "has 1 .* 2 ambient"),
        (TRIANGLE, {"weight": LinearFormPower([1, 2], 10**12)}, ValueError, "limit is 1000000"),
        (TRIANGLE, {"weight": LinearFormPower([1, 2], 10**5), "terms": None}, ValueError, "fewer terms"),
        (TRIANGLE, {"weight": SR("a*b")}, ValueError, "pass variables="),
        (TRIANGLE, {"weight": SR("0.5*a"), "variables": SR.var("a b")}, TypeError, "exact rational"),
        (TRIANGLE, {"weight": SR("1/a"), "variables": SR.var("a b")}, ValueError, "exponent in weight"),
        (TRIANGLE, {"weight": SR("sin(a)"), "variables": SR.var("a b")}, ValueError, "must be a polynomial"),
        (TRIANGLE, {"weight": SR("a*c"), "variables": SR.var("a b")}, ValueError, "depends on c"),
        (TRIANGLE, {"weight": SR("a"), "variables": SR.var("a a")}, ValueError, "distinct variables"),
        (TRIANGLE, {"dilation": "rational"}, ValueError, "dilation must be one of 'integer', 'real'"),
        (TRIANGLE, {"algorithm": "latte"}, ValueError, "algorithm must be one of 'auto'"),
        (TRIANGLE, {"interior": "yes"}, TypeError, "interior must be True or False"),
        (TRIANGLE, {"variable": "1n"}, ValueError, "variable must be a name"),
        (TRIANGLE, {"workers": 0}, ValueError, "workers"),
    ],
)
def test_bad_input(P, options, error, words):
    with pytest.raises(error, match=words):
        top_ehrhart(P, **options)


def test_other_bad_calls():
    with pytest.raises(ValueError, match="power M must be an integer >= 0, but is -1"):
        LinearFormPower([1, 2], -1)
    with pytest.raises(TypeError, match="entry of form"):
        LinearFormPower([1, 0.5], 2)
    with pytest.raises(TypeError, match="exact rational"):
        0.5 * LinearFormPower([1, 2], 2)
    with pytest.raises(ValueError, match='dilation="real"'):
        ehrhart_coefficients(TRIANGLE, QQ(1) / 2)
    with pytest.raises(TypeError, match="no option 'wieght'"):
        ehrhart_quasipolynomial(TRIANGLE, wieght=1)


@pytest.mark.parametrize("algorithm", ["auto", "series"])
def test_a_hopeless_request_is_refused(algorithm):
    with pytest.raises(ValueError, match=r"years.*fewer terms"):
        ehrhart_quasipolynomial(random_simplex(30, seed=0), algorithm=algorithm)


def test_the_random_state_is_left_alone():
    def draws(work):
        random.seed(1)
        set_random_seed(1)
        work()
        return random.random(), ZZ.random_element(10**30), current_randstate().c_random()

    simplices = [random_simplex(20, seed=0), random_simplex(5, 10**8, seed=0, max_denominator=2)]
    work = [
        (simplices[0], 3),
        (simplices[1], 3),
        (PYRAMID, 4),
        (hull([(0, 0), (2**70, 1), (3, 2**80)]) * hull([[0], [1]]), 4),
    ]
    assert draws(lambda: [top_ehrhart(P, terms, weight=1) for P, terms in work]) == draws(lambda: None)


def test_a_matrix_whose_points_may_be_its_columns_gets_a_warning():
    with pytest.warns(UserWarning, match=r"pass P.transpose\(\)"):
        ehrhart_quasipolynomial(hull([(0, 0), (1, 0), (0, 1)]).vertices_matrix())
