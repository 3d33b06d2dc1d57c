"""The one new coefficient of a face of codimension 2: a Dedekind sum, or its step polynomial."""

from collections import defaultdict

from gmpy2 import mpq
from sage.arith.misc import dedekind_sum
from sage.rings.integer import Integer

from .._numbers import from_sage
from .._rings.steps import Steps
from .dilation import Dilation


def lattice_coefficient(p: int, g: int) -> int:
    """Return 12 times :func:`mixed_coefficient` at a lattice point, the integer ``3 g + 12 g s(p, g)``."""
    if g <= 2:
        return 3 * g
    s = from_sage(dedekind_sum(Integer(p), Integer(g)))
    return 3 * g + s.numerator * (12 * g // s.denominator)


def mixed_coefficient(p: int, g: int, apex: tuple[int, int], q: int, dilation: Dilation) -> Steps:
    """
    Return the coefficient of ``z_1 z_2`` in Phi, for the normals (1, 0) and (p, g) and the apex ``apex / q``.

    Here p and g are coprime, and 0 <= p < g. The convergents of p/g lead from the first normal to the
    second by unimodular cones of alternating sign. Each cone adds ``B_1 B_1`` of its two gaps, and each
    normal adds ``B_2 / 2`` of its gap, times its partial quotient.
    """
    cones: dict[tuple[int, int], int] = defaultdict(int)
    normals: dict[int, int] = defaultdict(int)  # g times the quotients, by q times the value on the apex
    (before, height), sign = (apex[0], 0), 1
    current, next_height, a, b = apex[1], 1, g, p
    normals[before] += p
    cones[before, current] += 1
    while b:
        quotient, a, b = a // b, b, a % b
        sign = -sign
        normals[current] -= sign * quotient * g
        before, current = current, quotient * current + before
        height, next_height = next_height, quotient * next_height + height
        if not dilation.real:
            current %= q
        cones[before, current] += sign
    normals[current] -= sign * height

    steps: Steps = defaultdict(mpq)
    for (left, right), count in cones.items():
        for x, c in bernoulli_steps(1, left, q, dilation).items():
            for y, e in bernoulli_steps(1, right, q, dilation).items():
                steps[tuple(sorted(x + y))] += g * count * c * e
    for value, count in normals.items():
        for x, c in bernoulli_steps(2, value, q, dilation).items():
            steps[x] += count * c
    return steps


def bernoulli_steps(degree: int, numerator: int, q: int, dilation: Dilation) -> Steps:
    """Return ``B_degree(gap) / degree!`` for the degree 1 or 2, where ``gap = {-n numerator / q}``."""
    coefficients = _LINEAR if degree == 1 else _QUADRATIC
    gap = dilation.gap(numerator, q)
    if isinstance(gap, tuple):
        return {(gap,) * a: c for a, c in enumerate(coefficients)}
    return {(): sum([c * gap**a for a, c in enumerate(coefficients)]) if gap else coefficients[0]}


_LINEAR = (mpq(-1, 2), mpq(1))
_QUADRATIC = (mpq(1, 12), mpq(-1, 2), mpq(1, 2))
