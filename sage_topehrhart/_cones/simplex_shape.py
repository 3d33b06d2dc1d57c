"""The volume and the heights of a simplex, which give the indices of its cones without an inversion."""

from math import log, prod
from typing import NamedTuple

from gmpy2 import mpq

from .._linear.bases import determinant
from .._numbers import Point, dot, primitive
from .._polytopes.chart import Chart


class SimplexShape(NamedTuple):
    """The vertex opposite each facet, its height over the facet, and the normalized volume."""

    vertices: list[Point]
    heights: list[mpq]
    volume: mpq
    log_indices: dict[bool, float]  # of the cone at ``vertices[0]``, on its normals (True) and on its rays


def simplex_shape(chart: Chart) -> SimplexShape:
    d = chart.dim
    opposite = {d * (d + 1) // 2 - sum(facets): v for v, facets in enumerate(chart.facets_at)}
    vertices = [chart.vertices[opposite[i]] for i in range(d + 1)]
    facets = zip(chart.normals, chart.offsets, vertices, strict=True)
    heights = [mpq(dot(normal, x), q) - offset for normal, offset, (x, q) in facets]
    volume = mpq(determinant([(q, *x) for x, q in vertices]), prod([q for _, q in vertices]))
    (origin, r), primal = vertices[0], volume
    for x, q in vertices[1:]:
        primal /= mpq(primitive([r * a - q * b for a, b in zip(x, origin, strict=True)])[1], q * r)
    dual = prod(heights[1:]) / volume
    return SimplexShape(vertices, heights, volume, {True: log(int(dual)), False: log(int(primal))})
