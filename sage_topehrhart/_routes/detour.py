"""A route that hands the job on to other polytopes, each of which takes a route of its own."""

from abc import abstractmethod
from math import inf
from typing import TYPE_CHECKING

from .._cones.dilation import Dilation
from .._polytopes import Polytope
from .._weights import Weight
from .route import LONGEST_GUESS, Inapplicable, Route

if TYPE_CHECKING:
    from .reduction import Request


class Detour(Route):
    """
    Its requests are in the dilation factor of the polytope itself, which is ``job.scale`` times the job's.
    """

    takes_open_facets = True

    main_seconds = 0.0  # the estimate for the main request
    _limit = -1.0  # under which that was made; an estimate above it is only a lower bound

    @property
    @abstractmethod
    def main(self) -> "tuple[Request, int]":
        """The request that costs the most, and its order."""

    def request(self, polytope: Polytope, weight: Weight, algorithm: str) -> "Request":
        from .reduction import Request  # which chooses among the routes, and so imports this one

        job = self.job
        dilation = (
            Dilation(None, job.real) if job.dilation.n is None else Dilation(job.dilation.n * job.scale)
        )
        return Request(polytope, weight, dilation, algorithm, job.value_only)

    def investigate(self, budget: float) -> bool:
        limit = min(budget, LONGEST_GUESS)
        if self.main_seconds <= self._limit or limit <= self._limit:
            return False
        request, order = self.main
        self.main_seconds, self._limit = request.seconds(order, limit), limit
        if self.main_seconds == inf:
            raise Inapplicable(request.obstacles(order))
        return True
