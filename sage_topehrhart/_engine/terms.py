"""Sums of step monomials, as the engine collects them before they become ring elements."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from math import factorial

from gmpy2 import mpq
from sage.arith.misc import bernoulli

from .._rings.steps import Atom, Monomial, Steps

Slot = tuple[int, Monomial]  # a power of n times a product of fractional parts
Terms = dict[Slot, mpq]
Weights = dict[int, Terms]  # a linear functional on series in t: what each power of t is sent to


def new_terms() -> Terms:
    return defaultdict(mpq)


def add_product(total: Terms, terms: Terms, steps: Steps) -> None:
    """Add ``terms * steps`` to ``total``."""
    for (m, left), a in terms.items():
        for right, b in steps.items():
            total[m, tuple(sorted(left + right)) if left and right else left or right] += a * b


def sum_terms(summands: Iterable[Terms]) -> Terms:
    """Add pairwise, which keeps the time near linear when the denominators differ. Consumes the summands."""
    stack: list[tuple[int, Terms]] = []
    for terms in summands:
        count = 1
        while stack and stack[-1][0] == count:
            count, terms = 2 * count, _merge(stack.pop()[1], terms)
        stack.append((count, terms))
    total = new_terms()
    for _, terms in reversed(stack):
        total = _merge(total, terms)
    return total


def _merge(left: Terms, right: Terms) -> Terms:
    if len(left) < len(right):
        left, right = right, left
    for slot, value in right.items():
        left[slot] = left.get(slot, 0) + value
    return left


def from_table(values: Sequence[mpq]) -> Steps:
    """Return the periodic function with these values: ``{(n - j)/q}`` jumps at ``n = j`` alone."""
    q = len(values)
    steps: Steps = {(): mpq(sum(values)) / q}
    for j in range(q):
        if values[j - 1] != values[j]:
            steps[((1, -j % q, q),)] = values[j - 1] - values[j]
    return steps


@cache
def todd_coefficient(a: int) -> mpq:
    """Return ``B_a / a!``, the coefficient of ``x^a`` in ``x / (exp(x) - 1)``."""
    return mpq(bernoulli(a)) / factorial(a)


def absorb_todd(weights: Weights, z: Sequence[int], gaps: Sequence[mpq | Atom], most: int) -> Weights:
    """
    Return the functional ``f -> weights(f * prod t z_i exp(gap_i t z_i) / (exp(t z_i) - 1))``.

    Only the powers of t up to ``most`` in f are provided for.
    """
    order = max(weights)
    drift = -mpq(sum(z), 2)
    speeds: dict[Atom, int] = defaultdict(int)
    for x, gap in zip(z, gaps, strict=True):
        if isinstance(gap, tuple):
            speeds[gap] += x
        elif gap:
            drift += gap * x
    series = _todd_product(z, drift, order)
    exponential = _exponential(speeds, order)
    result: Weights = {}
    for i in range(min(most, order) + 1):
        result[i] = total = new_terms()
        for a, steps in enumerate(exponential[: order - i + 1]):
            terms = new_terms()
            for j, slots in weights.items():
                if j >= i + a and (factor := series[j - i - a]):
                    for slot, weight in slots.items():
                        terms[slot] += weight * factor
            add_product(total, terms, steps)
    return result


def _todd_product(z: Sequence[int], drift: mpq, order: int) -> list[mpq]:
    """Expand ``exp(drift t) prod (t z_i / 2) / sinh(t z_i / 2)``, whose logarithm needs only power sums."""
    derivative = [(1, drift)]  # a times the coefficient of t^a in the logarithm
    powers = squares = [x * x for x in z]
    for a in range(2, order + 1, 2):
        derivative.append((a, -todd_coefficient(a) * sum(powers)))
        powers = [x * y for x, y in zip(powers, squares, strict=True)]
    series = [mpq(1)]
    for i in range(1, order + 1):
        series.append(sum([c * series[i - a] for a, c in derivative[: i // 2 + 1]]) / i)
    return series


def _exponential(speeds: dict[Atom, int], order: int) -> list[Steps]:
    """Return the coefficients of the powers of t in ``exp(t sum(speed * atom))``."""
    series: list[Steps] = [{(): mpq(1)}]
    for atom in sorted(atom for atom, speed in speeds.items() if speed):
        series += [{} for _ in range(order + 1 - len(series))]
        for degree in range(order - 1, -1, -1):
            for monomial, coefficient in series[degree].items():
                for a in range(1, order - degree + 1):
                    monomial, coefficient = (*monomial, atom), coefficient * speeds[atom] / a
                    series[degree + a][monomial] = coefficient
    return series
