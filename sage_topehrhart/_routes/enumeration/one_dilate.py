"""Sum a weight over the integer solutions of inequalities, by Normaliz's projection and lifting."""

from collections.abc import Iterable, Iterator, Sequence
from math import prod

from gmpy2 import mpq

from ..._jobs.method import Inapplicable
from ..._linear.matrices import integer_matrix
from ..._linear.programs import LinearProgram
from ..._memory import require_memory
from ..._normaliz.calls import NormalizError, count_lattice_points, list_lattice_points
from ..._numbers import Vector, dot, primitive
from ..._parallel import Tick
from ..._polytopes.hull_lattice import HullLattice
from ..._polytopes.polytope import Constraints
from ..._polytopes.systems import System
from ..._weights import Weight

_LARGEST_COUNT = 2**62


def sum_over(rows: Sequence[Vector], lattice: HullLattice, weight: Weight, _: Tick) -> mpq:
    """Sum over the points of a lattice where the rows are nonnegative."""
    lattices = []
    while True:  # Rounding a row to its nearest lattice hyperplane can flatten the polytope, or empty it.
        lattices.append(lattice)
        restricted = [(row[0], *lattice.restrict(row[1:])) for row in rows]
        rows = [
            ((b + c) // (content or 1), *a)
            for b, c, linear in restricted
            for a, content in [primitive(linear)]
        ]
        system = System(lattice.dim, Constraints(rows, []))
        if system.is_empty or system.lattice(False).step is not None:
            return mpq(0)
        if system.dim == lattice.dim:
            break
        lattice = system.lattice(False)
    if rows := [row for row in rows if any(row[1:])]:
        lattices.append(_fitted_lattice(rows))
        rows = [(row[0] + c, *a) for row in rows for c, a in [lattices[-1].restrict(row[1:])]]
    try:
        count = _count(rows) if rows else 1
        if not weight.degree:
            return count * weight.constant
        require_memory(100 * count * (lattices[0].dim + 2), "a list of the points")
        points: Iterable[Sequence[int]] = list_lattice_points(rows) if rows else [()]
    except NormalizError as error:
        raise Inapplicable(f"Normaliz fails: {error}") from None
    for lattice in reversed(lattices):
        points = map(lattice.point, points)
    return sum(map(weight, points), mpq(0))


def _count(rows: Sequence[Vector]) -> int:
    """
    Count the points of a full-dimensional polytope.

    Normaliz adds in a machine word, unchecked. So unless a box shows that the count fits, it only lists the
    points of the projection along the last coordinate, and the intervals above those are added here.
    """
    dim = len(rows[0]) - 1
    if prod([int(high - low) + 1 for low, high in _extent(rows)]) < _LARGEST_COUNT:
        return count_lattice_points(rows)
    lower, upper = [row for row in rows if row[-1] > 0], [row for row in rows if row[-1] < 0]
    shadow = [row[:-1] for row in rows if not row[-1]]
    shadow += [
        primitive([a[-1] * y - b[-1] * x for x, y in zip(a[:-1], b[:-1], strict=True)])[0]
        for a in lower
        for b in upper
    ]
    shadow = [row for row in dict.fromkeys(shadow) if any(row[1:])]
    if dim > 1:
        require_memory(100 * (dim + 2) * _count(shadow), "a list of the points of a projection")
    total = 0
    for point in list_lattice_points(shadow) if dim > 1 else [[]]:
        ends = [
            min([(row[0] + dot(row[1:-1], point)) // abs(row[-1]) for row in side]) for side in (lower, upper)
        ]
        total += max(0, sum(ends) + 1)
    return total


def _extent(rows: Sequence[Vector]) -> Iterator[tuple[mpq, mpq]]:
    """Yield the least and the largest value of each coordinate."""
    dim = len(rows[0]) - 1
    program = LinearProgram(dim, rows, [])
    for i in range(dim):
        ends = [program.maximum([sign * (i == j) for j in range(dim)]) for sign in (-1, 1)]
        low, high = (mpq(x[i], q) for x, q in ends)
        yield low, high


def _fitted_lattice(rows: Sequence[Vector]) -> HullLattice:
    """
    Return Z^d with an origin near a full-dimensional polytope, and a basis in which that is not skew.

    The basis is LLL-reduced for the sum of the squares of the rows, each divided by its largest value. Short
    vectors for that form are long directions of the polytope, so the order of the basis is reversed.
    """
    dim = len(rows[0]) - 1
    program = LinearProgram(dim, rows, [])
    vertices = [program.maximum(row[1:]) for row in rows]
    heights = [row[0] + mpq(dot(row[1:], x), q) for row, (x, q) in zip(rows, vertices, strict=True)]
    unit = 16 * max(heights)
    scaled = [[int(unit // height) * a for a in row[1:]] for row, height in zip(rows, heights, strict=True)]
    change = integer_matrix(scaled).transpose().LLL(transformation=True)[1][::-1]
    x, q = vertices[0]
    origin = [c // q for c in map(int, (integer_matrix([x]) * change.inverse_of_unit()).list())]
    basis = [tuple(map(int, vector)) for vector in change.rows()]
    return HullLattice(dim, None, tuple([dot(origin, column) for column in zip(*basis, strict=True)]), basis)
