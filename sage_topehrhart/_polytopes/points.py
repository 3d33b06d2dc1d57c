"""The convex hull of bare points."""

from collections.abc import Sequence
from functools import cached_property

from gmpy2 import mpq

from .._linear.bases import first_basis, kernel
from .._numbers import Point, Vector, primitive
from .backends import from_generators, hull_seconds, listed, usual_facets
from .polytope import ListedPolytope, Polytope


class ConvexHull(Polytope):
    """The hull of points, which need not all be vertices."""

    def __init__(self, points: Sequence[Point]) -> None:
        super().__init__(len(points[0][0]) if points else 0)
        self.points = list(dict.fromkeys(points))

    @property
    def is_empty(self) -> bool:
        return not self.points

    @cached_property
    def equations(self) -> Sequence[Vector]:
        return kernel([(q, *x) for x, q in self.points])

    def is_known_simplex(self) -> bool:
        return len(self.points) == self.dim + 1 or super().is_known_simplex()

    @property
    def vertices(self) -> Sequence[Point]:
        return self.points if len(self.points) == self.dim + 1 else self._hull.vertices

    @property
    def facets(self) -> Sequence[Vector]:
        return self._hull.facets

    @property
    def is_listed(self) -> bool:
        return "_hull" in vars(self)

    def expected_vertices(self) -> float:
        return len(self.vertices if self.is_listed else self.points)

    def expected_facets(self) -> float:
        return len(self.facets) if self.is_listed else usual_facets(len(self.points), self.dim)

    def some_points(self) -> Sequence[Point]:
        return self.points

    def listing_seconds(self) -> float:
        if self.is_listed or self.is_known_simplex():
            return 0.0
        return hull_seconds(len(self.points), self.expected_facets(), self.dim)

    @cached_property
    def _hull(self) -> ListedPolytope:
        if len(self.points) == self.dim + 1:
            return ListedPolytope(self.ambient_dim, self.points, self._simplex_facets(), self.equations)
        return listed(from_generators(self.ambient_dim, [[mpq(c, q) for c in x] for x, q in self.points]))

    def _simplex_facets(self) -> list[Vector]:
        """Return the barycentric coordinates, by one inversion. Row i vanishes on all points but the i-th."""
        columns = list(zip(*[(q, *x) for x, q in self.points], strict=True))
        members, duals, _ = first_basis(columns)
        rows = [[0] * len(columns) for _ in self.points]
        for place, dual in zip(members, duals, strict=True):
            for row, entry in zip(rows, dual, strict=True):
                row[place] = entry
        return [primitive(row)[0] for row in rows]

    def _incidences(self) -> list[Vector] | None:
        size = len(self.points)
        return [(*range(i), *range(i + 1, size)) for i in range(size)] if size == self.dim + 1 else None
