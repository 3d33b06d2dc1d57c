"""
The route for one dilate with few points and large numbers: Normaliz lists them.

It projects the polytope along a reduced basis of the lattice, and lifts the points of each projection to the
next. So its time follows the number of points, however long the coefficients are.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import exp, log

from gmpy2 import mpq

from .._linear.bases import integer_matrix
from .._memory import require_memory
from .._normaliz.calls import count_lattice_points, list_lattice_points
from .._numbers import Point, Vector, dot
from .._parallel import Execution, Tick
from .._polytopes.backends import usual_facets
from .._steps.terms import Terms
from .._weights import Weight
from .job import Job
from .route import LONGEST_GUESS, Inapplicable, Route, list_vertices, listing_seconds

_SAMPLED_POINTS = 400


class Enumeration(Route):
    name = "Normaliz's enumeration of the points"
    algorithm = "enumeration"
    takes_open_facets = True

    _points: float | None = None  # a guess at their number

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
            summands = len(job.weight.monomials) + len(job.weight.powers) if job.weight.degree else 0
            total += self._points * (1e-7 * (d + rows) + 1e-6 * summands * (2 + d / 5))
        return min(total, LONGEST_GUESS) if (self._points or 0) < 1e20 else total

    def investigate(self, budget: float) -> bool:
        polytope = self.job.polytope
        if not polytope.has_rows:
            list_vertices(polytope)
        elif self._points is None:
            self._points = _expected_points(polytope.some_points(), polytope.dim, abs(self._dilation))
        else:
            return False
        return True

    def run(self, budget: float, execution: Execution) -> Terms:
        polytope, t = self.job.polytope, self._dilation
        u, v, strict = abs(int(t.numerator)), int(t.denominator), set(polytope.strict)

        def dilated(row: Vector, is_open: bool) -> Vector:
            return (u * row[0] - is_open, *[v * a for a in row[1:]])

        inequalities = [dilated(row, t < 0 or row in strict) for row in polytope.constraints.inequalities]
        equations = [dilated(row, False) for row in polytope.equations]
        weight = self.job.weight if t > 0 else self.job.weight.reflected().scaled(mpq(-1) ** polytope.dim)
        [total] = execution.run([partial(_sum_over, inequalities, equations, polytope.congruences, weight)])
        return {(0, ()): total}


def _sum_over(
    inequalities: Sequence[Vector],
    equations: Sequence[Vector],
    congruences: Sequence[Vector],
    weight: Weight,
    _: Tick,
) -> mpq:
    count = count_lattice_points(inequalities, equations, congruences)
    if not weight.degree:
        return count * weight.constant
    require_memory(100 * count * len(inequalities[0]), "a list of the points")
    points = list_lattice_points(inequalities, equations, congruences)
    return sum([value for point in points for value in weight.at_multiples(point).values()], mpq(0))


def _expected_points(points: Sequence[Point], dim: int, t: mpq) -> float:
    """
    Guess from the spread of some points along the directions in which they are thinnest, as LLL finds those.
    """
    points = points[:: 1 + len(points) // _SAMPLED_POINTS]
    unit = 2**20 * int(t + 1)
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
    return exp(min(600, sum(max(0.0, (b - a) / 2 + shift) for a, b in pairwise(minors))))
