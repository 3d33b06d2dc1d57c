"""Short formulas for a function that is given by tables."""

from collections import Counter
from functools import lru_cache
from math import comb, gcd
from operator import mul, sub
from typing import Any

from gmpy2 import mpq
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from .arithmetic import Steps, add, add_term, constant, length_of, signed_residue
from .tables import Components, Table, merge, split, table_sum, tabulate


@lru_cache(maxsize=64)
def _difference_weights(order: int) -> list[int]:
    return [(-1) ** j * comb(order, j) for j in range(order + 1)]


def _interpolate(values: list[int], degree: int) -> list[mpq] | None:
    """Return the coefficients of the polynomial m -> values[m], if it has at most this degree."""
    differences: list[int] = []
    while any(values):
        if len(differences) > degree:
            return None
        differences.append(values[0])
        values = list(map(sub, values[1:], values))
    # Newton's formula by Horner's rule, times a factorial that keeps it in the integers.
    coefficients: list[int] = []
    factorial = 1
    for k in reversed(range(len(differences))):
        coefficients = [x - k * y for x, y in zip([0, *coefficients], [*coefficients, 0], strict=True)]
        coefficients[0] += differences[k] * factorial
        factorial *= k or 1
    return [mpq(c, factorial) for c in coefficients]


def in_one_atom(table: Table) -> Steps | None:
    """Return the shortest polynomial of low degree in one atom {a*n/r} that gives the table."""
    values, denominator = table
    r = len(values)
    degree = r - 1 if r <= 4 else min(r // 2, 32 if r <= 500 else 10)
    weights = _difference_weights(degree + 1)
    # A difference of order degree + 1 must vanish on near points, and on points spread over the period.
    windows = []
    if r > 4:
        spread = (r - 1) // (degree + 1)
        windows = [range(degree + 2), range(r - 1, -1, -spread)[: degree + 2]]
        windows += [range(r // 3, r, spread // 2)[: degree + 2]] if spread > 3 else []
    found = []
    failures = 0  # a table that is flat almost everywhere passes the windows for every stride
    for stride in range(1, r):
        if gcd(stride, r) > 1:
            continue
        if any(sum(map(mul, weights, [values[m * stride % r] for m in window])) for window in windows):
            continue
        coefficients = _interpolate([values[m * stride % r] for m in range(r)], degree)
        if coefficients is not None:
            atom = (signed_residue(pow(stride, -1, r), r), 0, r)
            found.append({(atom,) * k: c * r**k / denominator for k, c in enumerate(coefficients) if c})
        elif (failures := failures + 1) > 40:
            break
    return min(found, key=length_of, default=None)


def _drops(values: list[int]) -> list[int]:
    """Return c such that the table is sum_j c[j]*{(n + j)/r}, up to a constant."""
    return [values[-1 - j] - values[-j] for j in range(len(values))]


def _linear(weights: list[int], table: Table) -> Steps:
    r = len(table.values)
    return {((1, j, r),): mpq(c, table.denominator) for j, c in enumerate(weights) if c}


def by_its_jumps(table: Table, most: int) -> Steps | None:
    """Spell the table with one atom {(n + j)/r} for each unusual step, if these are at most ``most``."""
    drops = _drops(table.values)
    usual, count = Counter(drops).most_common(1)[0]  # the sum of all r atoms is a constant
    if len(drops) - count > most:
        return None
    weights = [c - usual for c in drops]
    r = len(drops)
    steps = _linear(weights, table)
    add_term(steps, (), mpq(table.values[0] * r - sum(map(mul, weights, range(r))), r * table.denominator))
    return steps


@lru_cache(maxsize=256)
def cyclotomic(r: int) -> Any:
    """Return the r-th cyclotomic polynomial over the integers."""
    return PolynomialRing(ZZ, "x").cyclotomic_polynomial(r)


def in_linear_basis(component: Table) -> Steps:
    """Return the combination of {(n + j)/r}, j < phi(r), that has this primitive component."""
    modulus = cyclotomic(len(component.values))
    return _linear([int(c) for c in (modulus.parent()(_drops(component.values)) % modulus).list()], component)


def _same(left: Table, right: Table) -> bool:
    pairs = zip(left.values, right.values, strict=True)
    return all(x * right.denominator == y * left.denominator for x, y in pairs)


def spell(components: Components, given: dict[int, tuple[Steps, Components]]) -> Steps:
    """
    Spell a sum of components, from the longest period down.

    ``given[r]`` holds terms of period r and their components. They are kept where they are right and short.
    """
    left = dict(components)
    parts = []
    while left and (r := max(left)) > 1:
        divisors = [d for d in left if r % d == 0]
        whole = table_sum([left[d] for d in divisors], r)
        closed = in_one_atom(whole)
        if closed is None or len(closed) > len(divisors) + 1:
            part, own = given.get(r, ({}, {}))
            if r not in own or not _same(own[r], left[r]):
                part, own = in_linear_basis(left[r]), {}
            elif len(part) * 8 > r and length_of(linear := in_linear_basis(left[r])) < length_of(part):
                part, own = linear, {}
            most = len(part) + len(divisors)  # each lower component takes at least one more term
            options = [steps for steps in (closed, by_its_jumps(whole, most)) if steps and len(steps) <= most]
            closed = min(options, key=length_of, default=None)
            if closed is None:
                parts.append(part)
                merge(left, own or split(tabulate(part, r)), -1)
                assert r not in left
                continue
        elif r > 2 and (jumps := by_its_jumps(whole, len(closed) - 1)):
            closed = min(closed, jumps, key=length_of)
        parts.append(closed)
        for d in divisors:
            del left[d]
    if left:
        parts.append(constant(mpq(left[1].values[0], left[1].denominator)))
    return add(*parts)
