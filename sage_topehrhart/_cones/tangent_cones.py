"""Cut the tangent cone of each vertex into simplicial cones."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from math import comb
from typing import NamedTuple

from .._linear.bases import dual_basis, first_basis
from .._numbers import Vector, dot, primitive
from .._polytopes.chart import Chart
from .triangulations import Triangulator


class Triangulation(NamedTuple):
    """A triangulation of a tangent cone (the generators are rays) or its dual (they are normals)."""

    generators: list[Vector]
    simplices: Collection[Sequence[int]]
    dual: bool


class SignedCone(NamedTuple):
    """The closed cone ``<normal, x> >= 0`` on primitive normals, counted with a sign."""

    sign: int
    normals: list[Vector]


class TangentCones:
    """The tangent cones of a polytope, triangulated one vertex at a time."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._triangulate = Triangulator()

    def triangulation(self, vertex: int) -> Triangulation:
        """Triangulate the tangent cone or its dual, whichever has fewer generators."""
        generators, dual = self._generators(vertex)
        if len(generators) == self._chart.dim:
            return Triangulation(generators, [range(len(generators))], dual)
        return Triangulation(*self._triangulate(generators), dual)

    def some_cone(self, vertex: int) -> list[Vector]:
        """Return the normals of a simplicial cone such as a triangulation has."""
        generators, dual = self._generators(vertex)
        return closed_cone(Triangulation(generators, [], dual), first_basis(generators)[0]).normals

    def _generators(self, vertex: int) -> tuple[list[Vector], bool]:
        """Return the rays or the normals, whichever are fewer, and whether they are the normals."""
        chart, dim = self._chart, self._chart.dim
        normals = [chart.normals[i] for i in chart.facets_at[vertex]]
        excess = len(normals) - dim
        # Finding the edges takes a pass over all vertices, which pays only against a large triangulation.
        if excess and comb(dim // 2 + excess, excess) > len(chart.vertices):
            rays = self._edges(vertex, len(normals))
            if len(rays) < len(normals):
                return rays, False
        return normals, True

    def counted_cones(self, vertex: int) -> tuple[int, Iterator[SignedCone]]:
        """Return how many :meth:`simplicial_cones` there are, and those."""
        triangulation = self.triangulation(vertex)
        return len(triangulation.simplices), (closed_cone(triangulation, s) for s in triangulation.simplices)

    def simplicial_cones(self, vertex: int) -> Iterator[SignedCone]:
        """Yield closed cones whose signed sum is the tangent cone, modulo cones with lines."""
        return self.counted_cones(vertex)[1]

    @cached_property
    def _masks(self) -> list[int]:
        return [sum([1 << i for i in facets]) for facets in self._chart.facets_at]

    def _edges(self, vertex: int, enough: int) -> list[Vector]:
        """Return the primitive edge directions at a vertex, stopping once there are enough."""
        mask, least = self._masks[vertex], self._chart.dim - 1
        shared = [(count, i) for i, m in enumerate(self._masks) if (count := (m & mask).bit_count()) >= least]
        point, q = self._chart.vertices[vertex]
        edges: list[int] = []
        rays = []
        # The neighbours are the other vertices whose sets of shared facets are maximal.
        for _, i in sorted(shared, reverse=True)[1:]:
            facets = self._masks[i] & mask
            if all(facets & edge != facets for edge in edges):
                edges.append(facets)
                other, r = self._chart.vertices[i]
                rays.append(primitive([q * y - r * x for x, y in zip(point, other, strict=True)])[0])
                if len(rays) == enough:
                    break
        return rays


def closed_cone(triangulation: Triangulation, simplex: Sequence[int]) -> SignedCone:
    """
    Return the cone that one simplex of a triangulation contributes.

    A primal simplex is half-open: a facet is open if an interior direction, perturbed
    lexicographically, points out of it. Modulo lines, ``{y > 0}`` is minus the closed ``{-y >= 0}``.
    """
    generators = [triangulation.generators[i] for i in simplex]
    if triangulation.dual:
        return SignedCone(1, generators)
    inside = [sum(column) for column in zip(*triangulation.generators, strict=True)]
    sign, normals = 1, []
    for column in dual_basis(generators)[0]:
        normal = primitive(column)[0]
        if next(x for x in (dot(normal, inside), *normal) if x) < 0:
            sign, normal = -sign, tuple([-x for x in normal])
        normals.append(normal)
    return SignedCone(sign, normals)
