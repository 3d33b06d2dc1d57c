"""What the routes that sum over the cones at the vertices have in common."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import count

from gmpy2 import mpq

from .._kernel import SingularForm
from .._parallel import Execution
from .._steps.terms import Terms
from .chart_job import ChartJob
from .route import Inapplicable, Route
from .survey import Sample, Survey

# Listing more would take hours, and tens of gigabytes.
_MOST_VERTICES = 10**7
# A mere guess never gets a job refused.
_LONGEST_GUESS = 1e9


class ConeRoute(Route):
    """A route that first lists the vertices, and then looks at a sample of their cones."""

    _estimate: float | None = None

    @abstractmethod
    def least_per_cone(self) -> float:
        """Return the time for a unimodular cone."""

    @abstractmethod
    def seconds_for(self, samples: Sequence[Sample]) -> float:
        """Estimate the time, if the cones are like these."""

    @abstractmethod
    def attempt(self, number: int, budget: float, execution: Execution) -> Terms:
        """Return the terms of ``chart_job``. Each attempt takes other forms for generic."""

    @property
    def survey(self) -> Survey:
        return self.job.note(Survey, lambda: Survey(self.job.polytope.chart(self.job.real)))

    @cached_property
    def chart_job(self) -> ChartJob:
        """The job without the constant term of a polynomial, which is h(0) and needs the largest cones."""
        job, chart = self.job, self.survey.chart
        spared = job.order == job.top and job.dilation.is_integral(chart.period)
        return ChartJob(chart, job.weight, job.order - spared, job.dilation)

    def seconds(self) -> float:
        polytope = self.job.polytope
        if Survey not in self.job.notes:
            vertices = polytope.expected_vertices()
            if vertices > _MOST_VERTICES and polytope.knows_vertex_count():
                raise Inapplicable(f"the polytope has {vertices:.2g} vertices, too many to list")
            guess = polytope.listing_seconds() + vertices * (self.least_per_cone() + 1e-6 * polytope.dim**2)
            return min(guess, _LONGEST_GUESS)
        if self.survey.samples is None:
            return min(self.survey.expected_cones * self.least_per_cone(), _LONGEST_GUESS)
        if self._estimate is None:
            self._estimate = self.seconds_for(self.survey.samples)
        return self._estimate

    def investigate(self, budget: float) -> bool:
        if Survey not in self.job.notes:
            return self.survey is not None
        if self.survey.samples is None:
            self.survey.take_samples()
            return True
        return False

    def run(self, budget: float, execution: Execution) -> Terms:
        for number in count():
            try:
                terms = self.attempt(number, budget, execution)
                break
            except SingularForm:
                continue
        if self.chart_job.order < self.job.order:
            terms[0, ()] = self.job.weight.monomials.get((0,) * self.job.polytope.ambient_dim, mpq(0))
        return terms
