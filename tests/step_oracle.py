"""Definitions, written naively, and the inputs that the tests of the rings share."""

from fractions import Fraction
from math import lcm, prod

from gmpy2 import mpq
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from sage_topehrhart._rings import from_coefficients


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def fraction(x):
    top, bottom = x.numerator, x.denominator
    return Fraction(int(top()), int(bottom())) if callable(top) else Fraction(int(top), int(bottom))


def naive(steps, n):
    """The definition of a step polynomial."""
    terms = (fraction(c) * prod(Fraction(a * n + b, q) % 1 for a, b, q in m) for m, c in steps.items())
    return sum(terms, Fraction(0))


def naive_period(values):
    size = len(values)
    return next(r for r in range(1, size + 1) if size % r == 0 and values == values[r:] + values[:r])


def spelled_period(steps):
    return lcm(*[q for monomial in steps for _, _, q in monomial])


def as_table(values):
    """The routes' linear spelling of a table."""
    q = len(values)
    weights = [mpq(values[-1 - j]) - mpq(values[-j]) for j in range(q)]
    steps = {((1, j, q),): c for j, c in enumerate(weights)}
    steps[()] = mpq(values[0]) - sum(c * j for j, c in enumerate(weights)) / q
    return steps


def step(steps, real=False):
    """The simplified step polynomial."""
    return from_coefficients({0: {m: mpq(c) for m, c in steps.items()}}, 0, real=real, variable="n")[0]


def unsimplified(steps, real=False):
    """The step polynomial in the given spelling, which proofs must see through."""
    from sage_topehrhart._steps.arithmetic import normalize

    return step({}, real).parent()._from_steps(normalize(steps, real))


rationals = st.builds(mpq, st.integers(-9, 9), st.integers(1, 4))


def step_data(periods=(1, 2, 3, 4, 5, 6, 8, 9, 12), slope=7, degree=3, size=6):
    shifts = st.sampled_from([0, 0, 0, 1, 2, -1, 5])
    atoms = st.tuples(st.integers(-slope, slope), shifts, st.sampled_from(periods))

    def over(pool):
        pool = pool + [(-a, -b, q) for a, b, q in pool]
        monomials = st.lists(st.sampled_from(pool), max_size=degree).map(lambda m: tuple(sorted(m)))
        return st.dictionaries(monomials, rationals, min_size=1, max_size=size)

    return st.lists(atoms, min_size=1, max_size=3).flatmap(over)


def hermite(a, q, k):
    """The zero function {x} + {x + 1/k} + ... - {k*x} - (k - 1)/2 at x = a*n/q."""
    steps = {((a * k, j * q, q * k),): mpq(1) for j in range(k)}
    return steps | {((a * k, 0, q),): mpq(-1), (): mpq(1 - k, 2)}
