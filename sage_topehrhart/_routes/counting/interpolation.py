"""From values at equally spaced dilations to coefficients."""

from collections.abc import Sequence
from operator import sub

from gmpy2 import mpq, mpz

from ..._steps.terms import Terms, add_product, from_table, new_terms
from ..job import Job


def polynomial_through(start: mpq, spacing: int, values: Sequence[int]) -> list[mpq]:
    """
    Return the coefficients, from degree 0 up, of the polynomial with these values at ``start + k * spacing``.
    """
    degree, row, differences = len(values) - 1, list(map(mpz, values)), []
    while row:
        differences.append(row[0])
        row = list(map(sub, row[1:], row))
    # Newton's formula by Horner's rule, in the variable y = v n, which takes integer values at the nodes.
    u, v = start.numerator, start.denominator
    h, scale, coefficients = v * spacing, mpz(1), [differences[degree]]
    for k in range(degree - 1, -1, -1):
        scale *= (k + 1) * h
        node = u + k * h
        coefficients = [
            a - node * b
            for a, b in zip([scale * differences[k], *coefficients], [*coefficients, 0], strict=True)
        ]
    return [mpq(c * v**m, scale) for m, c in enumerate(coefficients)]


def interpolation_seconds(degree: int, classes: int) -> float:
    return classes * (2e-5 + degree**2 * (2e-7 + 1e-9 * degree))


def as_terms(job: Job, constituents: Sequence[Sequence[mpq]], factor: mpq) -> Terms:
    """Return the job's terms, from the coefficients for each residue of n, times a factor."""
    total, degrees = new_terms(), range(job.top - job.order, job.top + 1)
    if len(constituents) == 1:
        return {(m, ()): factor * constituents[0][m] for m in degrees}
    for m in degrees:
        add_product(total, {(m, ()): factor}, from_table([coefficients[m] for coefficients in constituents]))
    return total
