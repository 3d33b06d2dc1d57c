"""What every route offers to the choice."""

from abc import ABC, abstractmethod
from typing import ClassVar

from .._parallel import Execution
from .._steps.terms import Terms
from .job import Job


class Inapplicable(Exception):
    """The route cannot do this job. The message says why, and continues the sentence "... because"."""


class OverBudget(Exception):
    """A run gives way, since it now expects to take ``args[0]`` seconds."""


class Route(ABC):
    """
    One way to do one job. Every route gives the same coefficients.

    Times are estimates in seconds, from sizes and counts of operations. They never come from a clock, so
    one job always takes one route, and they never affect a value. Any method may raise
    :class:`Inapplicable`.
    """

    name: ClassVar[str]  # for the log and for errors
    algorithm: ClassVar[str]  # the value of the option ``algorithm`` that forces it
    automatic: ClassVar[bool] = True  # whether "auto" considers it

    def __init__(self, job: Job) -> None:
        self.job = job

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
