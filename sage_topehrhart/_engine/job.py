"""What the engine is asked for."""

from typing import NamedTuple

from .._geometry.polytope import Polytope
from .._weights import Weight
from .dilation import Dilation


class Job(NamedTuple):
    """The coefficients of ``n^top`` down to ``n^(top - order)``, for a polytope of positive dimension."""

    polytope: Polytope
    weight: Weight
    order: int
    dilation: Dilation

    @property
    def top(self) -> int:
        return self.polytope.dim + self.weight.degree

    @property
    def points(self) -> int:
        """At about how many points the series of one cone is evaluated."""
        return self.weight.count_forms()

    def degrees(self, M: int) -> range:
        """Return the degrees of Phi that a summand of degree M in the weight needs."""
        return range(self.order - (self.weight.degree - M) + 1)
