"""A job in the chart, for the routes that sum over cones."""

from typing import NamedTuple

from .._cones.dilation import Dilation
from .._polytopes.chart import Chart
from .._weights import Weight, count_forms


class ChartJob(NamedTuple):
    """The coefficients of ``n^top`` down to ``n^(top - order)``, with the vertices and facets at hand."""

    chart: Chart
    weight: Weight
    order: int
    dilation: Dilation

    @property
    def top(self) -> int:
        return self.chart.dim + self.weight.degree

    @property
    def points(self) -> int:
        """At about how many points the series of one cone is evaluated."""
        return count_forms(self.weight)

    def degrees(self, M: int) -> range:
        """Return the degrees of Phi that a summand of degree M in the weight needs."""
        return range(self.order - (self.weight.degree - M) + 1)
