"""When the sum over faces applies, which is always, and what it costs."""

from collections.abc import Sequence

from ..._cones import cone_operations
from ..._costs import NOTHING, Operations
from ..._numbers import as_float, dot
from ..._parallel import Execution
from ..._steps.terms import Terms
from ..cones.cone_route import ConeRoute
from ..cones.cone_samples import Sample
from .face_sum import face_sum
from .patching import choose_patching


class OverFaces(ConeRoute):
    name = "the sum over faces"
    algorithm = "faces"

    def least_per_cone(self) -> Operations:
        return Operations(brion_term=1)

    def operations_for(self, samples: Sequence[Sample]) -> Operations:
        job, total = self.chart_job, NOTHING
        for count, period, log_indices, vertex, cone in samples:
            cone = cone or self.sampled.simple_cone(vertex)
            patching, (apex, q) = choose_patching(cone, job.order), job.chart.vertices[vertex]
            gaps = {job.dilation.gap(dot(normal, apex), q) for normal in cone.generators}
            atoms = sum(isinstance(gap, tuple) for gap in gaps)
            each = Operations(brion_term=1, brion_form=as_float(job.points))
            each += cone_operations.inversion(job.chart.dim, log_indices[True])
            total += count * (
                each + patching.operations(log_indices, job.points, period, atoms, job.dilation)
            )
        return total

    def attempt(self, number: int, budget: float, execution: Execution) -> Terms:
        return face_sum(self.chart_job, number, execution)
