"""What the routes that sum over the cones at the vertices have in common."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import count

from .._kernel import SingularForm
from .._numbers import as_float
from .._parallel import Execution
from .._polytopes.backends import expected_pieces
from .._steps.terms import Terms
from .._weights import count_forms
from .chart_job import ChartJob
from .route import LONGEST_GUESS, Route, list_vertices, listing_seconds
from .survey import Sample, Survey, triangulation_seconds


class ConeRoute(Route):
    """A route that first lists the vertices, and then looks at a sample of their cones."""

    _estimate: float | None = None

    @abstractmethod
    def least_per_cone(self) -> float:
        """Return the time for a unimodular cone."""

    def expected_splitting(self) -> float:
        """Guess the factor by which splitting a cone multiplies that time, before any has been seen."""
        return 1.0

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
        polytope, d = self.job.polytope, self.job.polytope.dim
        if self._estimate is not None:
            return self._estimate
        if Survey in self.job.notes and self.survey.samples is not None:
            cones = sum(sample.multiplicity for sample in self.survey.samples)
            return min(self.survey.triangulating_seconds() + cones * self._least(), LONGEST_GUESS)
        # A guess may be far too high, so it is capped by a multiple of what it costs to learn more.
        vertices, learning = polytope.expected_vertices(), 1e-4 + 4e-6 * d * d
        if Survey in self.job.notes:
            learning += self.survey.sampling_seconds()
            cones = self.survey.expected_cones * self.expected_splitting()
            total = self.survey.triangulating_seconds() + cones * self._least()
        else:
            learning += listing_seconds(polytope) + 1e-6 * vertices * polytope.ambient_dim
            pieces = expected_pieces((d + polytope.expected_facets()) / 2 - 0.5, d)
            total = vertices * (pieces * self._least() + triangulation_seconds(d, pieces, vertices))
        return min(2 * learning + total, 5 * learning + vertices * self._least(), LONGEST_GUESS)

    def _least(self) -> float:
        return self.least_per_cone() * (1 + as_float(count_forms(self.job.weight)) / 20)

    def investigate(self, budget: float) -> bool:
        if not self.job.polytope.is_listed:
            list_vertices(self.job.polytope)
        elif Survey not in self.job.notes:
            _ = self.survey  # this finds the facets at each vertex
        elif self.survey.samples is None:
            self.survey.take_samples()
        elif self._estimate is None:
            self._estimate = self.survey.triangulating_seconds() + self.seconds_for(self.survey.samples)
        else:
            return False
        return True

    def run(self, budget: float, execution: Execution) -> Terms:
        for number in count():
            try:
                terms = self.attempt(number, budget, execution)
                break
            except SingularForm:
                continue
        return self.job.completed(terms, self.chart_job.order)
