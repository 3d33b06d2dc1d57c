"""The results as Sage objects: coercion, truncation, values, series and printed forms."""

import re
from fractions import Fraction
from math import comb

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as SageSuite
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.symbolic.ring import SR
from step_oracle import as_table, fraction, naive, seeded, step_data

from sage_topehrhart import QuasiPolynomial, QuasiPolynomialRing, StepPolynomial, StepPolynomialRing
from sage_topehrhart._rings import from_coefficients
from sage_topehrhart._steps.arithmetic import add

Q = QuasiPolynomialRing()
REAL = QuasiPolynomialRing(dilation="real")
n = Q.gen()
x = QQ["n"].gen()
quasi_data = st.dictionaries(st.integers(0, 3), step_data(periods=(1, 2, 3, 4), size=3), max_size=3)


def quasi(data, real=False, lowest=0, interior=False):
    return from_coefficients(data, lowest, real=real, variable="n", interior=interior)


def triangle(ring=Q):
    return (QQ(5) / 28 * ring.gen() - ring.frac(QQ(5) / 28) + 1) ** 2


def triangle_count(k):
    """The points with 0 <= y <= 2*x and 28*x <= 5*k."""
    return sum(2 * a + 1 for a in range(100) if 28 * a <= 5 * k)


@pytest.mark.parametrize("ring", [StepPolynomialRing, QuasiPolynomialRing])
@pytest.mark.parametrize("dilation", ["integer", "real"])
def test_sage_test_suite(ring, dilation):
    SageSuite(ring("k", dilation)).run(raise_on_failure=True, catch=False)


@seeded(30)
@given(quasi_data, quasi_data, st.booleans())
def test_arithmetic_is_that_of_the_values(left, right, real):
    A, B = quasi(left, real), quasi(right, real)
    total, difference, product = A + B, A - B, A * B
    for k in [*range(-3, 9), *[Fraction(j, 6) for j in range(8) if real]]:
        a, b = (sum(naive(steps, k) * Fraction(k) ** m for m, steps in d.items()) for d in (left, right))
        assert [fraction(F(k)) for F in (A, total, difference, product)] == [a, a + b, a - b, a * b]
    assert total - B == A and hash(total - B) == hash(A)


@seeded(30)
@given(quasi_data, quasi_data, st.integers(-1, 4), st.integers(-1, 4))
def test_truncated_arithmetic_claims_only_true_coefficients(left, right, i, j):
    A, B = quasi(left), quasi(right)
    a, b = A.add_bigoh(i), B.add_bigoh(j)
    for known, whole in ((a + b, A + B), (a * b, A * B)):
        assert known == whole.add_bigoh(known.lowest_degree() - 1)


def test_truncation():
    E = triangle()
    assert repr(E.top(1)) == "25/784*n^2 + O(n)"
    assert repr(E.top(1) * E.top(2)) == "625/614656*n^4 + O(n^3)"
    assert repr(E.top(2) - E.top(2)) == "O(1)"
    assert E.top(1) * 0 == 0 == E.top(1) * Q(0)
    assert E.top(3) == E.top(9) == E != E.top(2)
    assert E.top(1)[7] == 0 and list(E.top(2).coefficients()) == [2, 1]
    with pytest.raises(IndexError, match="not computed"):
        E.top(1)[1]
    with pytest.raises(ValueError, match="degree is not known"):
        E.add_bigoh(2).degree()
    for use in (lambda F: F(3), lambda F: F.constituent(0), QuasiPolynomial.ehrhart_series):
        with pytest.raises(ValueError, match=r"leading_part\(\)"):
            use(E.top(2))


def test_coercion_and_hashes():
    p = x**2 / 3 - 7
    f = Q.coefficient_ring().frac(QQ(1) / 2)
    assert Q(p) == p and p == Q(p) and hash(Q(p)) == hash(p) and Q(p).polynomial() == p == QQ["n"](Q(p))
    for c in (QQ(1) / 3, QQ(0), QQ(-(10**40)), ZZ(2), 5):
        assert Q(c) == c == Q(c)[0] and hash(Q(c)) == hash(c) == hash(Q(c)[0])
    assert 2 * f / 2 == ZZ(2) * f / ZZ(2) == f and (2 * f).parent() is f.parent()
    assert Q(f) == f and hash(Q(f)) == hash(f)
    for mixed in (f * x, x * f, f * n, n * f, f + x - f + (f - 1) * x, ZZ["n"].gen() * Q(f)):
        assert mixed.parent() is Q and mixed(3) * 2 == 3
    assert isinstance(triangle()[1], StepPolynomial) and isinstance(triangle(), QuasiPolynomial)
    assert not Q.has_coerce_map_from(QQ["t"]) and not Q.has_coerce_map_from(RDF)
    assert Q(triangle(REAL)) == triangle()
    with pytest.raises(TypeError):
        triangle() + triangle(REAL)
    with pytest.raises(ValueError, match="does not extend"):
        REAL(triangle())
    with pytest.raises(TypeError):
        triangle() * 0.5


def test_values_count_the_points_of_the_triangle():
    assert [triangle()(k) for k in range(60)] == [triangle_count(k) for k in range(60)]
    assert triangle()(QQ(6)) == triangle()(Fraction(6)) == triangle()(AA(36).sqrt()) == 4
    E = triangle(REAL)
    assert all(E(QQ(k) / 5) == triangle_count(QQ(k) / 5) for k in range(90))


def test_algebraic_values():
    E = triangle(REAL)
    root = AA(2).sqrt()
    for point in (20 * root, AA(5000) ** (QQ(1) / 3), QQ(28) / 5 - root / 10**60, QQ(28) / 5 + root / 10**60):
        assert E(point) == triangle_count(point)
    assert E(QQbar(800).sqrt()) == E(20 * QuadraticField(2).gen()) == E(SR(800).sqrt()) == 36
    assert REAL.frac(1)(-root) == 2 - root
    assert REAL.frac(1)(QuadraticField(2, embedding=-root).gen()) == 2 - root


@pytest.mark.parametrize(
    "point",
    [
        0.5,
        RDF(2),
        "3",
        None,
        QQbar(-1).sqrt(),
        SR(1).exp(),
        SR(2.5),
        SR.var("z"),
        NumberField(x**2 - 2, "a").gen(),
    ],
)
def test_a_point_that_is_not_an_exact_real_number_is_refused(point):
    with pytest.raises((TypeError, ValueError), match="n must be an exact rational"):
        triangle(REAL)(point)


def test_other_bad_input():
    for point in (QQ(1) / 2, AA(2).sqrt()):
        with pytest.raises(ValueError, match='dilation="real"'):
            triangle()(point)
    with pytest.raises(ValueError, match="dilation must be"):
        QuasiPolynomialRing(dilation="rational")
    with pytest.raises(ValueError, match="variable must be"):
        StepPolynomialRing("n + 1")
    with pytest.raises(TypeError, match="slope"):
        Q.frac(0.25)
    with pytest.raises(TypeError, match="degree"):
        triangle()[1.0]
    with pytest.raises(TypeError):
        list(triangle())
    with pytest.raises(ValueError, match="not a polynomial"):
        triangle().polynomial()
    with pytest.raises(ArithmeticError, match="constant"):
        triangle() / n
    with pytest.raises(ZeroDivisionError):
        triangle() / Q(0)


def test_high_degrees_stay_sparse():
    E = quasi({10**6: {(): mpq(1, 3)}, 10**6 - 1: {((1, 0, 2),): mpq(1)}}, lowest=10**6 - 1)
    assert repr(E * E) == "1/9*n^2000000 + 2/3*{n/2}*n^1999999 + O(n^1999998)"
    assert E.leading_part()(2) * 3 == ZZ(2) ** 10**6
    with pytest.raises(ValueError, match="digits"):
        E.leading_part()(10**10000)


def test_constituents():
    parts = triangle().constituents()
    assert len(parts) == 28 and parts[6] == triangle().constituent(-22)
    assert all(parts[k % 28](k) == triangle_count(k) for k in range(84))
    assert triangle(REAL).constituents() == parts
    assert (n + 1).constituents() == (x + 1,) and Q(0).constituents() == (0,)
    huge = n + Q.frac(QQ(1) / 10**30)
    for ask in (huge.constituents, huge.ehrhart_series):
        with pytest.raises(ValueError, match=f"{10**30}.*constituent\\(r\\)"):
            ask()
    with pytest.raises(ValueError, match=f"{10**30}"):
        huge.h_star_polynomial()


@seeded(40)
@given(quasi_data, st.booleans())
def test_the_series_has_the_values_for_coefficients(data, interior):
    E = quasi(data, interior=interior) * 1 + 0
    values = [0 if interior and not k else E(k) for k in range(70)]
    t = PowerSeriesRing(QQ, "t", default_prec=70).gen()
    series = E.ehrhart_series()
    assert (series.numerator()(t) / series.denominator()(t)).padded_list(70) == values
    expected = t.parent()(values, 70) * (1 - t**12) ** 5
    assert E.h_star_polynomial(period=12, degree=4).padded_list(70) == expected.padded_list(70)


def test_h_star_of_the_cube_is_eulerian_and_its_interior_is_the_reverse():
    d = 100
    eulerian = [sum((-1) ** j * comb(d + 1, j) * (k + 1 - j) ** d for j in range(k + 1)) for k in range(d)]
    assert Q((x + 1) ** d).h_star_polynomial().list() == eulerian
    inside = quasi({m: {(): mpq(c)} for m, c in enumerate((x - 1) ** d)}, interior=True)
    assert inside.h_star_polynomial().list() == [0, 0, *eulerian]
    assert inside == (x - 1) ** d
    assert Q(0).ehrhart_series() == 0 == Q(0).h_star_polynomial()
    with pytest.raises(ValueError, match="multiple of 28"):
        triangle().h_star_polynomial(period=14)


def test_a_series_needs_no_common_period():
    periods = range(1, 41)
    E = quasi({0: add(*[as_table([1] + [0] * (q - 1)) for q in periods])})
    t = QQ["t"].gen()
    assert E.ehrhart_series() == sum(1 / (1 - t**q) for q in periods)


@seeded(25)
@given(quasi_data)
def test_symbolic_forms_have_the_same_values(data):
    E = quasi(data)
    for k in (-5, 0, 1, 6, 10**25 + 1):
        assert QQ(SR(E).subs(n=k)) == E(k)
        assert QQ(SR(E[1]).subs(n=k)) == E[1](k)


@seeded(40)
@given(quasi_data, st.booleans())
def test_the_printed_form_reads_back_as_the_function(data, real):
    E = quasi(data, real)
    source = E.str().replace("{", "frac(").replace("}", ")").replace("^", "**")
    source = re.sub(r"(\d+)", r"Fraction(\1)", source)
    for k in range(-3, 6):
        names = {"Fraction": Fraction, "frac": lambda y: y % 1, "n": Fraction(k)}
        assert eval(source, names) == fraction(E(k))


def test_latex_and_symbolic_orders():
    assert latex(triangle().top(2)) == (
        r"\frac{25}{784} n^{2} + \left(\frac{5}{14} - \frac{5}{14} \left\{\frac{5 n}{28}\right\}\right) n"
        r" + O\left(1\right)"
    )
    assert latex(Q.frac(QQ(-1) / 3)) == r"\left\{-\frac{n}{3}\right\}"
    assert "Order(n)" in str(SR(triangle().top(1)))


def test_long_numbers_print_abridged_and_whole():
    E = n * QQ(10) ** 6000 + 1
    assert len(repr(E)) < 200 and "abridged" in repr(E)
    assert E.str() == "1" + "0" * 6000 + "*n + 1"
