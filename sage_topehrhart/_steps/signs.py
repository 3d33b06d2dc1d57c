"""Prove that a step polynomial is positive for every dilation, or find one where it is not."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice, pairwise
from math import prod
from typing import Any

from gmpy2 import mpq
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from .._numbers import from_sage
from .arithmetic import (
    ZERO,
    Steps,
    add,
    atoms_of,
    by_period,
    coprime_classes,
    evaluate,
    is_plain,
    period_of,
    tree_sum,
)
from .pieces import integer_runs, jumps_between, local_polynomial, real_jumps, run_polynomial, sample_points
from .proofs import PROOF_BUDGET, evaluations_within
from .tables import LONGEST_TABLE, Table, components_of, table_sum, table_work, tabulate

_BUDGET = PROOF_BUDGET // 3
_MOST_PIECES = 20000


@dataclass(frozen=True)
class SignProof:
    """
    What is proved about the sign of a step polynomial f on the dilations n > 0. Numbers are Sage's.

    ``positive`` is ``None`` when nothing is. A ``witness`` is a pair (n, f(n)) with f(n) <= 0.
    ``method`` is "constant", "table", "bounds", "pieces", "search" or "undecided".
    """

    positive: bool | None
    witness: tuple[Any, Any] | None
    method: str
    lower_bound: Any = None
    minimum: Any = None


def _witness(steps: Steps, n: Any) -> tuple[Any, Any]:
    """Return (n, f(n)), with n moved by periods to be positive."""
    period = period_of(steps)
    n = mpq(n) % period or mpq(period)
    return Integer(int(n)) if n.denominator == 1 else QQ(n), QQ(evaluate(steps, n))


def _fails(value: mpq, strict: bool) -> bool:
    return bool(value <= 0 if strict else value < 0)


def _from_minimum(steps: Steps, minimum: mpq, n: Any, method: str, strict: bool) -> SignProof:
    witness = None if not _fails(minimum, strict) else _witness(steps, n)
    return SignProof(witness is None, witness, method, QQ(minimum), QQ(minimum))


def _fits_a_table(steps: Steps, budget: int) -> bool:
    if any(q > LONGEST_TABLE for _, _, q in atoms_of(steps)):
        return False
    period = period_of(steps)
    return period <= LONGEST_TABLE and table_work(steps, period) <= budget


def _real_roots(polynomial: Any, low: Any, high: Any) -> list[Any]:
    """Return the roots of a nonzero polynomial strictly between two rationals, in order."""
    from sage.rings.qqbar import AA

    x = polynomial.parent().gen()
    low, high = QQ(low), QQ(high)
    # Descartes' rule, after moving the interval to the positive axis
    moved = polynomial(low + (high - low) * x).reverse()(x + 1)
    if len({c > 0 for c in moved.coefficients()}) <= 1:
        return []
    return [root for root in polynomial.roots(AA, multiplicities=False) if low < root < high]


def _integer_minimum(steps: Steps, budget: int) -> tuple[mpq, int, str] | None:
    """Return the minimum over the integers, a point that attains it, and the method."""
    if _fits_a_table(steps, budget):
        values, denominator = tabulate(steps, period_of(steps))
        least = min(values)
        return mpq(least, denominator), [*values[1:], values[0]].index(least) + 1, "table"
    runs = integer_runs(steps, min(_MOST_PIECES, evaluations_within(steps, budget // 10)))
    if runs is None:
        return None
    candidates = []
    for run in runs:
        polynomial = run_polynomial(steps, run)
        places = {0, run.length - 1}
        if polynomial.degree() > 1 and run.length > 2:
            for root in _real_roots(polynomial.derivative(), 0, run.length - 1):
                places.update([int(root.floor()), int(root.floor()) + 1])
        candidates += [(from_sage(polynomial(Integer(k))), run.start + k * run.stride) for k in places]
    return *min(candidates), "pieces"


def _by_coprime_classes(steps: Steps, strict: bool) -> SignProof | None:
    """Add the minima of the summands of coprime periods, which are attained together."""
    groups = by_period(steps)
    if len(groups) > 2000:
        return None
    classes = coprime_classes(groups)
    minimum, n, modulus, method = ZERO, 0, 1, "table"
    for members in classes:
        part = add(*[groups[q] for q in members])
        found = _integer_minimum(part, _BUDGET // len(classes))
        if found is None:
            return None
        period = period_of(part)
        minimum += found[0]
        n += modulus * ((found[1] - n) * pow(modulus, -1, period) % period)
        modulus *= period
        method = found[2] if found[2] != "table" else method
    return _from_minimum(steps, minimum, n, method, strict)


def _interval_bound(steps: Steps, real: bool) -> mpq:
    """Return a lower bound from 0 <= {x} < 1, and {m/q} <= 1 - 1/q for integers m."""
    terms = [
        c if real else c * prod(mpq(q - 1, q) for _, _, q in monomial)
        for monomial, c in steps.items()
        if c < 0 or not monomial
    ]
    return tree_sum(terms)


def _component_bound(steps: Steps) -> mpq:
    """Return a lower bound from the minima of tables, each the sum of the components that fit in it."""
    components, rest = components_of(steps, _BUDGET)
    bins: dict[int, list[Table]] = {}
    for r in sorted(components, reverse=True):
        period = min(bins, key=lambda q: (Integer(q).lcm(r) // q, q), default=r)
        joint = int(Integer(period).lcm(r))
        if period in bins and (joint == period or joint * len(components) <= _BUDGET // 30):
            members = bins.pop(period)
            bins.setdefault(joint, []).extend([*members, components[r]])
        else:
            bins.setdefault(r, []).append(components[r])
    tables = [table_sum(members, period) for period, members in bins.items()]
    return tree_sum([mpq(min(values), d) for values, d in tables]) + _interval_bound(rest, False)


def _by_pieces(steps: Steps, jumps: list[mpq], strict: bool) -> tuple[Any, Any] | None:
    """Return a witness between the first and the last of the jumps, a rational one if there is any."""
    touching = None
    for low, high in pairwise(jumps):
        middle = (low + high) / 2
        for point in (high, middle):
            if _fails(evaluate(steps, point), strict):
                return _witness(steps, point)
        polynomial = local_polynomial(steps, middle)
        roots = _real_roots(polynomial, low, high)
        for root in roots if strict else ():
            if root.minpoly().degree() == 1:
                return _witness(steps, from_sage(QQ(root)))
            touching = touching or (root, QQ.zero())
        for left, right in pairwise([QQ(low), *roots, QQ(high)] if roots else []):
            point = _rational_between(left, right)
            if _fails(evaluate(steps, point), strict):
                return _witness(steps, point)
    return touching


def _rational_between(left: Any, right: Any) -> mpq:
    denominator = 1
    while not (point := QQ((left * denominator).floor() + 1) / denominator) < right:
        denominator *= 2
    return from_sage(point)


def _search(steps: Steps, points: Iterable[Any], most: int, strict: bool) -> tuple[Any, Any] | None:
    return next(
        (_witness(steps, n) for n in islice(points, most) if _fails(evaluate(steps, n), strict)), None
    )


def decide_positive(steps: Steps, real: bool, strict: bool = True) -> SignProof:
    """
    Decide whether the value is positive at every integer or real ``n > 0``, as far as can be proved.

    Unless ``strict``, zero passes for positive.
    """
    if is_plain(steps):
        return _from_minimum(steps, steps.get((), ZERO), 1, "constant", strict)
    if not real and (proof := _by_coprime_classes(steps, strict)):
        return proof
    bound = _interval_bound(steps, real)
    if not real and bound <= 0:
        bound = max(bound, _component_bound(steps))
    # On the reals no fractional part reaches 1, so a bound that uses one is strict.
    if not _fails(bound, strict) or (
        real and bound == 0 and any(c < 0 for monomial, c in steps.items() if monomial)
    ):
        return SignProof(True, None, "bounds", QQ(bound))
    most = max(4, min(_MOST_PIECES, evaluations_within(steps, _BUDGET)))
    if real and (jumps := real_jumps(steps, most // 8)):
        witness = _by_pieces(steps, jumps, strict)
        return SignProof(witness is None, witness, "pieces", QQ(bound if witness else max(bound, ZERO)))
    witness = _search(steps, chain(range(1, most // 4 + 1), sample_points(steps, real, most)), most, strict)
    if witness is None and real:
        # The first pieces of the line, as many as the budget allows
        reach = mpq(most // 16) / tree_sum([mpq(abs(a), q) for a, _, q in atoms_of(steps)])
        if reach and (jumps := jumps_between(atoms_of(steps), 0, reach, most // 8)):
            witness = _by_pieces(steps, jumps, strict)
    if witness is None:
        return SignProof(None, None, "undecided", QQ(bound))
    return SignProof(False, witness, "search", QQ(bound))
