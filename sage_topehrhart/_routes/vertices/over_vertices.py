"""When the sum over vertices applies, and what it costs."""

from collections.abc import Sequence

from ..._cones import costs
from ..._kernel.cone_sum import WORD_LIMIT
from ..._parallel import Execution
from ..._steps.terms import Terms
from ..cone_route import ConeRoute
from ..route import Inapplicable
from ..survey import Sample
from .vertex_sum import check_size, vertex_sum

_PRIME = 1e-5  # seconds to prepare one form modulo one prime


class OverVertices(ConeRoute):
    name = "the sum over vertices"
    algorithm = "vertices"

    def seconds(self) -> float:
        if self.job.dilation.real:
            raise Inapplicable("it tabulates over one period, and real dilations have no table")
        return super().seconds()

    def least_per_cone(self) -> float:
        return 3e-6 + 2e-9 * self.job.polytope.dim**2

    def expected_splitting(self) -> float:
        """Long normals suggest large indices."""
        return max(1.0, max(map(abs, self.survey.chart.normals[0])).bit_length() / 4)

    def seconds_for(self, samples: Sequence[Sample]) -> float:
        job, d, longest = self.chart_job, self.job.polytope.dim, self.survey.longest_period
        n, tabulates = job.dilation.n, job.dilation.tabulates
        if (longest * (1 if n is None else n.denominator)) ** 2 >= WORD_LIMIT:
            raise Inapplicable("the denominators of the vertices do not fit in machine words")
        primes = costs.vertex_primes(job.top, job.chart.period)
        check_size(job, primes, job.points, longest if tabulates else 1)
        total = _PRIME * primes * (job.points + primes / 50)
        for count, period, log_indices, _, _ in samples:
            residues = period if tabulates else 1
            seconds = costs.cheaper_side(d, job.order, job.points * primes, residues, log_indices)[0]
            total += count * (self.least_per_cone() + seconds + costs.inversion_seconds(d, log_indices[True]))
        return total + (costs.table_seconds(d, job.order, longest) if tabulates else 0.0)

    def attempt(self, number: int, budget: float, execution: Execution) -> Terms:
        return vertex_sum(
            self.chart_job,
            self.job.bounds(self.survey.chart.period),
            self.survey.cones,
            number,
            budget,
            execution,
        )
