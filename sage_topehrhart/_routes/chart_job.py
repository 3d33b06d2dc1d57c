"""A job in the chart, for the routes that sum over cones."""

from typing import NamedTuple

from gmpy2 import fac, mpz

from .._cones.dilation import Dilation
from .._polytopes.chart import Chart
from .._weights import Weight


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
        return self.weight.count_forms()

    @property
    def denominator(self) -> int | None:
        """
        A denominator of the coefficients, if they are numbers and not step polynomials.

        They are those of the polynomial through ``top + 1`` values at dilations one period apart.
        """
        n, period = self.dilation.n, self.chart.period
        if n is None and not self.dilation.is_integral(period):
            return None
        spacing = mpz(period) * (1 if n is None else n.denominator)
        return fac(self.top) * spacing**self.top * self.weight.denominator

    def degrees(self, M: int) -> range:
        """Return the degrees of Phi that a summand of degree M in the weight needs."""
        return range(self.order - (self.weight.degree - M) + 1)
