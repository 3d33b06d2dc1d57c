"""The generating functions of a cone against the paper's examples and against enumeration."""

import pickle
import random
import subprocess
import sys
from itertools import combinations, product
from math import factorial, prod

import pytest

import sage_topehrhart as te

# isort: split
import sage.symbolic.constants  # noqa: F401
from sage.functions.other import ceil
from sage.functions.other import frac as symbolic_frac
from sage.geometry.cone import Cone
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.randstate import current_randstate, seed
from sage.misc.sage_eval import sage_eval
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

PAPER_CONE = [(1, 1, 1), (1, -1, 0), (1, 1, 0)]
t = LaurentSeriesRing(QQ, "t").gen()


def exp(x, precision=12):
    return sum(x**j * t**j / factorial(j) for j in range(precision)).add_bigoh(precision)


def T(tau, x):
    return exp(tau * x) * x * t / (1 - exp(x))


def frac(x):
    return x - QQ(x).floor()


def random_rays(rng, d, size=3):
    while True:
        rays = matrix(ZZ, [[rng.randint(-size, size) for _ in range(d)] for _ in range(d)])
        if abs(rays.det()) > 1 or (d == 1 and rays):
            return rays


def random_point(rng, d):
    return vector(QQ, [QQ(rng.randint(-9, 9)) / rng.randint(1, 5) for _ in range(d)])


def regular_form(d):
    return vector(QQ, [(-101) ** i + 7 * i for i in range(d)])


def by_enumeration(rays, I, s, xi):
    """S^{L_I} at t * xi, from the lattice points of the fundamental parallelepiped."""
    inverse, z = ~rays, rays * xi
    base = s * inverse
    offsets, new = set(), {tuple(map(frac, -base))}
    while new:
        offsets |= new
        new = {
            tuple(frac(x + y) for x, y in zip(a, row, strict=True)) for a in new for row in inverse
        } - offsets
    assert len(offsets) == abs(rays.det())
    total = sum(exp(s * xi + sum(a[i] * z[i] for i in range(len(z)) if i not in I)) for a in offsets)
    return total / prod(-x * t if i in I else 1 - exp(x) for i, x in enumerate(z))


def along(g, xi, order):
    """The coefficients of g at t * xi, for a form that vanishes on no ray."""
    series = g.series(xi, order)
    assert series.prec() == order
    return [series[m][0] for m in range(-len(xi), order)]


def head(series, d, order):
    assert series.prec() >= order
    return [series[m] for m in range(-d, order)]


def test_projected_lattice_of_the_paper():
    (term,) = te.intermediate_generating_function([(1, 0), (1, 2)], [1]).terms()
    assert term.rays() == [vector([QQ(1) / 2, 0]), vector([1, 2])]


def test_patched_standard_cone_of_the_paper():
    half = QQ(1) / 2
    A = te.patched_generating_function([(1, 0), (0, 1)], 1, (-half, -half))
    S = te.cone_generating_function([(1, 0), (0, 1)], (-half, -half))
    for xi in [(1, 2), (3, -5), (7, 4)]:
        sums = [1 / (1 - exp(QQ(x))) for x in xi]
        integrals = [-exp(-half * x) / (x * t) for x in xi]
        patched = sums[0] * integrals[1] + sums[1] * integrals[0] - prod(integrals)
        assert along(A, xi, 5) == head(patched, 2, 5)
        assert along(S, xi, 5) == head(prod(sums), 2, 5)


@pytest.mark.parametrize("decomposition", ["barvinok", "normaliz"])
@pytest.mark.parametrize("I", [[], [0]])
def test_three_dimensional_cone_of_the_paper(I, decomposition):
    g = te.intermediate_generating_function(PAPER_CONE, I, decomposition=decomposition)
    rng = random.Random(1)
    for _ in range(8):
        s1, s2, s3 = s = random_point(rng, 3)
        x1, x2, x3 = xi = vector(QQ, [rng.randint(1, 9), rng.randint(10, 19), rng.randint(1, 9)])
        first = -T(frac(s2 - s3), -x1 - x2) * T(frac(s2 - s1), x1) / ((-x1 - x2) * x1)
        second = T(frac(s2 - s3), x1 - x2) * T(frac(2 * s3 - s2 - s1), x1) / ((x1 - x2) * x1)
        common = (-1 if I else T(frac(-s3), x1 + x2 + x3)) / (x1 + x2 + x3)
        assert along(g.at_vertex(s), xi, 3) == head(exp(s * xi) * (first + second) * common / t**3, 3, 3)


@pytest.mark.parametrize(
    ("case", "decomposition"),
    [*product([0, 1, 2, 4, 5, 7, 9], ["barvinok", "normaliz"]), (6, "barvinok")],
)
def test_every_intermediate_function_against_enumeration(case, decomposition):
    rng, d = random.Random(case), 1 + case % 4
    rays, xi = random_rays(rng, d, 2 if d == 4 else 4), regular_form(d)
    s = random_point(rng, d) if case % 3 else vector(QQ, d)  # a lattice vertex tests the boundaries
    for size in range(d + 1):
        for I in combinations(range(d), size):
            g = te.intermediate_generating_function(rays, I, s, decomposition=decomposition)
            assert along(g, xi, 1) == head(by_enumeration(rays, I, s, xi), d, 1)
            for term in g.terms():
                assert matrix(term.rays()) * matrix(term.dual_vectors()).T == 1
                assert all(x in ZZ for i, eta in enumerate(term.dual_vectors()) if i not in I for x in eta)
    assert te.cone_integral(rays, s) == te.intermediate_generating_function(rays, range(d), s)
    assert te.cone_generating_function(rays, s) == te.intermediate_generating_function(rays, [], s)


@pytest.mark.parametrize("case", range(9))
def test_patched_and_discrete_agree_in_low_degrees(case):
    rng, d = random.Random(100 + case), 2 + case % 3
    rays, s, xi = random_rays(rng, d, 2), random_point(rng, d), regular_form(d)
    exact = head(by_enumeration(rays, [], s, xi), d, 3)
    for k0 in range(d + 2):
        patched = along(te.patched_generating_function(rays, k0, s), xi, 3)
        assert patched[: k0 + 1] == exact[: k0 + 1]
        assert (patched == exact) == (k0 >= d)


@pytest.mark.parametrize("k0", range(3))
def test_patched_and_discrete_differ_in_the_next_degree(k0):
    A, S = te.patched_generating_function(PAPER_CONE, k0), te.cone_generating_function(PAPER_CONE)
    A, S = A.at_vertex((0, 0, 0)), S.at_vertex((0, 0, 0))
    agree = [A.homogeneous_component(m) == S.homogeneous_component(m) for m in range(-4, k0 - 1)]
    assert agree == [True] * (k0 + 2) + [False]


@pytest.mark.parametrize("case", range(6))
def test_homogeneous_components_against_enumeration(case):
    rng, d = random.Random(200 + case), 1 + case % 3
    rays, s, xi = random_rays(rng, d, 2), random_point(rng, d), regular_form(d)
    I = [0] if case >= 3 else []
    expected = by_enumeration(rays, I, s, xi)
    g = te.intermediate_generating_function(rays, I)
    values = {f"s{i}": s[i] for i in range(d)} | {f"xi{i}": xi[i] for i in range(d)}
    for m in range(-d - 1, 3 - d):
        assert g.at_vertex(s).homogeneous_component(m)(*xi) == expected[m]
        assert QQ(g.homogeneous_component(m).subs(**values)) == expected[m]


def test_a_component_is_in_lowest_terms():
    g = te.cone_generating_function([(1, 0), (0, 1)], (0, 0))
    assert g.homogeneous_component(-2).denominator().degree() == 2
    g = te.intermediate_generating_function([(1, 0), (0, 1)], [1], (0, 0))
    component = g.homogeneous_component(-1)
    xi1 = component.parent().gen(1)
    assert component == -1 / (2 * xi1)
    assert component.denominator().degree() == 1


@pytest.mark.parametrize("eps_order", [1, 4])
@pytest.mark.parametrize(
    ("form", "perturbation"),
    [
        ((0, 0, 1), None),  # vanishes on two rays
        ((0, 0, 0), (3, 1, 2)),
        ((1, 1, 5), (2, 1, 0)),
        ((0, 1, 1), (0, 1, 3)),  # both vanish on (1, 0, 0), a ray of the pieces but not of the cone
    ],
)
def test_series_at_singular_forms(form, perturbation, eps_order):
    s = (QQ(1) / 2, QQ(1) / 3, QQ(-2) / 5)
    g = te.cone_generating_function(PAPER_CONE, s)
    series = g.series(form, 1, perturbation=perturbation, eps_order=eps_order)
    inner = series.base_ring()
    assert (series.parent().variable_name(), inner.variable_name()) == ("t", "eps")
    eps = PolynomialRing(QQ, "eps").gen()
    point = [a + eps * b for a, b in zip(form, perturbation or (1, 10, 100), strict=True)]
    symbolic = g.at_vertex(None)
    general = symbolic.series(form, 1, perturbation=perturbation, eps_order=eps_order)
    at_s = {f"s{i}": x for i, x in enumerate(s)}
    parameters = [*s, *[QQ(tau.subs(**at_s)) for tau in symbolic.fractional_parts().values()]]
    for m in range(-3, 1):
        component = g.homogeneous_component(m)
        exact = inner(component.numerator()(*point)) / inner(component.denominator()(*point))
        assert series[m].prec() >= eps_order
        assert general[m].prec() >= eps_order
        for u in range(-3, eps_order):
            assert series[m][u] == exact[u] == general[m][u](*parameters)


def test_series_of_different_cones_add_up_to_brions_theorem():
    corners = [vector(x) for x in [(0, 0), (QQ(7) / 2, 0), (0, QQ(7) / 3)]]
    total = sum(
        te.cone_generating_function([y - x for y in corners if y != x], x).series((1, 0), 3) for x in corners
    )
    points = [(x, y) for x, y in product(range(4), repeat=2) if 2 * x + 3 * y <= 7]
    assert [total[m][0] for m in range(-2, 3)] == [
        sum(QQ(x) ** m / factorial(m) for x, _ in points) if m >= 0 else 0 for m in range(-2, 3)
    ]


def test_series_below_the_lowest_degree():
    series = te.cone_integral([(1, 0), (0, 1)], (0, 0)).series((1, 1), -2)
    assert series.prec() == -2
    assert series.list() == []


@pytest.mark.parametrize("style", ["fractional", "ceiling"])
@pytest.mark.parametrize("I", [[], [1], [0, 1]])
def test_formulas_against_the_convergent_sum(I, style):
    """The text and the symbolic expression have the value that the parallelepiped gives."""
    rays, s, xi = matrix([(2, -1), (1, 3)]), vector([QQ(1) / 3, QQ(-5) / 4]), vector([QQ(-1) / 2, QQ(-1) / 5])
    z, inverse = rays * xi, ~rays
    offsets = [(vector(x) - s) * inverse for x in product(range(-6, 7), repeat=2)]
    expected = sum(
        SR(s * xi + sum(a[i] * z[i] for i in range(2) if i not in I)).exp()
        for a in offsets
        if all(0 <= x < 1 for x in a)
    ) / prod(-x if i in I else 1 - SR(x).exp() for i, x in enumerate(z))
    values = {"s0": s[0], "s1": s[1], "xi0": xi[0], "xi1": xi[1]}
    names = {
        "T": lambda tau, x: x * SR(tau * x).exp() / (1 - SR(x).exp()),
        "exp": lambda x: SR(x).exp(),
        "frac": symbolic_frac,
        "ceil": ceil,
        "Integer": ZZ,
    }
    for vertex in (None, s):
        g = te.intermediate_generating_function(rays, I, vertex)
        text = g.formula(style).replace("{", "frac(").replace("}", ")")
        for got in g.expression(style).subs(**values), SR(g).subs(**values), sage_eval(text, names | values):
            assert abs((got - expected).n(200)) < 1e-50
        tex = g.formula(style, latex=True)
        assert tex.count(r"\left") == tex.count(r"\right")
        assert tex.count("{") == tex.count("}")
        assert tex.count("T") == (2 - len(I)) * len(g.terms())
        assert latex(g) == g.formula(latex=True)


def test_huge_index_gives_a_short_formula_that_obeys_reciprocity():
    rng = random.Random(5)
    rays, xi = random_rays(rng, 3, 10**3), vector([10**40 + 1, 10**20 + 7, 1])
    # No lattice point lies on the boundary at this vertex, so S(s + c) = (-1)^d S(s - c).
    s = vector([QQ(1) / 1000003] * 3) * rays / rays.det()
    g = te.cone_generating_function(rays, s)
    assert len(g.terms()) < 1000
    assert "more terms" in repr(g)
    assert "more terms" not in g.formula()
    coefficients = along(g, xi, 0)
    assert coefficients[0] == -abs(rays.det()) / prod(rays * xi)
    assert coefficients == [-c for c in along(te.cone_generating_function(-rays, s), xi, 0)]


def test_ways_to_give_a_cone():
    g = te.cone_generating_function(PAPER_CONE)
    assert g == te.cone_generating_function(Cone(PAPER_CONE))
    assert g == te.cone_generating_function([(QQ(1) / 2, QQ(1) / 2, 0), (3, 3, 3), (2, -2, 0)])
    assert g != g.at_vertex((0, 0, 0))
    assert g != te.cone_integral(PAPER_CONE)
    copy = pickle.loads(pickle.dumps(g))
    assert (copy, hash(copy), copy.terms()) == (g, hash(g), g.terms())


def test_random_state_is_left_alone():
    def draws(work):
        with seed(1):
            work()
            return current_randstate().c_random(), ZZ.random_element(10**9), random.getstate()

    def work():
        for how in ("barvinok", "normaliz"):
            te.patched_generating_function(random_rays(random.Random(1), 4), 3, decomposition=how).terms()

    assert draws(work) == draws(lambda: None)


PLANE = [(1, 0), (0, 1)]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: te.cone_integral([]), ValueError, "at least one"),
        (lambda: te.cone_integral(5), TypeError, "rays must be"),
        (lambda: te.cone_integral([1, 2]), TypeError, "ray 0"),
        (lambda: te.cone_integral([(1, 0), (1,)]), ValueError, "ray 1 must have 2"),
        (lambda: te.cone_integral([(1, 0), (2, 0)]), ValueError, "dependent"),
        (lambda: te.cone_integral([(1, 0), (0, 0)]), ValueError, "dependent"),
        (lambda: te.cone_integral([(1, 0, 0), (0, 1, 0)]), ValueError, "2 rays in dimension 3"),
        (lambda: te.cone_integral([(1, 0.5), (0, 1)]), TypeError, "exact rational"),
        (lambda: te.patched_generating_function(Cone(PLANE).polyhedron(), 1), TypeError, "polyhedron"),
        (lambda: te.cone_integral(PLANE, (1,)), ValueError, "vertex must have 2"),
        (lambda: te.cone_integral(PLANE, (0.5, 1)), TypeError, "vertex"),
        (lambda: te.intermediate_generating_function(PLANE, [2]), ValueError, "from 0 to 1"),
        (lambda: te.intermediate_generating_function(PLANE, [0, 0]), ValueError, "distinct"),
        (lambda: te.intermediate_generating_function(PLANE, 0), TypeError, "I must be"),
        (lambda: te.patched_generating_function(PLANE, -1), ValueError, "k0"),
        (lambda: te.cone_generating_function(PLANE, decomposition="x"), ValueError, "decomposition"),
        (lambda: te.cone_integral(PLANE).formula("floor"), ValueError, "style"),
        (lambda: te.cone_integral(PLANE).homogeneous_component(0.5), TypeError, "m must be"),
        (lambda: te.cone_integral(PLANE).series((1,), 1), ValueError, "form must have 2"),
        (lambda: te.cone_integral(PLANE).series((1, 1), 1, eps_order=0), ValueError, "eps_order"),
        (lambda: te.cone_integral(PLANE).series((1, 0), 1, perturbation=(2, 0)), ValueError, r"ray \(0, 1\)"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_symbolic_results_in_a_fresh_process():
    """No other import is needed for the symbolic ring to work."""
    code = (
        "from sage_topehrhart import cone_generating_function as S; from sage.rings.rational_field import QQ;"
        "print(S([(1,)]).homogeneous_component(-1).subs(xi0=QQ(3) / 2))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "-2/3"
    )


@pytest.mark.parametrize("I", [(), (0,), (0, 1), None])
def test_equality_is_that_of_the_functions(I):
    functions = []
    for signs in product((1, -1), repeat=2):
        rays = [sign * vector(ray) for sign, ray in zip(signs, [(1, 0), (1, 2)], strict=True)]
        for s in product((0, QQ(1) / 3, QQ(-1) / 3), repeat=2):
            if I is None:
                g = te.patched_generating_function(rays, 1, s)
            else:
                g = te.intermediate_generating_function(rays, I, s)
            functions.append((g, [g.homogeneous_component(m) for m in range(-2, 3)]))
    for (g, left), (h, right) in combinations(functions, 2):
        assert (g == h) == (left == right)
        assert g != h or hash(g) == hash(h)
