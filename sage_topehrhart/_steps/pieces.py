"""
A step polynomial as a piecewise polynomial.

Between the points where an atom jumps, every atom is linear in n. The number of pieces depends on
the slopes and not on the size of the period, so this sees all of {n/10^30}.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import gcd, lcm
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .arithmetic import Atom, Steps, atoms_of, degree_of, rational_lcm, signed_residue, substitute, tree_lcm


class Run(NamedTuple):
    """The integers start + k*stride, for 0 <= k < length. Every atom is linear in k on them."""

    start: int
    stride: int
    length: int


def real_period(atoms: Iterable[Atom]) -> mpq:
    """Return the least common period of atoms on the real line."""
    return rational_lcm({mpq(q, abs(a)) for a, _, q in atoms})


def jumps_between(atoms: Iterable[Atom], low: Any, high: Any, most: int) -> list[mpq] | None:
    """Return ``low``, ``high`` and the jumps between them, in order; nothing if there are over ``most``."""
    points = {mpq(low), mpq(high)}
    for a, b, q in atoms:
        first, last = sorted([mpq(a * low + b) / q, mpq(a * high + b) / q])
        first, last = int(-(-first // 1)), int(last // 1)
        most -= last - first + 1
        if most < 0:
            return None
        points.update(mpq(k * q - b, a) for k in range(first, last + 1))
    return sorted(points)


def real_jumps(steps: Steps, most: int) -> list[mpq] | None:
    """Return the ends of the pieces of one real period from 0; nothing if there are over ``most``."""
    atoms = atoms_of(steps)
    if len(atoms) > most or too_spread(atoms, most):
        return None
    return jumps_between(atoms, 0, real_period(atoms), most)


def too_spread(atoms: Iterable[Atom], most: int) -> bool:
    """Tell, without the full common period, that some atom jumps over ``most`` times in it."""
    period = shortest = None
    for a, _, q in atoms:
        own = mpq(q, abs(a))
        period = own if period is None else rational_lcm([period, own])
        shortest = own if shortest is None else min(shortest, own)
        if period > most * shortest:
            return True
    return False


def integer_runs(steps: Steps, most: int) -> list[Run] | None:
    """
    Cover the residues modulo the period by runs; return nothing if that takes over ``most`` of them.

    The runs lie in the classes n = unit*(r + modulus*k). On these the atoms whose period divides the
    modulus are constant, and the unit can turn a steep atom {a*n/q} into {k/q}.
    """
    atoms = sorted(atoms_of(steps), key=lambda atom: atom[::-1])
    if len(atoms) > 4 * most:
        return None
    period = 1
    for q in {q for _, _, q in atoms}:
        period = lcm(period, q)
        if period > most * most * atoms[-1][2]:
            return None
    moduli = [1]
    for _, _, q in atoms:
        if moduli[-1] % q and lcm(moduli[-1], q) <= most:
            moduli.append(lcm(moduli[-1], q))
    units = {1} | {_lifted_inverse(a, q, period) for a, _, q in atoms[-4:]}

    def count(unit: int, modulus: int) -> int:
        return modulus + sum(abs(signed_residue(a * unit * modulus, q)) * (period // q) for a, _, q in atoms)

    total, unit, modulus = min((count(u, m), u, m) for u in units for m in moduli)
    if total > most:
        return None
    runs = []
    length = period // modulus
    for r in range(modulus):
        cuts = {0, length}
        for a, b, q in atoms:
            slope, offset = signed_residue(a * unit * modulus, q), (a * unit * r + b) % q
            if slope < 0:  # m mod q and (-1 - m) mod q wrap around together
                slope, offset = -slope, q - 1 - offset
            wraps = (offset + slope * (length - 1)) // q
            cuts.update(-((offset - j * q) // slope) for j in range(1, wraps + 1))
        runs += [Run(unit * (r + modulus * k), unit * modulus, end - k) for k, end in pairwise(sorted(cuts))]
    return runs


def _lifted_inverse(a: int, q: int, period: int) -> int:
    """Return a unit modulo ``period`` that inverts ``a`` modulo its divisor ``q``."""
    inverse = pow(a, -1, q)
    while gcd(inverse, period) > 1:
        inverse += q
    return inverse


def deciding_points(steps: Steps, real: bool, most: int) -> Iterator[Any] | None:
    """Return at most ``most`` points such that a function which vanishes on them all is zero."""
    needed = degree_of(steps) + 1
    if not real:
        runs = integer_runs(steps, most // needed)
        if runs is None:
            return None
        return (start + k * stride for start, stride, length in runs for k in range(min(length, needed)))
    jumps = real_jumps(steps, most // (needed + 1))
    if jumps is None:
        return None
    return (low + (high - low) * k / (needed + 1) for low, high in pairwise(jumps) for k in range(needed + 1))


def _substitute_lines(steps: Steps, lines: dict[Atom, tuple[mpq, mpq]]) -> Any:
    """Return the Sage polynomial in which each atom is replaced by its (constant, slope)."""
    ring = PolynomialRing(QQ, "x")
    factors = {atom: ring([QQ(c), QQ(slope)]) for atom, (c, slope) in lines.items()}
    return substitute(steps, factors, ring)


def local_polynomial(steps: Steps, point: mpq) -> Any:
    """Return the polynomial in n that equals the function on the piece with ``point`` inside it."""
    lines = {(a, b, q): (mpq(b, q) - (a * point + b) // q, mpq(a, q)) for a, b, q in atoms_of(steps)}
    return _substitute_lines(steps, lines)


def run_polynomial(steps: Steps, run: Run) -> Any:
    """Return the polynomial in k that equals the function at ``run.start + k*run.stride``."""
    lines = {}
    for a, b, q in atoms_of(steps):
        first, second = (a * run.start + b) % q, (a * (run.start + run.stride) + b) % q
        lines[a, b, q] = mpq(first, q), mpq(second - first, q)
    return _substitute_lines(steps, lines)


def sample_points(steps: Steps, real: bool, generic: int) -> Iterator[Any]:
    """
    Yield fixed points at which a function that is not zero is likely to show it.

    Besides ``generic`` scattered points there are multiples of the periods, where indicators are 1.
    """
    atoms = atoms_of(steps)
    periods = sorted({mpq(q, abs(a)) if real else q for a, _, q in atoms})
    if len(periods) > 24:
        periods = periods[:12] + periods[-12:]
    span = tree_lcm(q for _, _, q in sorted(atoms, key=lambda atom: -atom[2])[:4]) * 1000003 + 1
    state = span * 0x9E3779B97F4A7C15 >> 64
    yield from (1, 0)
    for i in range(generic):
        state = (state * state + 0x2545F4914F6CDD1D + i) % span
        yield mpq(state, 1009) if real else state
        if i < len(periods):
            yield periods[i]
            yield periods[i] * (state | 1)
        yield (i // 2 + 2) if i % 2 else -(i // 2 + 1)
