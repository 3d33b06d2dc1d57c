"""
The Ehrhart series as a sum over half-open simplices, each ``numerator(t) / prod(1 - t^q)``.

There the q are the denominators of its vertices, and the numerator counts the points of its parallelepiped.
"""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import accumulate
from math import factorial, lcm, prod
from operator import add

from gmpy2 import mpq

from ..._cones import costs
from ..._kernel.placing import Placing
from ..._numbers import Vector
from ..._parallel import Execution, Tick
from ..._polytopes.backends import expected_pieces
from ..._steps.terms import Terms
from ..counting.interpolation import as_terms, interpolation_seconds, polynomial_through
from ..route import LONGEST_GUESS, Inapplicable, OverBudget, Route, list_vertices, listing_seconds

Totals = list[tuple[list[int], int, list[int]]]

_FIRST_STEPS = 2e-4  # seconds
_LONGEST_TRIAL = 0.2
_PIECES_PER_WORKER = 8


class ByTriangulation(Route):
    name = "the triangulation of the polytope"
    algorithm = "triangulation"

    _walk: Placing | None = None
    _is_done = False

    @cached_property
    def _points(self) -> list[Vector]:
        return [(q, *x) for x, q in self.job.spanning_points]

    @cached_property
    def _period(self) -> int:
        return lcm(*[point[0] for point in self._points])

    def seconds(self) -> float:
        job, polytope = self.job, self.job.polytope
        if job.weight.degree:
            raise Inapplicable("it takes no weight")
        if job.order and (job.dilation.real or (job.dilation.n or 0) % 1):
            raise Inapplicable("the Ehrhart series holds integer dilations only")
        d, size = polytope.dim, polytope.expected_vertices()
        if self._walk is None:
            total = (
                3e-5 + 1e-7 * size * d + 2e-9 * d**3 + 1e-9 * size * d * expected_pieces(size, d + 1) ** 0.7
            )
            return min(LONGEST_GUESS, total + (0.0 if polytope.has_points else 2 * listing_seconds(polytope)))
        walk, total = self._walk, 0.0
        if not self._is_done:
            shown = 1e-9 * (walk.work + walk.next_work)
            further = expected_pieces(size, d + 1) / (walk.simplices + 1)
            total = shown * (max(3.0, min(further, 30.0)) if size > d + 1 else 1.0)
        if job.order:
            if self._period > costs.LONGEST_TABLE:
                raise Inapplicable("the period is too long for a table")
            kinds = min(expected_pieces(size, d + 1), d ** (len({point[0] for point in self._points}) - 1))
            classes = self._period if job.dilation.n is None else 1
            total += 1e-7 * kinds * self._period * d**2 + interpolation_seconds(d, classes)
            total += costs.table_seconds(d, job.order, classes)
        return total

    def investigate(self, budget: float) -> bool:
        if not self.job.polytope.has_points:
            list_vertices(self.job.polytope)
            return True
        spent = 0.0 if self._walk is None else 1e-9 * (self._walk.work + self._walk.next_work)
        if self._is_done or spent > _LONGEST_TRIAL:
            return False
        try:
            self._walk = self._walk or Placing(self._points, self.job.order > 0)
            self._is_done = self._walk.advance(1e9 * max(_FIRST_STEPS, 2 * spent))
        except OverflowError:
            raise _too_long() from None
        return True

    def run(self, budget: float, execution: Execution) -> Terms:
        assert self._walk is not None
        job, d = self.job, self.job.polytope.dim
        if self._is_done:
            totals = self._walk.totals()
        elif execution.is_here:
            [totals] = execution.run([partial(_finish, self._walk, budget)])
        else:
            count = _PIECES_PER_WORKER * execution.capacity
            pieces = [partial(_share, self._points, job.order > 0, (i, count), budget) for i in range(count)]
            totals = [total for part in execution.run(pieces) for total in part]
        if not job.order:
            volume = sum([mpq(indices, prod(degrees)) for degrees, indices, _ in totals])
            return {(d, ()): job.weight.constant * volume / factorial(d)}
        q = self._period
        counts = _expand(totals, q * (d + 1))
        residues = range(q) if job.dilation.n is None else [int(job.dilation.n % q)]
        return as_terms(
            job, [polynomial_through(mpq(r), q, counts[r::q]) for r in residues], job.weight.constant
        )


def _too_long() -> Inapplicable:
    return Inapplicable("the volumes of its simplices are too large")


def _share(
    points: Sequence[Vector], counts_points: bool, share: tuple[int, int], budget: float, tick: Tick
) -> Totals:
    return _finish(Placing(points, counts_points, *share), budget / share[1] * _PIECES_PER_WORKER, tick)


def _finish(walk: Placing, budget: float, tick: Tick) -> Totals:
    """
    The end of the walk is not known beforehand, so the bar gets a tenth closer to it whenever the work
    doubles.
    """
    left = 1.0
    try:
        while not walk.advance(min(1e9 * budget, 1.2 * (walk.work + walk.next_work))):
            if walk.work + walk.next_work > 1e9 * budget:
                raise OverBudget(max(2 * budget, 1e-9 * walk.next_work) * _PIECES_PER_WORKER / 4)
            tick(0.025 * left)
            left *= 0.975
    except OverflowError:
        raise _too_long() from None
    return walk.totals()


def _expand(totals: Totals, length: int) -> list[int]:
    """Return the first coefficients of the Ehrhart series."""
    counts = [0] * length
    for degrees, _, numerator in totals:
        series = (numerator + [0] * length)[:length]
        for q in degrees:
            for r in range(q):
                series[r::q] = accumulate(series[r::q])
        counts = list(map(add, counts, series))
    return counts
