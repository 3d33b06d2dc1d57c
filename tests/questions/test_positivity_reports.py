"""Positivity verdicts against known polynomials and against enumeration."""

import pickle
from fractions import Fraction
from itertools import product
from math import ceil, floor
from random import Random

import pytest
from sage.combinat.posets.posets import Poset
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.misc.latex import latex
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart._problem import Problem
from sage_topehrhart._rings import findings as judging
from sage_topehrhart._steps.signs import SignProof


@pytest.fixture
def requests(monkeypatch):
    """The numbers of terms that are asked for."""
    asked, compute = [], Problem.quasipolynomial

    def record(problem, terms, execution):
        asked.append(terms)
        return compute(problem, terms, execution)

    monkeypatch.setattr(Problem, "quasipolynomial", record)
    return asked


@pytest.mark.parametrize("r", [1, 11, 12, 13, 10**30])
def test_reeve_threshold(r):
    report = st.ehrhart_positivity(st.reeve_tetrahedron(r))
    assert report.is_positive is (r < 12) and bool(report) is (r < 12)
    assert report.witness == (None if r < 12 else (1, 1, 2 - QQ(r) / 6))
    assert list(report.signs) == ([3, 2, 1, 0] if r < 12 else [3, 2, 1])


def test_too_few_terms_decide_nothing():
    for terms in (1, 2, 3):
        report = st.ehrhart_positivity(polytopes.cube(), terms)
        assert report.is_positive is None and report.witness is None
        assert report.signs == dict.fromkeys(range(3, 3 - terms, -1), "positive")
    assert st.ehrhart_positivity(polytopes.cube(), 99).is_positive is True


def test_a_high_failure_spares_the_low_coefficients(requests):
    report = st.ehrhart_positivity(st.random_simplex(12, seed=0), interior=True)
    assert report.witness[0] == 11 and max(requests) == 2


def test_a_failure_in_the_third_coefficient_of_a_hard_polytope(requests):
    # In a product with a Reeve tetrahedron of great height, -r/6 * n times the volume outweighs the rest.
    simplex = st.random_simplex(7, seed=0)
    report = st.ehrhart_positivity(st.reeve_tetrahedron(10**6) * (10**6 * simplex))
    assert report.witness[0] == 8 and max(requests) <= 4


def test_unimodular_cones_are_summed_once(requests):
    assert st.ehrhart_positivity(Poset({0: [3, 4], 1: [3, 4], 2: [4]}).order_polytope()).is_positive
    assert requests == [6]


def test_leading_zeros_lie_above_the_degree():
    x = QQ["x"].gen()
    report = st.ehrhart_positivity([[-1], [1]], weight=x**3 + 1)  # 2n + 1
    assert report.is_positive is True and list(report.signs) == [1, 0]
    assert st.ehrhart_positivity([[-1], [1]], 2, weight=x**3 + 1).is_positive is None
    assert st.ehrhart_positivity([[0], [1]], weight=x).witness == (0, 1, 0)  # n(n + 1)/2
    assert st.ehrhart_positivity([[0], [1]], weight=-1).witness == (1, 1, -1)


def test_a_large_power_fails_where_its_bernoulli_number_does():
    report = st.ehrhart_positivity([[0], [1]], weight=st.LinearFormPower([1], 10**5))
    assert report.witness == (10**5 - 2, 1, 0)


@pytest.mark.parametrize(
    ("P", "weight"),
    [([], None), (Polyhedron(ambient_dim=2), None), ([[0], [1]], 0), ([[-1], [1]], QQ["x"].gen())],
)
def test_the_zero_function_is_not_positive(P, weight):
    report = st.ehrhart_positivity(P, weight=weight)
    assert report.witness == (0, 1, 0) and "is zero" in repr(report)


def test_flat_polytopes_are_judged_where_the_hull_has_lattice_points():
    report = st.ehrhart_positivity(st.knapsack_polytope([6, 6]))  # n/6 + 1 for the multiples of 6
    assert report.is_positive is True and report.step == 6 and "multiples of 6" in repr(report)
    assert st.ehrhart_positivity([[Fraction(2, 3)]]).is_positive is True
    real = st.ehrhart_positivity([[Fraction(2, 3)]], dilation="real")
    assert real.is_positive is True and real.step == QQ(3) / 2
    # Nothing of 4 and 6 makes 2: n/12 + E_0(n) vanishes there.
    assert st.ehrhart_positivity(st.knapsack_polytope([4, 6])).witness == (0, 2, -QQ(1) / 6)


def test_real_dilations_ask_for_more():
    assert st.ehrhart_positivity([[0], [1]], dilation="real").is_positive is True  # n + 1 - {n}
    assert st.ehrhart_positivity([[1], [2]]).is_positive is True
    m, n, value = st.ehrhart_positivity([[1], [2]], dilation="real").witness
    assert m == 0 and (2 * n).floor() - n.ceil() + 1 - n == value <= 0


def count(P, n, weight, interior):
    box = [range(floor(n * min(x)), ceil(n * max(x)) + 1) for x in zip(*P.vertices_list(), strict=True)]
    rows = [(n * row[0], row[1:]) for row in P.inequalities_list()]
    equations = [(n * row[0], row[1:]) for row in P.equations_list()]

    def slack(row, point):
        return row[0] + sum(a * x for a, x in zip(row[1], point, strict=True))

    return sum(
        weight(*point)
        for point in product(*box)
        if not any(slack(row, point) for row in equations)
        and all(slack(row, point) > 0 if interior else slack(row, point) >= 0 for row in rows)
    )


@pytest.mark.parametrize("seed", range(60))
def test_verdicts_agree_with_enumeration(seed):
    random, q = Random(seed), 1 + seed % 3
    x, y = QQ["x, y"].gens()
    P = Polyhedron([[QQ((random.randint(-2, 3), q)) for _ in range(2)] for _ in range(random.randint(1, 5))])
    weight, interior = random.choice([x**0, x**0, x + 2, x - y + 1]), random.random() < 0.2
    constituents = {}
    for r in range(1, q + 1):
        normals = [row[1:] for row in P.equations_list()]
        # In the plane, a hull that has a lattice point has one near the origin.
        meets = not normals or any(
            all(r * row[0] + row[1] * a + row[2] * b == 0 for row in P.equations_list())
            for a, b in product(range(-20, 21), repeat=2)
        )
        if meets:
            values = [(n, count(P, n, weight, interior)) for n in range(r, r + 4 * q, q)]
            constituents[r % q] = QQ["n"].lagrange_polynomial(values)
    degree = max(0, *[f.degree() for f in constituents.values()])
    failing = [m for m in range(degree + 1) if any(f[m] <= 0 for f in constituents.values())]

    report = st.ehrhart_positivity(P, weight=weight, interior=interior)
    assert report.is_positive is (not failing)
    if failing:
        m, n, value = report.witness
        assert m == max(failing) and n > 0 and constituents[n % q][m] == value <= 0


def test_an_unsettled_coefficient_is_never_called_positive(monkeypatch):
    decide = judging.decide_positive
    undecided = SignProof(None, None, "undecided")
    monkeypatch.setattr(
        judging, "decide_positive", lambda f, *more: undecided if any(f) else decide(f, *more)
    )
    report = st.ehrhart_positivity([[0], [QQ(1) / 2]])
    assert report.is_positive is None and report.signs[0] == "undecided" and "for n^0" in repr(report)
    assert st.ehrhart_positivity(st.reeve_tetrahedron(13)).witness == (1, 1, -QQ(1) / 6)


def test_an_irrational_witness_survives_storage():
    ring = st.QuasiPolynomialRing("n", "real")
    t = ring(st.ehrhart_quasipolynomial([[0], [1]], dilation="real")[0])  # 1 - {n}
    findings = list(judging.judge((2 * t**2 - 1) ** 2, None, []))
    [stored], _ = judging.read_findings(judging.findings_text(findings, None))
    n, value = stored.witness
    assert 2 * (1 - n) ** 2 == 1 and 0 < n < 1 and value == 0


def test_a_report_reads_and_pickles():
    report = st.ehrhart_positivity(st.knapsack_polytope([4, 6]), variable="t")
    assert "t^0 is -1/6 at t = 2" in repr(report) and "t^0 is -1/6 at t = 2" in report._repr_html_()
    assert r"E_{0}\left(2\right) = -\frac{1}{6}" in latex(report)
    copy = pickle.loads(pickle.dumps(report))
    assert copy == report and copy.witness == report.witness and repr(copy) == repr(report)


@pytest.mark.parametrize("options", [{"workers": 2}, {"algorithm": "series"}, {"progress": False}])
def test_options_do_not_change_the_report(options):
    assert st.ehrhart_positivity(st.reeve_tetrahedron(18), **options).witness == (1, 1, -1)


def test_bad_positivity_arguments():
    with pytest.raises(ValueError, match="terms must be an integer >= 1"):
        st.ehrhart_positivity(polytopes.cube(), 0)
    with pytest.raises(TypeError, match="ehrhart_positivity has no option 'wieght'"):
        st.ehrhart_positivity(polytopes.cube(), wieght=1)


def test_a_truncated_result_of_a_flat_polytope_is_no_counterexample():
    segment = [(QQ(1) / 2, 0), (0, QQ(1) / 2)]
    report = st.ehrhart_positivity(st.top_ehrhart(segment, 1))
    assert (report.is_positive, report.step) == (None, 2)


def test_a_simplex_among_redundant_points():
    points = [(0, 0, 0), (2, 0, 0), (0, 2, 0), (2, 2, 100000), (1, 0, 0)]
    # Twice Reeve's tetrahedron with r = 50000, whose linear coefficient is 2 - r/6
    assert st.ehrhart_positivity(points).witness == (1, 1, 2 * (2 - QQ(50000) / 6))
