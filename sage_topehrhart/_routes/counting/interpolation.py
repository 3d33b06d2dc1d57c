"""From values at equally spaced dilations to coefficients."""

from collections.abc import Sequence

from gmpy2 import mpq

from ..._steps.terms import Terms, add_product, from_table, new_terms
from ..job import Job


def polynomial_through(start: mpq, spacing: int, values: Sequence[int]) -> list[mpq]:
    """
    Return the coefficients, from degree 0 up, of the polynomial with these values at ``start + k * spacing``.
    """
    degree, c = len(values) - 1, list(values)
    for k in range(degree):  # c[k] becomes the k-th difference at the first node
        for i in range(degree, k, -1):
            c[i] -= c[i - 1]
    # Newton's formula by Horner's rule, in the variable y = v n, which takes integer values at the nodes.
    # After step k, c[k:] are the coefficients of its part from the k-th difference on, times the scale.
    u, v = int(start.numerator), int(start.denominator)
    h, scale = v * spacing, 1
    for k in range(degree - 1, -1, -1):
        scale *= (k + 1) * h
        node = u + k * h
        c[k] *= scale
        for i in range(k, degree):
            c[i] -= node * c[i + 1]
    return [mpq(x * v**m, scale) for m, x in enumerate(c)]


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
