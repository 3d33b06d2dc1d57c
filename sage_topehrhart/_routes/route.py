"""The base of the routes."""

from functools import cached_property

from .._jobs.chart_job import ChartJob
from .._jobs.method import Method


class Route(Method):
    """A method that finishes its job by itself."""

    @cached_property
    def chart_job(self) -> ChartJob:
        return self.job.in_chart()
