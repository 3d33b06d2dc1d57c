"""Weights: polynomials, powers of linear forms, and the passage from the first to the second."""

from .sums import LinearFormPower, WeightSum
from .weight import Weight, finite_difference, powers_of_linear_forms, read_weight

__all__ = [
    "LinearFormPower",
    "Weight",
    "WeightSum",
    "finite_difference",
    "powers_of_linear_forms",
    "read_weight",
]

# Pickles name a class by its module. Only the top level is promised to stay.
LinearFormPower.__module__ = WeightSum.__module__ = "sage_topehrhart"
