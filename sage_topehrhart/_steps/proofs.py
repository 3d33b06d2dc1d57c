"""Decide whether a step polynomial is zero, and find its least period. Every answer is a proof."""

from itertools import islice, pairwise
from math import lcm
from typing import Any

from gmpy2 import mpq
from sage.rings.integer import Integer

from .._numbers import from_sage
from .arithmetic import (
    Steps,
    add,
    atoms_of,
    by_period,
    compose,
    coprime_classes,
    degree_of,
    evaluate,
    is_plain,
    period_of,
    subtract,
)
from .jumps import is_constant_by_jumps
from .pieces import deciding_points, integer_runs, local_polynomial, real_jumps, sample_points
from .reflection import rewrite_reflections
from .tables import components_of, prime_powers

# Budgets count operations on table entries. One factor of one term at one point costs about ten.
PROOF_BUDGET = 10**8
_TRIAL_DIVISION = 10**5


def evaluations_within(steps: Steps, budget: int) -> int:
    """Return how many evaluations of ``steps`` fit in ``budget``."""
    bits = max((q.bit_length() for _, _, q in atoms_of(steps)), default=0)
    return budget // (10 * (3 + len(steps) + sum(map(len, steps))) * (1 + bits // 200))


def _constant_on(steps: Steps, points: Any) -> bool:
    value = evaluate(steps, 0)
    return all(evaluate(steps, point) == value for point in points)


def _constant_as_a_whole(steps: Steps, real: bool, budget: int) -> bool | None:
    if is_plain(steps):
        return True
    if real:
        if (answer := is_constant_by_jumps(steps, budget)) is not None:
            return answer
    else:
        components, rest = components_of(steps, budget)
        if not rest:
            return set(components) <= {1}
    points = deciding_points(steps, real, evaluations_within(steps, budget))
    return None if points is None else _constant_on(steps, points)


def _parts(steps: Steps, coarse: bool) -> list[Steps]:
    """Split into summands that may each be constant: by period, or by a period that the others divide."""
    groups = by_period(steps)
    if not coarse:
        return list(groups.values())
    if len(groups) > 500:
        return [steps]
    tops: dict[int, list[Steps]] = {}
    for period in sorted(groups, reverse=True):
        top = next((top for top in tops if top % period == 0), period)
        tops.setdefault(top, []).append(groups[period])
    return [add(*members) for members in tops.values()]


def is_constant(steps: Steps, real: bool, budget: int = PROOF_BUDGET) -> bool | None:
    """Tell whether the function is constant; return ``None`` if ``budget`` does not suffice."""
    if is_plain(steps):
        return True
    samples = max(3, min(100, evaluations_within(steps, budget) // 4))
    if not _constant_on(steps, islice(sample_points(steps, real, 40), samples)):
        return False
    folded = rewrite_reflections(steps, real, budget // 200)
    if folded is not None and len(folded) < len(steps):
        steps = folded
    answer = _constant_as_a_whole(steps, real, budget)
    for coarse in (False, True):
        if answer is None:
            parts = _parts(steps, coarse)
            left = [part for part in parts if not _constant_as_a_whole(part, real, budget // len(parts))]
            if len(left) < len(parts):
                steps = add(*left)
                answer = _constant_as_a_whole(steps, real, budget)
    if answer is None and not real and len(groups := by_period(steps)) <= 500:
        # Residues modulo coprime periods are independent, so each class must be constant by itself.
        classes = [add(*[groups[q] for q in members]) for members in coprime_classes(groups)]
        if len(classes) > 1:
            answers = [_constant_as_a_whole(part, real, budget // len(classes)) for part in classes]
            answer = False if False in answers else None if None in answers else True
    return answer


def is_zero(steps: Steps, real: bool, budget: int = PROOF_BUDGET) -> bool | None:
    """Tell whether the function is zero; return ``None`` if ``budget`` does not suffice."""
    if is_plain(steps):
        return not steps
    return False if evaluate(steps, 1) else is_constant(steps, real, budget)


def decided(answer: bool | None, question: str) -> bool:
    """Return ``answer``, or raise the error for a question that is out of reach."""
    if answer is None:
        raise NotImplementedError(
            f"cannot decide {question}: every value tried agrees, but the period is too long for a table "
            "and there are too many jumps for a piecewise proof; compare values at chosen n instead"
        )
    return answer


def _has_period(steps: Steps, shift: Any, real: bool) -> bool:
    if evaluate(steps, 1) != evaluate(steps, 1 + shift):
        return False
    return decided(is_zero(subtract(compose(steps, 1, shift, real), steps), real), "the least period")


def _prime_divisors(steps: Steps) -> tuple[set[int], bool]:
    """Return the primes of the period that are quick to find, and whether those are all."""
    primes: set[int] = set()
    complete = True
    hard = 20
    for q in sorted({q for _, _, q in atoms_of(steps)}):
        for p in primes:
            while q % p == 0:
                q //= p
        for factor, _ in Integer(q).factor(limit=_TRIAL_DIVISION):
            if factor.nbits() <= 70 or (factor.nbits() <= 160 and (hard := hard - 1) >= 0):
                primes.update(int(p) for p, _ in factor.factor())
            elif factor.nbits() <= 700 and factor.is_pseudoprime() and factor.is_prime():
                primes.add(int(factor))
            else:
                complete = False
    return primes, complete


def least_integer_period(steps: Steps) -> int:
    """Return the least period on the integers."""
    if is_plain(steps):
        return 1
    components, rest = components_of(steps, PROOF_BUDGET)
    if not rest:
        return lcm(*components)
    period = period_of(steps)
    primes, complete = _prime_divisors(steps)
    if len(primes) > evaluations_within(steps, 3 * PROOF_BUDGET):
        raise NotImplementedError(
            f"cannot decide the least period: {len(steps)} terms and {len(primes)} primes are too many "
            "to test; period() gives a period"
        )
    if not complete:
        # A difference of order degree + 1 along the runs is zero but at the ends of runs. If those
        # points are fewer than a prime p, a shift of order p preserves the function only if the
        # difference is zero. Then the function has the short period of the runs' modulus.
        if integer_runs(steps, _TRIAL_DIVISION // (degree_of(steps) + 2)) is None:
            raise NotImplementedError(
                "cannot decide the least period: the period is too large to factor; period() gives a period"
            )
        unknown = period
        for p in primes:
            while unknown % p == 0:
                unknown //= p
        if _has_period(steps, period // unknown, False):
            period //= unknown
    for p in sorted(primes):
        while period % p == 0 and _has_period(steps, period // p, False):
            period //= p
    return period


def least_real_period(steps: Steps) -> mpq | None:
    """Return the least period on the real line, or ``None`` for a constant."""
    if is_plain(steps):
        return None
    jumps = real_jumps(steps, evaluations_within(steps, PROOF_BUDGET // 10))
    if jumps is None:
        raise NotImplementedError(
            "cannot decide the least period: there are too many jumps in one period; period() gives a period"
        )
    period = jumps[-1]
    pieces = [local_polynomial(steps, (low + high) / 2) for low, high in pairwise(jumps)]
    before = [pieces[-1](pieces[-1].parent().gen() + pieces[-1].base_ring()(period)), *pieces]
    singular = sum(
        left != right or from_sage(right(right.base_ring()(point))) != evaluate(steps, point)
        for point, left, right in zip(jumps, before, pieces, strict=False)
    )
    if not singular:
        return None
    # Shifts that preserve the function permute its singular points freely.
    for p, exponent in prime_powers(singular):
        for _ in range(exponent):
            if not _has_period(steps, period / p, True):
                break
            period /= p
    return period
