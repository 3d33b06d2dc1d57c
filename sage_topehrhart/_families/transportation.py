"""The nonnegative tables with given row sums and column sums."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product
from typing import Any

from gmpy2 import mpq
from sage.rings.rational_field import QQ

from .._inputs.checks import rationals
from .._inputs.coordinates import Coordinates
from .._inputs.definitions import stored_as
from .._inputs.implicit import ImplicitPolytope
from .._numbers import brief
from .._polytopes.systems import System
from .flow import flow_rows


@stored_as("transportation_polytope")
def transportation_polytope(rows: Iterable[Any], columns: Iterable[Any]) -> ImplicitPolytope:
    r"""
    Return the polytope of the nonnegative tables with given row sums and column sums.

    The coordinates are the entries, row by row. If the sums do not agree, the polytope is empty.

    EXAMPLES::

        sage: from sage_topehrhart import ehrhart_value, transportation_polytope
        sage: P = transportation_polytope([2, 2], [1, 1, 2]); P
        The transportation polytope with the row sums [2, 2] and the column sums [1, 1, 2]
        sage: ehrhart_value(P)
        4
    """
    sums = [rationals(rows, "rows"), rationals(columns, "columns")]
    shown = [brief(list(map(QQ, side))) for side in sums]
    text = f"The transportation polytope with the row sums {shown[0]} and the column sums {shown[1]}"
    totals = [brief(QQ(sum(side))) for side in sums]
    reason = "one of the sums is negative"
    if sum(sums[0]) != sum(sums[1]):
        reason = "the row sums add up to {}, and the column sums to {}".format(*totals)
    system, cells = (
        tables(sums[0], sums[1], None),
        Coordinates(list(product(range(len(sums[0])), range(len(sums[1]))))),
    )
    return ImplicitPolytope(
        system, text, "transportation_polytope", sums, coordinates=cells, why_empty=reason
    )


def tables(rows: Sequence[mpq], columns: Sequence[mpq], vertex_count: float | None) -> System:
    """Return the nonnegative tables with these sums, as the flows from the rows to the columns."""
    edges = [(i, len(rows) + j) for i in range(len(rows)) for j in range(len(columns))]
    # The table of the products of the sums, over their total, then has no entry 0.
    positive = all(x > 0 for x in (*rows, *columns)) and sum(rows) == sum(columns)
    flows = partial(flow_rows, edges, [*rows, *[-x for x in columns]])
    return System(len(edges), flows, strictly_feasible=positive, vertex_count=vertex_count)
