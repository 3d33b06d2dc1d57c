"""
The weight systems of Kreuzer and Skarke, and their Newton polytopes.

A system with the weights w_1, ..., w_N and the degree d = w_1 + ... + w_N stands for the hull of the exponent
vectors X >= 0 with <w, X> = d. A combined system has several such equations, and a quotient ``/Zm: z`` keeps
the X with <z, X - 1> = 0 mod m. The vector 1 = (1, ..., 1) is the origin.
"""

import re
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from .._linear.bases import independent_rows
from .._numbers import Vector, dot
from .limits import MOST_DIMENSIONS, MOST_ENTRIES

_NUMBERS = r"(?:[0-9]{1,18}(?![^\s=/])\s*)"
_LINE = re.compile(
    rf"((?>{_NUMBERS}{{4,}}))(?:=d\b\s*)?((?>(?:/Z[0-9]{{1,18}}:\s*(?>{_NUMBERS}+))*))((?:[^\W\d]|#).*)?"
)
_QUOTIENT = re.compile(r"/Z([0-9]+):([^/]*)")


class WeightSystem(NamedTuple):
    text: str
    weights: list[Vector]
    quotients: list[tuple[int, Vector]]

    @property
    def dim(self) -> int:
        return len(self.weights[0]) - len(self.weights)


def parse_weight_system(line: str) -> WeightSystem | None:
    """Return None for a line of another form, and raise a ValueError for numbers that are no system."""
    if not (match := _LINE.fullmatch(line)):
        return None
    weights = _weights(tuple(map(int, match[1].split())))
    size = len(weights[0])
    quotients = [(int(m), tuple(map(int, z.split()))) for m, z in _QUOTIENT.findall(match[2])]
    if max(size, len(weights), len(quotients)) > MOST_DIMENSIONS:
        raise ValueError(f"it has more coordinates, degrees or quotients than the limit of {MOST_DIMENSIONS}")
    if not all(map(any, zip(*weights, strict=True))):
        raise ValueError("a coordinate has the weight 0 throughout, so the polytope is unbounded")
    if len(weights) > 1 and not len(independent_rows(weights)) == len(weights) < size:
        raise ValueError("the weights of a combined system must be independent, and leave a dimension")
    if "/Z" in (match[3] or "") or any(not m or len(z) != size for m, z in quotients):
        raise ValueError(f"a quotient follows the weights at once, as /Zm: and {size} numbers, for m > 0")
    return WeightSystem(" ".join(line.split()), weights, quotients)


def _weights(numbers: Vector) -> list[Vector]:
    """Split ``w_1 ... w_N d``, or ``d w_1 ... w_N`` once or several times, into the vectors of weights."""
    if sum(numbers[:-1]) == numbers[-1]:
        return [numbers[:-1]]
    for size in range(3, min(len(numbers), MOST_DIMENSIONS + 2) + 1):
        if len(numbers) % size == 0:
            parts = [numbers[i : i + size] for i in range(0, len(numbers), size)]
            if all(0 < part[0] == sum(part[1:]) for part in parts):
                return [part[1:] for part in parts]
    raise ValueError("each degree must be the sum of its weights")


def monomials(system: WeightSystem) -> list[Vector]:
    """
    Return the lattice points, in the coordinates of a triangular basis of their lattice.

    If a single system starts with the weight 1, these are ``X_2 - 1, ..., X_N - 1``, as in PALP.
    """
    weights = [w[::-1] for w in system.weights]
    size, moduli = len(weights[0]), [m for m, _ in system.quotients]
    # A congruence is the equation <z, x> = m y, in a further integer coordinate y.
    rows = [[*w, *[0] * len(moduli)] for w in weights]
    for i, (m, z) in enumerate(system.quotients):
        rows.append([*z[::-1], *[m * (i == j) for j in range(len(moduli))]])
    echelon = matrix(ZZ, rows).right_kernel_matrix(basis="computed").echelon_form()
    basis = [tuple(map(int, row[:size])) for row in echelon]
    pivots = [*map(int, echelon.pivots()), size]

    def multiples(level: int, X: Vector) -> range:
        """Return the multiples of a basis vector that suit the exponents which no later one changes."""
        vector, first = basis[level], pivots[level]
        left = [sum(w) - dot(w[:first], X[:first]) for w in weights]
        lows, highs = [], []
        for i in range(first, pivots[level + 1]):
            most = min(degree // w[i] for w, degree in zip(weights, left, strict=True) if w[i])
            if b := vector[i]:
                below, above = (X[i], most - X[i]) if b > 0 else (most - X[i], X[i])
                lows.append(-(below // abs(b)))
                highs.append(above // abs(b))
            elif not 0 <= X[i] <= most:
                return range(0)
        return range(max(lows), min(highs) + 1)

    found: list[tuple[Vector, Vector]] = [((1,) * size, ())]  # exponents, and their coordinates so far
    entries = 0
    for level, vector in enumerate(basis):
        ranges = [multiples(level, X) for X, _ in found]
        if (entries := entries + size * sum(map(len, ranges))) > MOST_ENTRIES:
            raise ValueError(
                f"listing the points of this weight system exceeds the limit of {MOST_ENTRIES} entries"
            )
        found = [
            (tuple([e + k * b for e, b in zip(X, vector, strict=True)]), (k, *x))
            for (X, x), steps in zip(found, ranges, strict=True)
            for k in steps
        ]
    return [x for _, x in found]
