"""The hull of the points in a file, as an ImplicitPolytope."""

from collections.abc import Sequence
from typing import Any

from .checks import counted
from .implicit import ImplicitPolytope
from .inputs import as_polytope


def convex_hull(points: Sequence[Sequence[Any]]) -> ImplicitPolytope:
    hull = as_polytope(points)
    text = f"The convex hull of {counted(len(points), 'point')} in QQ^{hull.ambient_dim}"
    return ImplicitPolytope(hull, text, "convex_hull", [sorted(map(tuple, points))])
