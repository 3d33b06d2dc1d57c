"""What every route offers to the choice."""

from abc import ABC, abstractmethod
from typing import ClassVar

from .._memory import require_memory
from .._parallel import Execution
from .._polytopes import Polytope
from .._steps.terms import Terms
from .job import Job

# A mere guess never gets a job refused: it is cut down to so many seconds.
LONGEST_GUESS = 1e9


class Inapplicable(Exception):
    """The route cannot do this job. The message says why, and continues the sentence "... because"."""


class OverBudget(Exception):
    """A run gives way, since it now expects to take ``args[0]`` seconds."""


class Route(ABC):
    """
    One way to do one job. Every route gives the same coefficients.

    Times are estimates in seconds, from sizes and counts of operations. They never come from a clock, so
    one job always takes one route, and they never affect a value. Any method may raise
    :class:`Inapplicable`, or ``TooLarge`` for a lack of memory.
    """

    name: ClassVar[str]  # for the log and for errors
    algorithm: ClassVar[str | None]  # the value of the option that forces it; None if it serves them all
    automatic: ClassVar[bool] = True  # whether "auto" considers it
    takes_open_facets: ClassVar[bool] = False

    def __init__(self, job: Job) -> None:
        self.job = job

    @classmethod
    def concerns(cls, job: Job) -> bool:
        """Tell whether the job is of the kind that the route is for. If not, the log does not mention it."""
        return True

    @abstractmethod
    def seconds(self) -> float:
        """Estimate the time that is still needed, from what is known by now. This must be quick."""

    def investigate(self, budget: float) -> bool:
        """
        Take a step that the run needs anyway and that makes the estimate better, such as listing vertices.

        Return False if there is none left. Above ``budget`` seconds, another route would be preferred.
        """
        return False

    @abstractmethod
    def run(self, budget: float, execution: Execution) -> Terms:
        """Return the terms. A route whose cost shows only now may raise :class:`OverBudget`."""


def listing_seconds(polytope: Polytope) -> float:
    """Estimate the time to list the vertices and the facets, if they fit in memory."""
    if polytope.is_listed:
        return 0.0
    require_memory(60 * (polytope.ambient_dim + 10) * polytope.expected_vertices(), "a list of the vertices")
    return polytope.listing_seconds()


def list_vertices(polytope: Polytope) -> None:
    """Work towards the vertices and the facets, for as long as they were expected to take."""
    polytope.list_some(polytope.listing_seconds())
