"""Patching functions against their defining condition."""

import random
from itertools import combinations

import pytest

from sage_topehrhart import moebius_patching_function, patched_generating_function


def subsets(items, least):
    return [I for size in range(least, len(items) + 1) for I in combinations(items, size)]


def identity(d):
    return [[int(i == j) for j in range(d)] for i in range(d)]


@pytest.mark.parametrize("d", range(1, 7))
def test_moebius_function_patches(d):
    for d0 in range(d + 1):
        f = moebius_patching_function(d, d0)
        domain = subsets(range(d), d0)
        assert all(sum(map(f, subsets(I, d0))) == 1 for I in domain)
        assert f.support() == [I for I in domain if f(I)]


def test_the_users_function_is_checked_against_the_condition():
    rng, d = random.Random(0), 4
    for d0 in range(d + 1):
        values = {}
        for I in subsets(range(d), d0):  # solve the condition for each value in turn
            values[I] = 1 - sum(values[J] for J in subsets(I, d0) if J != I)
        default = patched_generating_function(identity(d), d - d0)
        nonzero = {frozenset(I): value for I, value in values.items() if value}
        for patching in values, nonzero, moebius_patching_function(d, d0), lambda I, v=nonzero: v.get(I, 0):
            assert patched_generating_function(identity(d), d - d0, patching=patching) == default
        wrong = rng.choice(list(values))
        values[wrong] += 2
        with pytest.raises(ValueError, match="add up to 3") as caught:
            patched_generating_function(identity(d), d - d0, patching=values)
        assert str(list(wrong)) in str(caught.value)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: moebius_patching_function(2, 3), ValueError, "d0 must be at most"),
        (lambda: moebius_patching_function(2, -1), ValueError, "d0"),
        (lambda: moebius_patching_function(2.0, 1), TypeError, "d must be"),
        (lambda: moebius_patching_function(3, 2)([0]), ValueError, "at least d0 = 2"),
        (lambda: moebius_patching_function(3, 2)([1, 3]), ValueError, "from 0 to 2"),
        (lambda: moebius_patching_function(60, 30).support(), ValueError, "too many"),
        (lambda: patched_generating_function(identity(2), 1, patching=3), TypeError, "patching must be"),
        (lambda: patched_generating_function(identity(2), 1, patching={(): 1}), ValueError, "keys"),
        (lambda: patched_generating_function(identity(2), 1, patching=lambda I: 1.0), TypeError, "exact"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
