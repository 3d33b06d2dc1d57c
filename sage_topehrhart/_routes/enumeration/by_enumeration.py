"""
The route for one dilate with few points and large numbers: Normaliz lists them.

It projects the polytope along a reduced basis of the lattice, and lifts the points of each projection to the
next. The basis goes from the thinnest direction to the longest, along which the points are counted as whole
intervals. So the time follows the number of those intervals, however long the coefficients are.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import exp, lcm, log

from gmpy2 import mpq

from ..._costs import NOTHING, Operations
from ..._costs.patience import (
    LONGEST_GUESS,
)
from ..._jobs.job import Job
from ..._jobs.method import Inapplicable, list_vertices
from ..._linear.matrices import integer_matrix
from ..._numbers import Point, dot
from ..._parallel import Execution
from ..._polytopes.backends import usual_facets
from ..._steps.terms import Terms
from ..route import Route
from .one_dilate import sum_over

_SAMPLED_POINTS = 400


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

    def operations(self) -> Operations:
        job, polytope = self.job, self.job.polytope
        if not job.value_only:
            raise Inapplicable("it gives one value only, as ehrhart_value asks for")
        d, facets = polytope.dim, polytope.expected_facets()
        rows = usual_facets(max(facets, 2 * d), d)  # in the projections
        total = Operations(enumeration=1, projection_entry=d * rows * (d + rows / 20))
        total += NOTHING if polytope.has_rows else self.listing(polytope)
        if self._points is not None:
            summands = len(job.weight) if job.weight.degree else 0
            total += self._points * Operations(
                enumerated_entry=d + rows,
                listed_entry=bool(summands) * d * d,
                weight_factor=summands * (2 + d / 5),
            )
        return total.at_most(LONGEST_GUESS) if (self._points or 0) < 1e20 else total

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
        [total] = execution.run([partial(sum_over, rows, lattice, weight)])
        return {(0, ()): total}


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
