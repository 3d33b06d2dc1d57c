"""
The route for the top term alone, where Normaliz chooses among descent, signed decomposition and
triangulation.
"""

from functools import partial
from math import factorial

from gmpy2 import mpq

from ..._normaliz.calls import normalized_volume
from ..._numbers import Point
from ..._parallel import Execution, Tick
from ..._steps.terms import Terms
from ..job import Job
from ..route import LONGEST_GUESS, Route, list_vertices, listing_seconds


class ByNormalizVolume(Route):
    name = "Normaliz's volume"
    algorithm = "triangulation"

    @classmethod
    def concerns(cls, job: Job) -> bool:
        return not job.order and not job.weight.degree

    def seconds(self) -> float:
        """Normaliz cannot be given a budget, so this errs on the high side."""
        polytope, d = self.job.polytope, self.job.polytope.dim
        incidences = polytope.expected_vertices() * polytope.expected_facets()
        descent = 2e-3 + 1e-6 * incidences * d * 2.0 ** min(100, max(0, d - 15) / 2)
        return min(LONGEST_GUESS, descent + 2 * listing_seconds(polytope))

    def investigate(self, budget: float) -> bool:
        if is_needed := not self.job.polytope.is_listed:
            list_vertices(self.job.polytope)
        return is_needed

    def run(self, budget: float, execution: Execution) -> Terms:
        d = self.job.polytope.dim
        [volume] = execution.run([partial(_volume, list(self.job.spanning_points))])
        return {(d, ()): self.job.weight.constant * volume / factorial(d)}


def _volume(points: list[Point], tick: Tick) -> mpq:
    return normalized_volume([(q, *x) for x, q in points])
