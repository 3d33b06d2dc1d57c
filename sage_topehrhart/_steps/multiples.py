"""
Functions that vanish off the multiples of a step p, as the counts of a flat polytope do.

Such a function is (1 - {n/p} - {-n/p}) * g(n). The first factor is the indicator of the multiples of p,
and only the values of g on those matter.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from gmpy2 import mpq

from .arithmetic import ONE, Atom, Steps, add_term, atoms_of, evaluate, multiply, normalize


def indicator(step: mpq, real: bool) -> Steps:
    """Return the function that is 1 on the multiples of ``step``, and 0 elsewhere."""
    a, q = int(step.denominator), int(step.numerator)
    return normalize({(): ONE, ((a, 0, q),): -ONE, ((-a, 0, q),): -ONE}, real)


def _likely_steps(steps: Steps, real: bool) -> Iterator[mpq]:
    """Yield, largest first, the steps whose indicator's atoms occur in at least half of the terms."""
    use = Counter(chain.from_iterable(steps))
    found = []
    for (a, b, q), count in use.items():
        reflected = use[-a, 0, q]
        paired = reflected or (q == 2 and not real)
        if not b and (a == 1 or (real and a > 0)) and paired and 2 * (count + reflected) >= len(steps):
            found.append(mpq(q, a))
    yield from sorted(found, reverse=True)


def _vanishes_between(steps: Steps, step: mpq, real: bool) -> bool:
    """Tell whether all terms cancel under {-n/p} = 1 - {n/p}, which holds off the multiples of p."""
    if evaluate(steps, step / 7 if real else 1):
        return False
    relation = indicator(step, real)
    atom: Atom = min(atoms_of(relation))
    image = {monomial: -c / relation[atom,] for monomial, c in relation.items() if monomial != (atom,)}
    total: Steps = {}
    for monomial, c in steps.items():
        product = {tuple([other for other in monomial if other != atom]): c}
        for _ in range(monomial.count(atom)):
            product = multiply(product, image)
        for term in product.items():
            add_term(total, *term)
    return not total


def nonzero_step(steps: Steps, real: bool) -> mpq | None:
    """Return a step whose indicator divides ``steps`` as a polynomial in the atoms, if there is one."""
    return next((p for p in _likely_steps(steps, real) if _vanishes_between(steps, p, real)), None)


def common_indicator(coefficients: dict[int, Steps], real: bool) -> tuple[Steps, dict[int, Steps]] | None:
    """Write the coefficients as one indicator times cofactors without its atoms, if they are spelled so."""
    for step in _likely_steps(min(coefficients.values(), key=len, default={}), real):
        factor = indicator(step, real)
        atoms = atoms_of(factor)
        cofactors = {
            m: {monomial: c for monomial, c in steps.items() if atoms.isdisjoint(monomial)}
            for m, steps in coefficients.items()
        }
        if all(multiply(factor, cofactors[m]) == steps for m, steps in coefficients.items()):
            return factor, cofactors
    return None
