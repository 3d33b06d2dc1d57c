"""The proof by jumps against the definition, on the pieces of a grid."""

from fractions import Fraction
from math import lcm

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from step_oracle import hermite, naive, seeded, step_data

from sage_topehrhart._steps.arithmetic import add, atoms_of, degree_of, multiply, normalize
from sage_topehrhart._steps.jumps import is_constant_by_jumps

BUDGET = 10**8
small = step_data(periods=(1, 2, 3), slope=3, degree=2, size=3)
INDICATOR = {(): mpq(1), ((1, 0, 2),): mpq(-1), ((-1, 0, 2),): mpq(-1)}


def is_constant_on_a_grid(steps):
    """All jumps are multiples of 1/lcm(slopes), and there are enough points between them."""
    grid = lcm(*[a for a, _, _ in atoms_of(steps)]) * (degree_of(steps) + 2)
    period = lcm(*[q for _, _, q in atoms_of(steps)])
    return len({naive(steps, Fraction(k, grid)) for k in range(grid * period)}) == 1


@seeded(150)
@given(
    small,
    small,
    st.sampled_from([-2, -1, 1, 2]),
    st.integers(1, 3),
    st.sampled_from(["none", "some", "point"]),
)
def test_identities_and_near_misses(factor, extra, a, k, change):
    error = {"none": {}, "some": extra, "point": multiply(extra, INDICATOR)}[change]
    steps = normalize(add(multiply(factor, normalize(hermite(a, 2, k), True)), error), True)
    assert is_constant_by_jumps(steps, BUDGET) is is_constant_on_a_grid(steps)


@pytest.mark.parametrize("a", [1, -1])
@pytest.mark.parametrize("bernoulli", [[0, -1, 1], [0, 1, -3, 2], [0, 0, 1, -2, 1]])
def test_a_jump_in_a_derivative_alone_is_seen(a, bernoulli):
    steps = {((a, 0, 3),) * k: mpq(c) for k, c in enumerate(bernoulli) if c}
    assert is_constant_by_jumps(steps, BUDGET) is False


def test_too_many_jumps_decide_nothing():
    assert is_constant_by_jumps({((1, 0, 1),): mpq(1), ((10**30, 0, 1),): mpq(1)}, BUDGET) is None
