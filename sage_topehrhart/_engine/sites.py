"""
Linear functionals on power series in several variables, as weighted sums of values at points.

A site (z, weights) sends f to ``weights(f(t z))``. The part of degree j in f is a polynomial, so
interpolation can trade one list of sites for another with the same sum.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import comb, factorial, prod
from random import Random
from typing import NamedTuple

from gmpy2 import mpq

from .._numbers import Vector
from .terms import Slot, Terms, Weights, new_terms


class Site(NamedTuple):
    point: Vector
    weights: Weights


def generic_vector(size: int, spread: int, attempt: int) -> Vector:
    """Return a reproducible vector, from a range that grows with each attempt. Its users check it."""
    source = Random(attempt)
    return tuple([source.randint(1, spread << 4 * attempt) for _ in range(size)])


def add_scaled(total: Terms, terms: Terms, factor: int) -> None:
    for slot, weight in terms.items():
        total[slot] += factor * weight


def moment(sites: Sequence[Site], degree: int, variables: Sequence[int], factor: int = 1) -> Terms:
    """Return the value of the functional on a multiple of the product of the given variables."""
    total: Terms = defaultdict(int)
    for point, weights in sites:
        if degree in weights:
            add_scaled(total, weights[degree], prod([point[i] for i in variables], start=factor))
    return total


def along_line(start: Vector, direction: Vector, derivatives: dict[int, dict[Slot, list[mpq]]]) -> list[Site]:
    """
    Return sites at ``start + x * direction``, for x = 1, 2, ..., that stand for derivatives at x = 0.

    ``derivatives[j][slot][r]`` is the weight of the coefficient of ``x^r`` in the part of degree j.
    """
    sites = [
        Site(tuple([a + x * b for a, b in zip(start, direction, strict=True)]), {})
        for x in range(1, max(derivatives) + 2)
    ]
    most = max(len(weights) for slots in derivatives.values() for weights in slots.values())
    binomials = [[mpq(1)] + [mpq(0)] * (most - 1)]  # binomial(x - 1, i), the basis of Newton's formula
    for i in range(1, len(sites)):
        last = binomials[-1]
        binomials.append([(a / i - b) for a, b in zip([mpq(0), *last], last, strict=False)])
    for j, slots in derivatives.items():
        for slot, weights in slots.items():
            values = [sum([w * c for w, c in zip(weights, row, strict=False)]) for row in binomials[: j + 1]]
            for first in range(j):  # from the weights of differences to those of values
                for i in range(j - 1, first - 1, -1):
                    values[i] -= values[i + 1]
            for site, value in zip(sites, values, strict=False):
                site.weights.setdefault(j, {})[slot] = value
    return sites


def grid_size(variables: int, degree: int) -> int:
    """Return the number of monomials of this degree."""
    return comb(degree + variables - 1, degree)


def on_grid(sites: Sequence[Site], corner: Vector) -> list[Site]:
    """Move the sites to the points ``(*(corner + a), 1)`` with ``|a|`` at most the degree, by Lagrange."""
    grid: dict[Vector, Weights] = defaultdict(lambda: defaultdict(new_terms))
    for (*z, unit), weights in sites:
        barycentric = [x - c * unit for x, c in zip(z, corner, strict=True)]
        for j, slots in weights.items():
            coordinates = [*barycentric, j * unit - sum(barycentric)]
            for a, value in _lagrange(coordinates, unit, j):
                add_scaled(grid[a[:-1]][j], slots, value)
    result = []
    for a, weights in grid.items():
        for j, slots in weights.items():
            divisor = prod(map(factorial, a)) * factorial(j - sum(a))
            for slot in slots:
                slots[slot] /= divisor
        result.append(Site((*[c + x for c, x in zip(corner, a, strict=True)], 1), dict(weights)))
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


def made_generic(sites: Sequence[Site], attempt: int, spread: int) -> list[Site]:
    """Return as few sites as possible with the same sum, at points that are likely to be generic."""
    size, degree = len(sites[0].point), max(max(site.weights) for site in sites)
    direction = generic_vector(size, spread, attempt)
    if grid_size(size, degree) <= len(sites) * (degree + 1):
        return on_grid(sites, direction[1:])
    moved = []
    for point, weights in sites:
        values = {j: {slot: [weight] for slot, weight in slots.items()} for j, slots in weights.items()}
        moved += along_line(point, direction, values)
    return moved
