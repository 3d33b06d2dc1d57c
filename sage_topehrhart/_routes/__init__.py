"""
The ways to compute coefficients, and the choice among them.

``route`` is what they all offer, and ``choice`` lists them. ``reduction`` does what they all share before
and after. docs/contributing.md says how to add one.
"""

from .choice import ALGORITHMS
from .reduction import Request, on_all_dilations

__all__ = ["ALGORITHMS", "Request", "on_all_dilations"]
