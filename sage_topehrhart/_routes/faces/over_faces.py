"""When the sum over faces applies, which is always, and what it costs."""

from collections.abc import Sequence

from ..._cones import costs
from ..._numbers import as_float
from ..._parallel import Execution
from ..._steps.terms import Terms
from ..cone_route import ConeRoute
from ..survey import Sample
from .face_sum import face_sum
from .patching import choose_patching


class OverFaces(ConeRoute):
    name = "the sum over faces"
    algorithm = "faces"

    def least_per_cone(self) -> float:
        return 3 * costs.FACE

    def seconds_for(self, samples: Sequence[Sample]) -> float:
        job, total = self.chart_job, 0.0
        for count, period, log_indices, vertex, cone in samples:
            patching = choose_patching(cone or self.survey.simple_cone(vertex), job.order)
            setting_up = self.least_per_cone() + costs.inversion_seconds(job.chart.dim, log_indices[True])
            setting_up += 2e-5 * as_float(job.points)
            total += count * (setting_up + patching.seconds(log_indices, job.points, period, job.dilation))
        return total

    def attempt(self, number: int, budget: float, execution: Execution) -> Terms:
        return face_sum(self.chart_job, number, execution)
