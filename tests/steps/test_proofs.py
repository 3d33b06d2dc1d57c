"""Equality, least periods and signs are proved, or declared out of reach."""

import random
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from sage.misc.randstate import current_randstate, seed
from sage.rings.integer_ring import ZZ
from step_oracle import (
    fraction,
    hermite,
    naive,
    naive_period,
    seeded,
    spelled_period,
    step_data,
    unsimplified,
)

from sage_topehrhart import QuasiPolynomialRing, StepPolynomialRing
from sage_topehrhart._steps import signs
from sage_topehrhart._steps.arithmetic import add, compose, multiply, normalize
from sage_topehrhart._steps.pieces import integer_runs, run_polynomial

R = StepPolynomialRing()
S = StepPolynomialRing(dilation="real")
HUGE = 10**30


def decide_positive(f):
    return signs.decide_positive(f._steps, f.parent().dilation() == "real")


def spike(j, q):
    """The indicator of n = -j modulo q."""
    return {(): mpq(1), ((1, j, q),): mpq(-1), ((-1, -j, q),): mpq(-1)}


@seeded(80)
@given(step_data())
def test_zero_period_and_minimum_agree_with_the_table(steps):
    f = unsimplified(steps)
    values = [naive(steps, n) for n in range(spelled_period(steps))]
    assert bool(f) == any(values)
    assert f.is_constant() == (len(set(values)) == 1)
    assert f.minimal_period() == naive_period(values)
    assert f.period() % f.minimal_period() == 0
    proof = decide_positive(f)
    assert fraction(proof.minimum) == min(values)
    assert proof.positive == (min(values) > 0)
    if not proof.positive:
        n, value = proof.witness
        assert n > 0 and naive(steps, int(n)) == fraction(value) <= 0


@seeded(35)
@given(step_data(periods=(2, 3, 7, 30, 105, 210), slope=60))
def test_runs_cover_each_residue_once_and_bounds_hold(data):
    steps = normalize(data, False)
    q = spelled_period(steps)
    values = [naive(data, n) for n in range(q)]
    seen = []
    for run in integer_runs(steps, 10**4):
        polynomial = run_polynomial(steps, run)
        for k in range(run.length):
            seen.append((run.start + k * run.stride) % q)
            assert fraction(polynomial(k)) == values[seen[-1]]
    assert sorted(seen) == list(range(q))
    assert fraction(signs._interval_bound(steps, False)) <= min(values)
    assert fraction(signs._component_bound(steps)) <= min(values)


@seeded(25)
@given(step_data(periods=(30, 105, 210), slope=9))
def test_the_piecewise_minimum_agrees_with_the_table(data):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(signs, "LONGEST_TABLE", 0)
        proof = decide_positive(unsimplified(data))
    assert fraction(proof.minimum) == min(naive(data, n) for n in range(210))


@seeded(25)
@given(step_data(periods=(2, 3, 4), slope=3, size=3), st.booleans(), st.sampled_from([5, 12, HUGE]))
def test_adding_a_hidden_zero_changes_neither_equality_nor_hash(steps, real, q):
    factor = compose(steps, mpq(1, q), 0, True)
    f = unsimplified(steps, real)
    g = unsimplified(add(steps, multiply(factor, hermite(1, q, 3))), real)
    assert f == g and hash(f) == hash(g)
    assert f != g + 1


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("q", [9973, HUGE])
def test_a_difference_at_one_residue_is_found(real, q):
    f = unsimplified(spike(q // 3, q), real)
    assert f != 0 and not f.is_constant()
    assert f * f == f
    assert f.minimal_period() == q
    assert decide_positive(1 - f).witness == (q - q // 3, 0)


def test_a_steep_atom_and_a_short_period_beside_a_huge_one():
    a = 3**60
    zero = multiply(hermite(a, HUGE + 1, 2), {((1, 0, 3),): mpq(1), (): mpq(2)})
    assert unsimplified(zero) == 0
    assert unsimplified(add(hermite(1, HUGE + 1, 2), hermite(1, HUGE + 2, 3), hermite(1, 7**40, 2))) == 0


def test_what_is_out_of_reach_is_not_guessed():
    q = 2**127 - 1
    atoms = {((3**70, 0, q), (5**50, 0, q), (7**41, 0, q)): mpq(1)}
    f = unsimplified(multiply(spike(11**30, q), atoms))
    assert f(-(11**30)) != 0
    with pytest.raises(NotImplementedError, match="cannot decide"):
        bool(f == 0)
    with pytest.raises(NotImplementedError, match="cannot decide"):
        bool(QuasiPolynomialRing()(f) == 0)
    assert QuasiPolynomialRing()([1, f]) != 0
    tiny = f(-(11**30))
    assert decide_positive(1 - f / tiny).positive is None


def test_least_periods_beyond_tables():
    semiprime = (2**127 - 1) * (2**107 - 1)
    assert R.frac(mpq(1, HUGE)).minimal_period() == HUGE
    assert R.frac(mpq(5, 6 * semiprime)).minimal_period() == 6 * semiprime
    assert unsimplified(add(hermite(1, semiprime, 2), {((1, 0, 3),): 1})).minimal_period() == 3
    doubled = unsimplified({((1, 0, HUGE),): 1, ((1, HUGE // 2, HUGE),): 1})
    assert (doubled.period(), doubled.minimal_period()) == (HUGE, HUGE // 2)


def test_least_real_periods():
    thirds = unsimplified({((3, j, 3),): 1 for j in range(3)}, real=True)
    assert fraction(thirds.minimal_period()) == Fraction(1, 3)
    assert (S.frac(mpq(2, 3)) * S.frac(mpq(4, 5))).minimal_period() * 2 == 15
    assert (S.frac(1) - S.frac(1) ** 2).minimal_period() == 1
    assert unsimplified(hermite(2, 7, 3), real=True).minimal_period() == 1


def test_integers_and_reals_are_told_apart():
    assert R.frac(mpq(1, 2)) ** 2 == R.frac(mpq(1, 2)) / 2
    assert S.frac(mpq(1, 2)) ** 2 != S.frac(mpq(1, 2)) / 2
    assert R.frac(1) == 0 and S.frac(1) != 0


def test_signs_with_huge_periods():
    u = R.frac(mpq(1, HUGE))
    proof = decide_positive((3 * u - 1) ** 2)
    assert proof.positive and proof.minimum * HUGE**2 == 1
    assert decide_positive((4 * u - 1) ** 2).witness == (HUGE // 4, 0)
    steep = R.frac(mpq(3**70, 2**127 - 1)) * R.frac(mpq(5**50, 2**127 - 1)) * R.frac(mpq(7**41, 2**127 - 1))
    proof = decide_positive(1 - steep)
    assert (proof.positive, proof.method) == (True, "bounds")
    n, value = decide_positive(1 - 3 * steep).witness
    assert n > 0 and value == 1 - 3 * steep(n) <= 0


def test_coprime_periods_attain_their_minima_together():
    primes = [101, 103, 107, 109, 113, 127]
    f = 5 - sum(R.frac(mpq(7, p)) * p / (p - 1) for p in primes)
    proof = decide_positive(f)
    assert proof.minimum == -1 == f(proof.witness[0])


def test_real_signs():
    u = S.frac(1)
    assert decide_positive(1 - u).positive and decide_positive((1 - u) ** 2).positive
    assert decide_positive(u).witness == (1, 0)
    assert decide_positive((3 * u - 1) ** 2).witness[0] * 3 == 1
    n, value = decide_positive((2 * u**2 - 1) ** 2).witness
    assert 2 * n**2 == 1 and value == 0
    narrow = (2 * u**2 - 1) ** 2 * 10**40 - 1
    n, value = decide_positive(narrow).witness
    assert narrow(n) == value < 0
    assert decide_positive(narrow + 2).positive


def test_the_random_state_is_left_alone():
    def draw():
        return random.random(), current_randstate().python_random().random(), ZZ.random_element(10**9)

    def after(work):
        state = random.getstate()
        with seed(1):
            work()
            drawn = draw()
        random.setstate(state)
        return drawn

    def work():
        u = S.frac(1)
        decide_positive((3 * u**2 - 1) ** 2)
        (u * S.frac(2) + u - S.frac(-1) * S.frac(3)).minimal_period()
        R.frac(mpq(1, (2**61 - 1) * (2**31 - 1))).minimal_period()

    assert after(work) == after(lambda: None)


@seeded(35)
@given(step_data(periods=(1, 2, 3), slope=3), st.integers(0, 6))
def test_real_signs_agree_with_samples(data, lift):
    steps = add(data, {(): mpq(lift)})
    f = unsimplified(steps, real=True)
    proof = decide_positive(f)
    values = [naive(steps, Fraction(k, 12)) for k in range(72)]
    assert fraction(proof.lower_bound) <= min(values)
    if proof.positive:
        assert min(values) > 0
    else:
        n, value = proof.witness
        assert n > 0 and f(n) == value <= 0
