"""
The route for one dilate with few points and large numbers: Normaliz lists them.

It projects the polytope along a reduced basis of the lattice, and lifts the points of each projection to the
next. The basis goes from the thinnest direction to the longest, along which the points are counted as whole
intervals. So the time follows the number of those intervals, however long the coefficients are.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import exp, lcm, log, prod

from gmpy2 import mpq

from .._linear.matrices import integer_matrix
from .._linear.programs import LinearProgram
from .._memory import require_memory
from .._normaliz.calls import NormalizError, count_lattice_points, list_lattice_points
from .._numbers import Point, Vector, dot, primitive
from .._parallel import Execution, Tick
from .._polytopes.backends import usual_facets
from .._polytopes.hull_lattice import HullLattice
from .._polytopes.polytope import Constraints
from .._polytopes.systems import System
from .._steps.terms import Terms
from .._weights import Weight
from .job import Job
from .route import LONGEST_GUESS, Inapplicable, Route, list_vertices, listing_seconds

_SAMPLED_POINTS = 400
_LARGEST_COUNT = 2**62


class Enumeration(Route):
    name = "Normaliz's enumeration of the points"
    algorithm = "enumeration"
    takes_open_facets = True

    _points: float | None = None  # a guess at the number of those that are visited

    @classmethod
    def concerns(cls, job: Job) -> bool:
        return job.value_only or job.algorithm == cls.algorithm

    @property
    def _dilation(self) -> mpq:
        assert self.job.dilation.n is not None
        return self.job.dilation.n * self.job.scale

    def seconds(self) -> float:
        job, polytope = self.job, self.job.polytope
        if not job.value_only:
            raise Inapplicable("it gives one value only, as ehrhart_value asks for")
        d, facets = polytope.dim, polytope.expected_facets()
        rows = usual_facets(max(facets, 2 * d), d)  # in the projections
        total = (
            2e-3
            + 1e-6 * d * rows * (d + rows / 20)
            + (0.0 if polytope.has_rows else listing_seconds(polytope))
        )
        if self._points is not None:
            summands = len(job.weight) if job.weight.degree else 0
            total += self._points * (1e-7 * (d + rows) + 1e-6 * summands * (2 + d / 5))
        return min(total, LONGEST_GUESS) if (self._points or 0) < 1e20 else total

    def investigate(self, budget: float) -> bool:
        polytope = self.job.polytope
        if not polytope.has_rows:
            list_vertices(polytope)
        elif self._points is None:
            widths = _log_widths(polytope.some_points(), polytope.dim, abs(self._dilation))
            visited = widths if self.job.weight.degree else sorted(widths)[:-1]
            self._points = exp(min(600, sum(visited)))
        else:
            return False
        return True

    def run(self, budget: float, execution: Execution) -> Terms:
        job, t = self.job, self._dilation
        u, v, strict = abs(int(t.numerator)), int(t.denominator), set(job.polytope.strict)
        rows = [
            (u * row[0] - (t < 0 or row in strict), *[v * a for a in row[1:]])
            for row in job.polytope.constraints.inequalities
        ]
        # Where the dilation is no integer, the hull passes through 0, and so the lattice has its origin
        # there.
        lattice = replace(
            job.lattice, origin=tuple([int(abs(t) / job.scale * x) for x in job.lattice.origin])
        )
        weight = job.weight if t > 0 else job.weight.reflected().scaled(mpq(-1) ** job.polytope.dim)
        [total] = execution.run([partial(_sum_over, rows, lattice, weight)])
        return {(0, ()): total}


def _sum_over(rows: Sequence[Vector], lattice: HullLattice, weight: Weight, _: Tick) -> mpq:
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


def _log_widths(points: Sequence[Point], dim: int, t: mpq) -> list[float]:
    """
    Guess the logarithm of the number of values that each coordinate takes, once the earlier ones are fixed.

    The guess is the spread of some points along their thinnest directions, as LLL finds those.
    """
    points = points[:: 1 + len(points) // _SAMPLED_POINTS]
    # Rounding would make a skew polytope look thick, so it is avoided unless the numbers get too long.
    unit = min(lcm(*[q for _, q in points]), int(t + 1) << 1000)
    columns = [
        [unit * c // q for c, (_, q) in zip(column, points, strict=True)]
        for column in zip(*[x for x, _ in points], strict=True)
    ]
    centred = [[len(points) * x - total for x in column] for column in columns for total in [sum(column)]]
    reduced = [list(map(int, row)) for row in integer_matrix(centred).LLL() if row][-dim:]
    gram = integer_matrix([[dot(a, b) for b in reduced] for a in reduced] or [[1]])
    minors = [0.0] + [log(max(1, int(gram[:k, :k].determinant()))) for k in range(1, len(reduced) + 1)]
    # A width is about twice the standard deviation of the vertices.
    shift = log(2 * int(t.numerator)) - log(int(t.denominator)) - log(unit) - 1.5 * log(len(points))
    return [max(0.0, (b - a) / 2 + shift) for a, b in pairwise(minors)]
