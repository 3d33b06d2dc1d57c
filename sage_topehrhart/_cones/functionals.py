"""
Linear functionals on power series in several variables, as weighted sums of values at points.

The part of degree j in a series is a polynomial, so interpolation can trade one list of evaluations for
another with the same sum.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import comb, factorial, prod
from random import Random
from typing import NamedTuple

from gmpy2 import mpq

from .._numbers import Vector
from .._steps.terms import Functional, Term, Terms, new_terms


class Evaluation(NamedTuple):
    """The functional that sends a series f to the sum over j of ``images[j] * f_j(point)``."""

    point: Vector
    images: Functional


def generic_vector(size: int, spread: int, attempt: int) -> Vector:
    """Return a reproducible vector, from a range that grows with each attempt. Its users check it."""
    source = Random(attempt)
    return tuple([source.randint(1, spread << 4 * attempt) for _ in range(size)])


def add_scaled(total: Terms, terms: Terms, factor: int) -> None:
    for term, weight in terms.items():
        total[term] += factor * weight


def moment(
    evaluations: Sequence[Evaluation], degree: int, variables: Sequence[int], factor: int = 1
) -> Terms:
    """Return the value of the functional on a multiple of the product of the given variables."""
    total: Terms = defaultdict(int)
    for point, images in evaluations:
        if degree in images:
            add_scaled(total, images[degree], prod([point[i] for i in variables], start=factor))
    return total


def along_line(
    start: Vector, direction: Vector, derivatives: dict[int, dict[Term, list[mpq]]]
) -> list[Evaluation]:
    """
    Return evaluations at ``start + x * direction``, for x = 1, 2, ..., that stand for derivatives at x = 0.

    ``derivatives[j][term][r]`` is the weight of the coefficient of ``x^r`` in the part of degree j.
    """
    evaluations = [
        Evaluation(tuple([a + x * b for a, b in zip(start, direction, strict=True)]), {})
        for x in range(1, max(derivatives) + 2)
    ]
    most = max(len(weights) for image in derivatives.values() for weights in image.values())
    binomials = [[mpq(1)] + [mpq(0)] * (most - 1)]  # binomial(x - 1, i), the basis of Newton's formula
    for i in range(1, len(evaluations)):
        last = binomials[-1]
        binomials.append([(a / i - b) for a, b in zip([mpq(0), *last], last, strict=False)])
    for j, image in derivatives.items():
        for term, weights in image.items():
            values = [sum([w * c for w, c in zip(weights, row, strict=False)]) for row in binomials[: j + 1]]
            for first in range(j):  # from the weights of differences to those of values
                for i in range(j - 1, first - 1, -1):
                    values[i] -= values[i + 1]
            for evaluation, value in zip(evaluations, values, strict=False):
                evaluation.images.setdefault(j, {})[term] = value
    return evaluations


def grid_size(variables: int, degree: int) -> int:
    """Return the number of monomials of this degree."""
    return comb(degree + variables - 1, degree)


def on_grid(evaluations: Sequence[Evaluation], start: Vector) -> list[Evaluation]:
    """Move to the points ``(*(start + a), 1)`` with ``|a|`` at most the degree, by Lagrange's formula."""
    grid: dict[Vector, Functional] = defaultdict(lambda: defaultdict(new_terms))
    for (*z, unit), images in evaluations:
        barycentric = [x - c * unit for x, c in zip(z, start, strict=True)]
        for j, image in images.items():
            coordinates = [*barycentric, j * unit - sum(barycentric)]
            for a, value in _lagrange(coordinates, unit, j):
                add_scaled(grid[a[:-1]][j], image, value)
    result = []
    for a, images in grid.items():
        for j, image in images.items():
            divisor = prod(map(factorial, a)) * factorial(j - sum(a))
            for term in image:
                image[term] /= divisor
        result.append(Evaluation((*[c + x for c, x in zip(start, a, strict=True)], 1), dict(images)))
    return result


def _lagrange(coordinates: Sequence[int], unit: int, degree: int) -> Iterator[tuple[Vector, int]]:
    """Yield each a with ``|a| = degree``, and the product of the falling factorials of those lengths."""
    value = 1
    for a in range(degree + 1):
        if len(coordinates) > 1:
            for rest, other in _lagrange(coordinates[1:], unit, degree - a):
                yield (a, *rest), value * other
        elif a == degree:
            yield (a,), value
        value *= coordinates[0] - a * unit


def made_generic(evaluations: Sequence[Evaluation], attempt: int, spread: int) -> list[Evaluation]:
    """Return as few evaluations as possible with the same sum, at points that are likely to be generic."""
    size, degree = len(evaluations[0].point), max(max(evaluation.images) for evaluation in evaluations)
    direction = generic_vector(size, spread, attempt)
    if grid_size(size, degree) <= len(evaluations) * (degree + 1):
        return on_grid(evaluations, direction[1:])
    moved = []
    for point, images in evaluations:
        values = {j: {term: [weight] for term, weight in image.items()} for j, image in images.items()}
        moved += along_line(point, direction, values)
    return moved
