"""What the routes that sum over the cones at the vertices have in common."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import count

from .._kernel import SingularForm
from .._parallel import Execution
from .._polytopes.backends import expected_pieces
from .._steps.terms import Terms
from .chart_job import ChartJob
from .route import LONGEST_GUESS, Route, list_vertices, listing_seconds
from .survey import Sample, Survey

_FEW_VERTICES = 12  # their cones are sampled without further thought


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
        return self.job.in_chart()

    def seconds(self) -> float:
        polytope = self.job.polytope
        # A guess may be far too high, so it is capped by a multiple of what it costs to learn more.
        if not polytope.is_listed:
            listing, d = listing_seconds(polytope), polytope.dim
            cones = polytope.expected_vertices() * expected_pieces((d + polytope.expected_facets()) / 2, d)
            return min(listing + cones * self.least_per_cone(), 20 * listing, LONGEST_GUESS)
        if Survey not in self.job.notes:
            return polytope.expected_vertices() * (self.least_per_cone() + 1e-6 * polytope.ambient_dim)
        if self.survey.samples is None:
            sampling = self.survey.sampling_seconds()
            return min(
                sampling + self.survey.expected_cones * self.least_per_cone(), 100 * sampling, LONGEST_GUESS
            )
        if self._estimate is None:
            self._estimate = self.seconds_for(self.survey.samples)
        return self._estimate

    def investigate(self, budget: float) -> bool:
        if not self.job.polytope.is_listed:
            list_vertices(self.job.polytope)
        elif Survey in self.job.notes or len(self.survey.chart.vertices) < _FEW_VERTICES:
            if self.survey.samples is not None:
                return False
            self.survey.take_samples()
        return True

    def run(self, budget: float, execution: Execution) -> Terms:
        for number in count():
            try:
                terms = self.attempt(number, budget, execution)
                break
            except SingularForm:
                continue
        return self.job.completed(terms, self.chart_job.order)
