"""Estimates of running times, in seconds. They choose among exact methods and never affect a value."""

from collections.abc import Mapping
from math import comb
from typing import NamedTuple

from .._kernel.effort import kernel_seconds, unimodular_count
from .._numbers import as_float
from .dilation import Dilation

LONGEST_TABLE = 1 << 17
MOST_WORDS = 1 << 24  # in the series that the kernel holds at a time
FACE = 1e-4  # to set up a face and apply a closed formula
TERM = 2e-6  # to collect one rational coefficient
_FEW_CONES = 300
_SHORT_PERIOD = 6
_LONG_PERIOD = 5000


class Method(NamedTuple):
    """How to sum a transverse cone."""

    seconds: float
    formula: bool  # expand unimodular pieces in fractional parts, instead of using the kernel
    dual: bool
    spread: int  # the range to draw generic points from


def cheaper_side(
    dim: int, order: int, forms_mod_p: int, residues: int, log_indices: Mapping[bool, float]
) -> tuple[float, bool]:
    """Return the kernel's time for one cone, and whether it should split the dual."""
    return min(
        (kernel_seconds(dim, order, forms_mod_p, residues, dual, x), dual) for dual, x in log_indices.items()
    )


def vertex_primes(top: int, period: int) -> int:
    """Return about how many primes the sum over vertices takes, for this degree and denominator."""
    return 1 + top * (period.bit_length() + top.bit_length()) // 25


def inversion_seconds(dim: int, log_index: float) -> float:
    """Return the time to invert a basis of this index, beyond what the kernel does in words."""
    return 0.0 if log_index < 40 else 2e-4 + dim**2 * (3e-6 + 2e-10 * dim * log_index)


def table_seconds(dim: int, order: int, period: int) -> float:
    """
    Return the time to spell tables of values as step polynomials, and a charge for the length of those.

    Beyond a short period a formula prints much more briefly than a table, which is worth some time.
    """
    charge = 0.0 if period <= _SHORT_PERIOD else 0.3 if dim > 2 and period <= _LONG_PERIOD else 100.0
    return charge + 10 * TERM * as_float(period - 1) * (order + 1)


def formula_seconds(dim: int, order: int, atoms: int) -> float:
    """Return the time to expand one unimodular cone at one point."""
    return FACE / 2 + TERM * (as_float(comb(atoms + order, order)) + order * (order + dim) / 4)


def choose_method(
    dim: int,
    order: int,
    points: int,
    log_indices: Mapping[bool, float],
    q: int,
    dilation: Dilation,
    most_primes: int | None = None,
) -> Method:
    """Choose the method for a transverse cone of period q."""
    counts = {dual: unimodular_count(dim, x) for dual, x in log_indices.items()}
    # On the dual side the poles cancel term by term, which gives short formulas: it is worth some time.
    dual = dim == 2 or counts[True] <= max(_FEW_CONES, 2 * counts[False])
    spread = int(min(8 * dim * counts[dual] * points, 2**40))
    atoms = 0 if dilation.n is not None else dim if dilation.real else min(dim, q - 1)
    best = Method(counts[dual] * (points * formula_seconds(dim, order, atoms) + FACE / 2), True, dual, spread)
    residues = 1 if dilation.n is not None else q
    if dilation.real or residues > LONGEST_TABLE:
        return best
    length = min(log_indices.values()) + 10 + order.bit_length() + residues.bit_length()
    primes = min(1 + int(order * length / 40), most_primes or 10**9)
    if primes * residues * (order + 1) > MOST_WORDS:
        return best
    seconds, dual = cheaper_side(dim, order, primes * points, residues, log_indices)
    seconds += 2 * FACE + TERM * residues * points * (order + 1 - min(dim, order) + 2)
    if dim == 2 and atoms and q > 12 and best.seconds < 20 * seconds:
        return best
    return min(best, Method(seconds, False, dual, spread))


def own_coefficients_seconds(
    size: int,
    order: int,
    log_indices: Mapping[bool, float],
    q: int,
    dilation: Dilation,
    most_primes: int | None,
    every_monomial: bool = True,
) -> float:
    """Return the time for the own coefficients of ``size`` facets of a cone with these indices."""
    # The index of some of the normals is at most that of all, and about the power size - 1 of that of the
    # rays.
    primal = min(log_indices[False], log_indices[True] * (size - 1))
    indices = {True: min(log_indices[True], primal * (size - 1)), False: primal}
    if order == 2:
        return 2e-5 + (
            0.0
            if q == 1 and not dilation.real
            else 3e-6 * min(indices[True], 2.0 * q if not dilation.real else 1e9)
        )
    points = as_float(comb(order, size)) if every_monomial else 1.0
    seconds = (
        2.0 ** min(size, 500)
        * 3e-6
        * (2 + points)
        * (1 + points / 20)
        * (1 if q == 1 and not dilation.real else size)
    )
    is_integral = q == 1 and dilation.n is None and not dilation.real
    highest = order - (is_integral and order % 2)
    if (highest >= size and highest > 2) and indices[True] > 0:
        nodes = min(comb(highest - 1, size - 1) * (1 + (highest > size)), 10**6) if every_monomial else 1
        seconds += choose_method(size, highest, nodes, indices, min(q, 60), dilation, most_primes).seconds
    return seconds
