"""
Weights. ``sums`` has what users build, and ``reading`` turns that or a polynomial into a plain ``weight``.

The routes that sum over cones need it as powers of linear forms, which ``differences`` gives.
"""

from .differences import as_powers, count_forms, differences
from .reading import powers_of_linear_forms, read_weight
from .sums import LinearFormPower, WeightSum
from .weight import Weight

__all__ = [
    "LinearFormPower",
    "Weight",
    "WeightSum",
    "as_powers",
    "count_forms",
    "differences",
    "powers_of_linear_forms",
    "read_weight",
]

# Pickles name a class by its module. Only the top level is promised to stay.
LinearFormPower.__module__ = WeightSum.__module__ = "sage_topehrhart"
