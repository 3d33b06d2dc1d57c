"""Comparing and substituting at the prompt, and functions that live on the multiples of a step."""

import pickle
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from sage.functions.other import ceil, floor, frac
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR
from step_oracle import fraction, naive, seeded, step, step_data

import sage_topehrhart as te
from sage_topehrhart._rings import from_coefficients
from sage_topehrhart._steps.arithmetic import multiply

Q = te.QuasiPolynomialRing()
REAL = te.QuasiPolynomialRing(dilation="real")
n, s = Q.gen(), SR.var("n")
half = QQ(1) / 2
SEGMENT = n / 2 - Q.frac(half) + 1  # the integers from 0 to n/2
quasi_data = st.dictionaries(st.integers(0, 2), step_data(periods=(1, 2, 3, 4), size=3), max_size=3)


@pytest.mark.parametrize("ring", [Q, REAL, Q.coefficient_ring(), te.StepPolynomialRing("t")])
@pytest.mark.parametrize("value", [Fraction(1, 2), 0.5, SR(half), AA(half), Q(half), REAL(half)[0]])
def test_a_constant_equals_its_value_in_any_form(ring, value):
    assert ring(half) == value and not ring(half) != value  # noqa: SIM202
    assert ring(1) != value and ring.frac(half) != value


def test_constants_convert_and_fractions_coerce():
    assert (float(Q(half)[0]), int(Q(7)[0]), ZZ(Q(7)), Q(half)[0].n()) == (0.5, 7, 7, 0.5)
    assert Fraction(1, 2) * n + Fraction(1) == n / 2 + 1
    assert QQ["x, n"](n**2) == QQ["x, n"].gen(1) ** 2
    for f in (n, Q.frac(half)[0], Q(1).add_bigoh(0)):
        with pytest.raises(TypeError, match="not constant"):
            float(f)


def test_only_polynomials_are_equal_across_dilations():
    assert REAL.gen() ** 2 == n**2 == REAL.gen() ** 2 != n
    assert REAL.frac(1) != Q(0) and Q(0) != REAL.frac(1) and REAL.frac(half) != Q.frac(half)


def test_symbolic_formulas_are_compared_as_functions():
    for formula in (
        floor(s / 2) + 1,
        ceil((s + 1) / 2),
        s / 2 + 1 - frac(s / 2),
        (2 * s + 3 + (-1) ** s) / 4,
    ):
        assert SEGMENT.__eq__(formula) and SEGMENT.__ne__(formula + 1)
    assert SEGMENT[0] == 1 - frac(s / 2) and SEGMENT.top(1) == SR(SEGMENT.top(1))
    assert REAL.gen() != floor(s) and n == floor(s) and n != SR.var("x")
    for formula in (s.sin(), 1 / s, floor(s**2 / 2), 2**s, (-1) ** (s / 2), 0.5 * s, s * SR.var("x")):
        with pytest.raises(TypeError, match="cannot compare"):
            SEGMENT.__eq__(formula)
    with pytest.raises(ValueError, match="not a polynomial"):
        REAL((-1) ** s)


@seeded(40)
@given(quasi_data, st.booleans(), st.sampled_from([-3, -1, 1, 2]), st.integers(-2, 2))
def test_substitution_and_the_way_back_from_the_symbolic_ring(data, real, a, b):
    E = from_coefficients(data, 0, real=real, variable="n")
    assert E.parent()(SR(E)) == E
    a, b = (Fraction(a, 2), Fraction(b, 3)) if real else (a, b)
    moved = E(a * E.parent().gen() + b)
    for k in range(-6, 7):
        k = Fraction(k, 2) if real else k
        x = a * k + b
        assert fraction(moved.subs(n=k)) == sum(naive(steps, x) * x**m for m, steps in data.items())
    assert E.add_bigoh(0)(a * E.parent().gen() + b) == moved.add_bigoh(0)


def test_substitutions():
    assert SEGMENT.subs(n=7) == SEGMENT.subs({s: 7}) == SEGMENT.substitute({n: 7}) == 4
    assert SEGMENT[0].subs(n=7) == half and SEGMENT.subs(x=7) is SEGMENT
    assert SEGMENT(2 * s) == SEGMENT(2 * QQ["n"].gen()) == n + 1
    for bad in (n / 2, n**2, QQ["t"].gen(), SR.var("x"), Q.frac(half)):
        with pytest.raises(ValueError):
            SEGMENT(bad)


def test_generators():
    ring = te.QuasiPolynomialRing(names=("t",))
    assert ring is te.QuasiPolynomialRing("t") and ring.gens() == (ring.gen(),) and ring.ngens() == 1


@seeded(150)
@given(step_data(), st.booleans(), st.integers(1, 6), st.integers(1, 3))
def test_a_multiple_of_an_indicator_keeps_its_values(steps, real, q, a):
    product = multiply(steps, {(): mpq(1), ((a, 0, q),): mpq(-1), ((-a, 0, q),): mpq(-1)})
    f = step(product, real)
    points = [Fraction(k, a * d) for k in range(-q, 13 * q) for d in (1, 2)] if real else range(-q, 25 * q)
    assert all(fraction(f(k)) == naive(product, k) for k in points)


def test_flat_polytopes_print_with_their_indicator_in_front():
    # Popoviciu: the parts 2 and 3 give m in m/6 + 1 - {m/2} - {-m/3} ways. Here m = n/2.
    P, rest = te.knapsack_polytope([4, 6]), "(1/12*n + 1 - {n/4} - {-n/6})"
    assert repr(te.ehrhart_quasipolynomial(P)) == "(1 - 2*{n/2})*" + rest
    assert repr(te.ehrhart_quasipolynomial(P, dilation="real")) == "(1 - {n/2} - {-n/2})*" + rest
    third = QQ(1) / 3
    square = [(third, x, y) for x in (0, 1) for y in (0, 1)]
    assert repr(te.top_ehrhart(square, 2)) == "(1 - {n/3} - {-n/3})*(n^2 + 2*n) + O(1)"


def test_pickles_name_no_private_module():
    P, g = te.reeve_tetrahedron(13), te.patched_generating_function([(1, 0), (1, 2)], 1, (half, 0))
    for value in (te.ehrhart_positivity(P), g, g.terms(), te.moebius_patching_function(3, 1)):
        assert b"sage_topehrhart._" not in pickle.dumps(value) and pickle.loads(pickle.dumps(value)) == value
    assert b"sage_topehrhart._" not in pickle.dumps(te.sweep([P])[0])


def test_sages_help_shows_the_right_defaults():
    from sage.misc.sageinspect import sage_getdef

    import sage_topehrhart as st

    assert sage_getdef(st.random_simplex) == "(dim, bound=99, *, seed, max_denominator=1)"
    assert sage_getdef(st.top_ehrhart).startswith("(P, terms=3, *, weight=None")
