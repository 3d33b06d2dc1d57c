"""
What work costs. Estimates choose among exact methods, and never affect a value.

A route counts its ``operations`` by kind, the table ``unit_costs`` has the seconds for one of each kind, and
``patience`` has the times at which the choice changes its mind.
"""

from .operations import NOTHING, Operations, affordable, hoping

__all__ = ["NOTHING", "Operations", "affordable", "hoping"]
