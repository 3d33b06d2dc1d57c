"""Take the vertices, inequalities and equations out of whatever the user passed as a polytope."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.representation import Hrepresentation, Line, Ray
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._numbers import Vector, brief, clear_denominators, exact_rational, from_sage, is_row, is_symbolic
from .normaliz import interruptible_normaliz

# Beyond this many points in excess of a simplex, Normaliz finds a hull faster than PPL.
_MANY_POINTS = 60


class Description(NamedTuple):
    """A bounded polyhedron in ambient coordinates, in plain integers."""

    ambient_dim: int
    vertices: list[tuple[Vector, int]]  # (numerators, denominator)
    inequalities: list[Vector]  # (b, *a) for b + <a, x> >= 0
    equations: list[Vector]  # the linear parts only


def describe(P: Any) -> Description:
    """Return the description that ``P`` holds. Only bare points have their hull computed."""
    if isinstance(P, Polyhedron_base):
        return _from_polyhedron(P)
    if hasattr(P, "facet_normals") and hasattr(P, "facet_constants"):
        return _from_lattice_polytope(P)
    return _from_polyhedron(_hull(_points(P)))


def _points(P: Any) -> list[list[mpq]]:
    if hasattr(P, "nrows"):
        P = P.rows()
    if not is_row(P) or hasattr(P, "rays"):
        raise TypeError(
            f"P must be a Polyhedron, a LatticePolytope, or a list or matrix of points, but is {brief(P)}"
        )
    points: list[list[mpq]] = []
    for i, point in enumerate(P):
        if isinstance(point, (Ray, Line)):
            raise _unbounded(point)
        if isinstance(point, Hrepresentation):
            raise TypeError(f"P must hold points, but holds {brief(point)}; pass the Polyhedron itself")
        if isinstance(point, set) or not is_row(point):
            raise TypeError(f"point {i} of P must be a list of coordinates, but is {brief(point)}")
        points.append([exact_rational(x, f"a coordinate of point {i} of P") for x in point])
        if len(points[i]) != len(points[0]):
            raise ValueError(
                f"the points of P must have equal lengths, but point 0 has length {len(points[0])} "
                f"and point {i} has length {len(points[i])}"
            )
    return points


def _unbounded(direction: Any) -> ValueError:
    kind = "line" if direction.is_line() else "ray"
    return ValueError(f"P must be bounded, but has the {kind} {brief(direction.vector())}")


def _hull(points: Sequence[Sequence[mpq]]) -> Any:
    many = bool(points) and len(points) > len(points[0]) + _MANY_POINTS
    vertices = [[QQ(x) for x in point] for point in points]
    if many:
        with interruptible_normaliz():
            return Polyhedron(vertices=vertices, base_ring=QQ, backend="normaliz")
    return Polyhedron(vertices=vertices, base_ring=QQ, backend="ppl")


def _from_polyhedron(P: Any) -> Description:
    ring = P.base_ring()
    if not ring.is_exact() and not is_symbolic(ring.one()):
        raise TypeError(
            f"P is a polyhedron over {ring}, and nothing is rounded: build it from exact rationals, "
            "as in Polyhedron([(0, 0), (1, QQ(1)/3)], base_ring=QQ)"
        )
    if not P.is_compact():
        raise _unbounded((P.lines() or P.rays())[0])
    if P.is_empty():
        return Description(int(P.ambient_dim()), [], [], [])
    rows = [P.vertex_generator(), P.inequality_generator(), P.equation_generator()]
    if ring is ZZ:
        points, inequalities, equations = ([(tuple(map(int, x.vector())), 1) for x in kind] for kind in rows)
    elif ring is QQ:
        points, inequalities, equations = (
            [clear_denominators(list(map(from_sage, x.vector()))) for x in kind] for kind in rows
        )
    else:
        exact = [[exact_rational(x, "a vertex coordinate of P") for x in v.vector()] for v in rows[0]]
        points = list(map(clear_denominators, exact))
        try:
            inequalities, equations = ([_rational_multiple(x.vector()) for x in kind] for kind in rows[1:])
        except ValueError:  # in a flat polytope, irrational multiples of equations can be mixed in
            return _from_polyhedron(_hull(exact))
    size = int(P.ambient_dim())
    return Description(size, points, [x for x, _ in inequalities], [x[1:] for x, _ in equations])


def _rational_multiple(row: Sequence[Any]) -> tuple[Vector, int]:
    size = next(abs(x) for x in row if x)
    return clear_denominators([exact_rational(x / size, "a coefficient") for x in row])


def _from_lattice_polytope(P: Any) -> Description:
    points = [tuple(map(int, vertex)) for vertex in P.vertices()]
    ambient_dim = int(P.lattice_dim())
    inequalities, equations = [], []
    if len(points) > 1:
        pairs = zip(P.facet_constants(), P.facet_normals(), strict=True)
        inequalities = [(int(b), *map(int, a)) for b, a in pairs]
    if points and P.dim() < ambient_dim:
        edges = matrix(ZZ, [[x - y for x, y in zip(point, points[0], strict=True)] for point in points])
        equations = [tuple(map(int, row)) for row in edges.right_kernel_matrix()]
    return Description(ambient_dim, [(point, 1) for point in points], inequalities, equations)
