"""What a file says of its polyhedron, before any hull is computed."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from .._inputs import ImplicitPolytope, as_polytope, inequality_polytope
from .._inputs.from_points import convex_hull, cut_hull
from .._numbers import from_sage
from .._polytopes.backends import from_constraints, from_generators
from .source import Row, unit_row


class Shape(NamedTuple):
    """
    What the points, rays and lines generate, within the constraints. With ``points`` None, all of space.

    The rows are as for ``inequality_polytope``.
    """

    dim: int
    points: Sequence[Row] | None = None
    rays: Sequence[Row] = ()
    lines: Sequence[Row] = ()
    inequalities: Sequence[Row] = ()
    equations: Sequence[Row] = ()
    strict: Sequence[Row] = ()
    congruences: Sequence[Row] = ()

    @property
    def is_polyhedron(self) -> bool:
        """Whether it is closed, and has the usual lattice."""
        return not (self.strict or self.congruences)

    @property
    def is_hull(self) -> bool:
        """Whether it is the hull of some points, and no more."""
        return bool(self.points) and not any(self[2:])

    @property
    def closure(self) -> "Shape":
        return self._replace(inequalities=[*self.inequalities, *self.strict], strict=())

    def by_rows(self) -> "Shape":
        """Replace the generators by constraints, which takes a hull."""
        if self.points is None:
            return self
        P = from_generators(self.dim, self.points, self.rays, self.lines)
        facets = [unit_row(0, self.dim + 1, -1)] if P.is_empty() else _rows(P.inequalities_list())
        equations = [] if P.is_empty() else _rows(P.equations_list())
        rows = [*self.inequalities, *facets], [*self.equations, *equations]
        return Shape(self.dim, None, (), (), *rows, self.strict, self.congruences)

    def polyhedron(self) -> Any:
        """Return the closure as a Sage polyhedron."""
        shape = self.closure
        if shape.points is not None and not (shape.inequalities or shape.equations):
            return from_generators(shape.dim, shape.points, shape.rays, shape.lines)
        shape = shape.by_rows()
        return from_constraints(shape.dim, shape.inequalities, shape.equations)

    def implicit(self) -> ImplicitPolytope:
        """Compute no hull. Raise a ValueError if it is unbounded."""
        if self.points:
            return convex_hull(self.points) if self.is_hull else cut_hull(self.points, *self[2:])
        shape = self.by_rows()  # there are no generators, or no points
        rows = shape.inequalities or [[mpq(1)] + [mpq(0)] * self.dim]
        return inequality_polytope(rows, shape.equations, strict=shape.strict, congruences=shape.congruences)


def proper_dim(shape: Shape) -> int:
    """Return the dimension, or -1 if the set is empty or unbounded, as misread rows mostly make it."""
    try:
        return as_polytope(shape.implicit()).dim
    except ValueError:
        return -1


def _rows(rows: Sequence[Sequence[Any]]) -> list[Row]:
    return [list(map(from_sage, row)) for row in rows]
