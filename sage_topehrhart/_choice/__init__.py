"""
The one choice among reductions and routes.

``portfolio`` lists them, and ``choice`` picks one for a job. ``solver`` makes that choice for a request and
for all its parts.
"""

from .portfolio import ALGORITHMS, check_algorithm
from .solver import Solver

__all__ = ["ALGORITHMS", "Solver", "check_algorithm"]
