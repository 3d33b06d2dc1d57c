"""Simplification keeps the function, and removes what cancels."""

import random
from fractions import Fraction
from math import comb, lcm

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st
from step_oracle import as_table, fraction, hermite, naive, seeded, spelled_period, step, step_data

from sage_topehrhart._rings import from_coefficients
from sage_topehrhart._steps import simplify
from sage_topehrhart._steps.arithmetic import add, compose, is_plain, multiply, normalize, scale
from sage_topehrhart._steps.reflection import rewrite_reflections
from sage_topehrhart._steps.relations import without_relations
from sage_topehrhart._steps.spellings import spell
from sage_topehrhart._steps.tables import components_of, split, tabulate

TRIANGLE = "25/784*n^2 + (5/14 - 5/14*{5/28*n})*n + 1 - 2*{5/28*n} + {5/28*n}^2"
REAL_POINTS = [Fraction(k, 6) for k in range(-18, 40)] + [Fraction(k * k, 35) for k in range(30)]


def indicator(s):
    return {(): mpq(1), ((1, 0, s),): mpq(-1), ((-1, 0, s),): mpq(-1)}


@seeded(120)
@given(step_data())
def test_integer_simplification_keeps_every_value(steps):
    f = step(steps)
    assert all(fraction(f(n)) == naive(steps, n) for n in range(-2, spelled_period(steps)))


@seeded(40)
@given(step_data(periods=(1, 2, 3, 6), slope=4))
def test_real_simplification_keeps_values_on_and_off_the_jumps(steps):
    f = step(steps, real=True)
    assert all(fraction(f(n)) == naive(steps, n) for n in REAL_POINTS)


@seeded(40)
@given(step_data(periods=(2, 3, 6), slope=4), st.booleans(), st.booleans())
def test_each_rewriting_keeps_the_function_even_when_it_is_longer(data, real, opposite):
    steps = normalize(data, real)
    rewritten = [rewrite_reflections(steps, real, 10**4, opposite=opposite)]
    if not is_plain(steps):
        rewritten.append(without_relations(steps, real, 10**6))
    if not real:
        rewritten.append(spell(components_of(steps, 10**6)[0], {}))
    for other in rewritten:
        if other is not None:
            assert all(naive(other, n) == naive(data, n) for n in (REAL_POINTS[::2] if real else range(6)))


@seeded(40)
@given(step_data())
def test_tables_and_components_follow_their_definitions(data):
    steps = normalize(data, False)
    q = spelled_period(steps)
    table = tabulate(steps, q)
    assert [Fraction(x, table.denominator) for x in table.values] == [naive(data, n) for n in range(q)]
    components = split(table)
    for n in range(q):
        assert sum(Fraction(v[n % r], d) for r, (v, d) in components.items()) == naive(data, n)
    for r, (values, _) in components.items():
        assert all(sum(values[i::d]) == 0 for d in range(1, r) if r % d == 0 for i in range(d))


def test_terms_left_out_for_their_cost_are_kept(monkeypatch):
    monkeypatch.setattr(simplify, "affordable", lambda groups, budget: [q for q in groups if q != 3])
    steps = add(as_table([0, 1, 2] * 2), {((1, 0, 3),): mpq(5)})
    assert [step(steps)(n) for n in range(3)] == [0, 1 + mpq(5, 3), 2 + mpq(10, 3)]


def test_the_triangle_from_tables_prints_as_in_the_paper():
    u = [mpq(5 * n % 28, 28) for n in range(28)]
    tables = {2: [mpq(25, 784)] * 28, 1: [5 * (1 - x) / 14 for x in u], 0: [(1 - x) ** 2 for x in u]}
    E = from_coefficients({m: as_table(t) for m, t in tables.items()}, 0, real=False, variable="n")
    assert repr(E) == TRIANGLE


@pytest.mark.parametrize("real", [False, True])
def test_the_triangle_with_cancelling_terms_prints_as_in_the_paper(real):
    u, v = (5, 0, 28), (-5, 0, 28)
    nothing = {(u,): mpq(1), (u, u): mpq(-1), (v, u): mpq(-1)}
    E = from_coefficients(
        {
            2: {(): mpq(25, 784)},
            1: add({(): mpq(5, 14), (u,): mpq(-5, 14)}, hermite(5, 28, 2)),
            0: add({(): mpq(1), (u,): mpq(-2), (u, u): mpq(1)}, scale(nothing, 7), hermite(5, 28, 2)),
        },
        0,
        real=real,
        variable="n",
    )
    assert repr(E) == TRIANGLE


def test_the_five_simplex_comes_out_in_halves_alone():
    half = [mpq(n % 2) for n in range(6)]
    tables = {
        5: [mpq(1, 34560)] * 6,
        4: [mpq(5, 3456) - r / 6912 for r in half],
        3: [mpq(139, 5184) - 5 * r / 864 + r * r / 3456 for r in half],
    }
    E = from_coefficients({m: as_table(t) for m, t in tables.items()}, 3, real=False, variable="n")
    assert repr(E) == "1/34560*n^5 + (5/3456 - 1/3456*{n/2})*n^4 + (139/5184 - 19/1728*{n/2})*n^3 + O(n^2)"


@pytest.mark.parametrize("q", [7, 1009, 4999, 10**30])
@pytest.mark.parametrize("real", [False, True])
def test_a_constant_prints_as_a_constant(q, real):
    u, v = (3, 0, q), (-3, 0, q)
    reflected = {(u,): mpq(1), (u, u): mpq(-1), (v,): mpq(-1), (v, v): mpq(1)}
    assert repr(step(add(reflected, hermite(3, q, 5), {(): mpq(2, 3)}), real)) == "2/3"


def test_terms_cancel_across_periods_whose_common_multiple_is_huge():
    source = random.Random(1)
    steps = {((1, 0, 47),): mpq(3), ((1, 0, 2),): mpq(1)}
    for q in range(2, 26):
        values = [mpq(source.randrange(10**9), source.randrange(1, 99)) for _ in range(q)]
        steps = add(steps, as_table(values), as_table([-x for x in values * 2]))
    assert repr(step(steps)) == "{n/2} + 3*{n/47}"


def test_a_sum_of_many_tables_takes_at_most_its_dimension_in_terms():
    source = random.Random(2)
    tables = [[source.randrange(100) for _ in range(q)] for q in range(1, 51)]
    f = step(add(*map(as_table, tables)))
    assert len(f._steps) <= 774  # the sum of phi(r) for r <= 50
    assert f.minimal_period() == lcm(*range(1, 51))
    assert all(f(n) == sum(t[n % len(t)] for t in tables) for n in (0, 1, -7, 10**40 + 3))


@pytest.mark.parametrize(("a", "q"), [(1234, 4999), (-11, 5040)])
def test_a_long_table_is_recognised_as_a_polynomial_in_one_atom(a, q):
    f = step(as_table([mpq(a * n % q, q) ** 3 - 2 for n in range(q)]))
    assert repr(f) == f"-2 + {{{a}/{q}*n}}^3"


@pytest.mark.parametrize("s", [2, 35, 10**30])
def test_a_table_on_the_multiples_of_s(s):
    values = [3, 1, 4, 1, 5, 9]
    f = step(multiply(indicator(s), compose(as_table(values), mpq(1, s), 0, True)))
    assert [f(k * s) for k in range(-6, 6)] == values * 2
    assert f(s + 1) == f(-1) == 0
    assert f.minimal_period() == 6 * s


def test_powers_of_a_half_collapse():
    f = step({((1, 0, 2),) * k: comb(9, k) for k in range(10)})
    assert repr(f) == "1 + 19171/256*{n/2}"  # (1 + {n/2})^9, and 2*((3/2)^9 - 1)


def test_atoms_may_hold_gmp_integers():
    assert step({((mpz(7), mpz(0), mpz(5)),): 1}).to_json() == step({((2, 0, 5),): 1}).to_json()


def test_a_large_formula_with_distinct_denominators():
    source = random.Random(3)
    periods = [source.getrandbits(400) for _ in range(30)]
    atoms = [(source.getrandbits(399), 0, q) for q in periods for _ in range(10)]
    steps = {tuple(sorted(source.sample(atoms, 2))): mpq(1, source.getrandbits(30) + 1) for _ in range(6000)}
    state = random.getstate()
    f = step(steps)
    prime = 2**61 - 1
    expected = 0
    for ((a, _, q), (b, _, r)), c in steps.items():
        expected += (7 * a % q) * (7 * b % r) * pow(q * r * int(c.denominator), -1, prime)
    assert f(7) % prime == expected % prime
    assert len(repr(f)) < 3000 and ".str()" in repr(f)
    assert random.getstate() == state
