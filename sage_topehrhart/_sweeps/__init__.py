"""
Sweeps: the ``bookkeeping`` sends ``tasks`` to workers, and records to a ``store`` that a ``table`` reads.

In each worker, an ``examiner`` judges the results and does the ``asking``. A ``census`` of a list of graphs
goes by ``line_blocks`` instead, of which it keeps a ``ledger``. Rows that are not kept leave ``totals``.
"""

from .row import SweepRow
from .sweeping import sweep
from .table import SweepTable, open_sweep

__all__ = ["SweepRow", "SweepTable", "open_sweep", "sweep"]

# Pickles name a class by its module. Only the top level is promised to stay.
SweepRow.__module__ = SweepTable.__module__ = SweepRow._from_data.__module__ = "sage_topehrhart"
