"""The base of the routes."""

from .._jobs.method import Method


class Route(Method):
    """A method that finishes its job by itself."""
