"""
The researcher's workflow: positivity, sweeps and their store, and families of polytopes.

``report`` judges signs; ``positivity`` decides how much to compute for it. ``sweeps`` sends ``tasks`` to
workers and their records to the ``store``, which a ``table`` reads.
"""

from .families import knapsack_polytope, random_simplex, reeve_tetrahedron
from .positivity import ehrhart_positivity
from .report import PositivityReport
from .sweeps import sweep
from .table import SweepRow, SweepTable, open_sweep

__all__ = [
    "PositivityReport",
    "SweepRow",
    "SweepTable",
    "ehrhart_positivity",
    "knapsack_polytope",
    "open_sweep",
    "random_simplex",
    "reeve_tetrahedron",
    "sweep",
]

# Pickles name a class by its module. Only the top level is promised to stay.
for _class in (PositivityReport, SweepRow, SweepTable):
    _class.__module__ = "sage_topehrhart"
PositivityReport._from_data.__module__ = SweepRow._from_data.__module__ = "sage_topehrhart"
