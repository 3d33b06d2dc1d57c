"""
Choose a short spelling of a step polynomial.

Every stage keeps the function and has a budget, so the time is near-linear in the number of terms.
The budgets count operations and not seconds: one input always gives one spelling.
"""

from itertools import combinations
from math import lcm

from .arithmetic import (
    ZERO,
    Steps,
    add,
    add_term,
    atoms_of,
    by_period,
    compose,
    constant,
    coprime_classes,
    degree_of,
    evaluate,
    is_plain,
    length_of,
    multiply,
    subtract,
)
from .multiples import indicator, nonzero_step
from .proofs import evaluations_within, is_constant
from .reflection import rewrite_reflections
from .relations import without_relations
from .spellings import spell
from .tables import Components, affordable, merge, prime_powers, split, tabulate

_LONGEST_PERIOD = 30000
_BUDGET = 3 * 10**6
_MOST_TERMS = 20000  # beyond this, only tables can shorten a formula at a cost in proportion


def simplify(steps: Steps, real: bool) -> Steps:
    """Return a short spelling of ``steps``, whose atoms are reduced."""
    if _is_short(steps, real):
        return steps
    if (step := nonzero_step(steps, real)) is not None:
        on_multiples = simplify(compose(steps, step, ZERO, False), False)
        return multiply(indicator(step, real), compose(on_multiples, 1 / step, ZERO, real))
    if len(steps) <= _MOST_TERMS:
        steps = _without_reflections(steps, real)
        if _is_short(steps, real):
            return steps
    if not real:
        steps = _by_tables(steps)
    if len(steps) > _MOST_TERMS or _is_short(steps, real):
        return steps
    steps = _without_constant_parts(steps, real)
    if len(steps) > 3 and not _is_short(steps, real) and (real or degree_of(steps) > 1):
        steps = without_relations(steps, real, _BUDGET)
    return steps


def _is_short(steps: Steps, real: bool) -> bool:
    """Tell whether this is a constant, or a polynomial in one atom whose powers are independent."""
    if is_plain(steps):
        return True
    first = next(monomial for monomial in steps if monomial)[0]
    if any(monomial and not monomial[0] == monomial[-1] == first for monomial in steps):
        return False
    return real or degree_of(steps) < first[2]


def _without_reflections(steps: Steps, real: bool) -> Steps:
    best = steps
    for opposite in (False, True) if len(steps) <= 40 else (False,):
        folded = rewrite_reflections(steps, real, 20000, opposite=opposite)
        if folded is None:
            break
        best = min(best, folded, key=length_of)
    return best


def _shows_its_period(group: Steps, period: int) -> bool:
    """Tell whether one sample proves that the primitive component of this period is not zero."""
    # The product of 1 - (shift by period/p) over the primes p kills every shorter period.
    shifts = [period // p for p, _ in prime_powers(period)]
    subsets = [subset for k in range(len(shifts) + 1) for subset in combinations(shifts, k)]
    return any(
        sum((-1) ** len(subset) * evaluate(group, start + sum(subset)) for subset in subsets)
        for start in (1, 0, 7919)
    )


def _divides_one(q: int, periods: set[int]) -> bool:
    if len(periods) * q < _LONGEST_PERIOD:
        return any(period % q == 0 for period in periods)
    return not periods.isdisjoint(range(q, _LONGEST_PERIOD + 1, q))


def _by_tables(steps: Steps) -> Steps:
    """Respell the terms of short period from their primitive components."""
    groups: dict[int, Steps] = {}
    short = {m: c for m, c in steps.items() if all(atom[2] <= _LONGEST_PERIOD for atom in m)}
    for period, group in by_period(short).items():
        if period <= _LONGEST_PERIOD:
            groups[period] = group
    # A table much longer than the formula is worth its time only where something cancels.
    worthwhile = {
        q for q, group in groups.items() if q <= 30 + 16 * len(group) or not _shows_its_period(group, q)
    }
    wanted = {q: group for q, group in groups.items() if q in worthwhile or _divides_one(q, worthwhile)}
    periods = [q for q in affordable(wanted, _BUDGET + 50 * len(short)) if q > 1]
    if not periods:
        return steps
    result = dict(steps)
    for members in coprime_classes(periods):
        given = {q: (groups[q], split(tabulate(groups[q], q))) for q in members}
        total: Components = {}
        for _, own in given.values():
            merge(total, own)
        old = add(*[groups[q] for q in members])
        kept = add(*[constant(evaluate(g, 0)) if set(own) <= {1} else g for g, own in given.values()])
        # The constant term is shared, and spelled along with the class in case they merge well.
        offset = constant(result.get((), 0))
        merge(total, split(tabulate(offset, 1)))
        kept = add(kept, offset)
        new = spell(total, given)
        # A spelling that shows the true period is worth some length.
        handicap = 1 if lcm(*total) == lcm(*[q for _, _, q in atoms_of(kept)]) else 3
        if length_of(new) > handicap * length_of(kept):
            new = kept
        for monomial in [*old, *offset]:
            del result[monomial]
        for term in new.items():  # a group left out for its cost may hold the same monomials
            add_term(result, *term)
    return result


def _without_constant_parts(steps: Steps, real: bool) -> Steps:
    """Replace the whole, or else the terms of one period, by a constant wherever that is proved."""
    if evaluations_within(steps, _BUDGET) >= 8 and is_constant(steps, real, _BUDGET):
        return constant(evaluate(steps, 0))
    groups = [group for group in by_period(steps).values() if len(group) > 1]
    if len(steps) > 2000:
        return steps
    for group in groups:
        if len(group) < len(steps) - (() in steps) and is_constant(group, real, _BUDGET // len(groups)):
            steps = add(subtract(steps, group), constant(evaluate(group, 0)))
    return steps
