"""Check whatever the user passed as a polytope, and take the description that it holds."""

from collections.abc import Sequence
from typing import Any

import ppl
from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.face import PolyhedronFace
from sage.geometry.polyhedron.representation import Hrepresentation, Line, Ray
from sage.geometry.relative_interior import RelativeInterior
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._linear.bases import kernel
from .._messages import warn
from .._numbers import (
    Point,
    Vector,
    brief,
    clear_denominators,
    exact_rational,
    is_ordered,
    is_row,
    is_symbolic,
    primitive,
)
from .._polytopes.backends import listed
from .._polytopes.points import ConvexHull
from .._polytopes.polytope import ListedPolytope, Polytope
from .from_programs import feasible_region
from .implicit import ImplicitPolytope, polytope_of
from .parametric import ParametricPolytope

_INTEGERS = {int, Integer}


def unwrapped(P: Any) -> tuple[Any, bool]:
    """Return ``P`` as a closed polytope that :func:`as_polytope` takes, and whether its interior is meant."""
    if isinstance(P, RelativeInterior):
        return P.closure(), True
    return feasible_region(P) if hasattr(P, "get_backend") and hasattr(P, "new_variable") else P, False


def as_polytope(P: Any) -> Polytope:
    """Return ``P`` as a :class:`Polytope`. No hull is computed."""
    if type(P) in (list, tuple):
        return ConvexHull(_read_points(P))
    if isinstance(P, Polytope):
        return P
    if isinstance(P, ImplicitPolytope):
        return polytope_of(P)
    if isinstance(P, Polyhedron_base):
        return _from_polyhedron(P)
    if isinstance(P, PolyhedronFace):
        return _from_face(P)
    if isinstance(P, ppl.C_Polyhedron):
        return _from_ppl(P)
    if hasattr(P, "facet_normals") and hasattr(P, "facet_constants"):
        return _from_lattice_polytope(P)
    closed, is_interior = unwrapped(P)
    if is_interior:
        raise TypeError("P must be closed here, but is a relative interior: pass P.closure()")
    if closed is not P:
        return as_polytope(closed)
    _refuse_combinatorial_object(P)
    return ConvexHull(_read_points(_listed_points(P)))


def _refuse_combinatorial_object(P: Any) -> None:
    if isinstance(P, ParametricPolytope):
        raise TypeError(
            "P is a family with parameters, not one polytope: call it for a member, as in P(3, 5), "
            "or pass it to parametric_ehrhart"
        )
    if hasattr(P, "cover_relations"):
        kind, constructors = "poset", "order_polytope(P) or chain_polytope(P)"
    elif hasattr(P, "groundset"):
        kind, constructors = "matroid", "matroid_polytope(P)"
    elif not hasattr(P, "is_directed"):
        return
    elif not P.is_directed():
        kind, constructors = "graph", "matroid_polytope(Matroid(P))"
    elif P.is_directed_acyclic():
        kind, constructors = "directed graph", "flow_polytope(P, netflow) or order_polytope(P)"
    else:
        kind, constructors = "directed graph with a cycle", "matroid_polytope(Matroid(P.to_undirected()))"
    raise TypeError(f"P is a {kind}, not a polytope: pass {constructors}")


def _listed_points(P: Any) -> Any:
    if hasattr(P, "nrows"):
        if 0 < P.nrows() < P.ncols():
            warn(
                f"the {P.nrows()} rows of P are taken for its points, in dimension {P.ncols()}; if the "
                "points are its columns, as in vertices_matrix(), pass P.transpose(), and else P.rows()"
            )
        P = P.rows()
    if not is_row(P) or hasattr(P, "rays"):
        raise TypeError(
            f"P must be a Polyhedron, a LatticePolytope, an ImplicitPolytope, or a list or matrix of points, "
            f"but is {brief(P)}"
        )
    return P


def _read_points(P: Any) -> list[Point]:
    points: list[Point] = []
    space = None
    for i, point in enumerate(P):
        if type(point) in (list, tuple):
            pass
        elif is_combination(point):
            if point.parent() is not (space := point.parent() if space is None else space):
                raise TypeError(
                    f"the points of P must have their coordinates in one basis, but point {i} lies in "
                    f"{brief(point.parent())}, and an earlier one in {brief(space)}"
                )
            point = point.to_vector()
        else:
            _check_point(point, i)
        entries = tuple(point)
        if set(map(type, entries)) <= _INTEGERS:
            points.append((tuple(map(int, entries)), 1))
        else:
            points.append(
                clear_denominators([exact_rational(x, f"a coordinate of point {i} of P") for x in entries])
            )
        if len(entries) != len(points[0][0]):
            raise ValueError(
                f"the points of P must have equal lengths, but point 0 has length {len(points[0][0])} "
                f"and point {i} has length {len(entries)}"
            )
    return points


def is_combination(point: Any) -> bool:
    """Tell whether a point is a combination of the named basis of its space, as roots and weights are."""
    return isinstance(point, IndexedFreeModuleElement) and hasattr(point, "to_vector")


def _check_point(point: Any, i: int) -> None:
    if isinstance(point, (Ray, Line)):
        raise _unbounded(point)
    if isinstance(point, Hrepresentation):
        raise TypeError(f"P must hold points, but holds {brief(point)}; pass the Polyhedron itself")
    if not is_ordered(point):
        advice = "; for the bases of a matroid, use matroid_polytope" if isinstance(point, frozenset) else ""
        raise TypeError(f"point {i} of P must be a list of coordinates, but is {brief(point)}{advice}")


def _unbounded(direction: Any) -> ValueError:
    kind = "line" if direction.is_line() else "ray"
    return ValueError(f"P must be bounded, but has the {kind} {brief(direction.vector())}")


def _from_face(face: Any) -> Polytope:
    _check_exact(face.polyhedron().base_ring())
    if not face.is_compact():
        raise _unbounded((face.lines() or face.rays())[0])
    if face.dim() < 0:
        return ListedPolytope(int(face.polyhedron().ambient_dim()), [], [], [])
    return ConvexHull(_read_points([vertex.vector() for vertex in face.vertices()]))


def _from_ppl(P: Any) -> Polytope:
    """Take a polyhedron of the Parma Polyhedra Library, such as a ``LatticePolytope_PPL``."""
    size, points = int(P.space_dimension()), []
    for generator in P.minimized_generators():
        entries = (*map(int, generator.coefficients()), *[0] * size)[:size]
        if not generator.is_point():
            raise ValueError(f"P must be bounded, but has the ray {brief(entries)}")
        q, *x = primitive((int(generator.divisor()), *entries))[0]
        points.append((tuple(x), q))
    return ConvexHull(points) if points else ListedPolytope(size, [], [], [])


def _check_exact(ring: Any) -> None:
    if not ring.is_exact() and not is_symbolic(ring.one()):
        raise TypeError(
            f"P is a polyhedron over {ring}, and nothing is rounded: build it from exact rationals, "
            "as in Polyhedron([(0, 0), (1, QQ(1)/3)], base_ring=QQ)"
        )


def _from_polyhedron(P: Any) -> Polytope:
    _check_exact(ring := P.base_ring())
    if not P.is_compact():
        raise _unbounded((P.lines() or P.rays())[0])
    if ring is ZZ or ring is QQ or P.is_empty():
        return listed(P)
    points = [
        clear_denominators([exact_rational(x, "a vertex coordinate of P") for x in vertex.vector()])
        for vertex in P.vertex_generator()
    ]
    try:
        facets = [_rational_multiple(row.vector()) for row in P.inequality_generator()]
        equations = [_rational_multiple(row.vector()) for row in P.equation_generator()]
    except ValueError:  # in a flat polytope, irrational multiples of equations can be mixed in
        return ConvexHull(points)
    return ListedPolytope(int(P.ambient_dim()), points, facets, equations)


def _rational_multiple(row: Sequence[Any]) -> Vector:
    size = next(abs(x) for x in row if x)
    return clear_denominators([exact_rational(x / size, "a coefficient") for x in row])[0]


def is_in_sublattice(P: Any) -> bool:
    """Tell whether the lattice of a Sage cone or lattice polytope is only that of a subspace of Z^d."""
    lattice = P.lattice()
    if not hasattr(lattice, "index_in_saturation") or lattice.is_ambient():
        return False
    if lattice.index_in_saturation() != 1:
        raise ValueError(
            f"the lattice must have all the integer points of its span, but is {brief(lattice)}; "
            "pass the coordinates in a basis of it, or use the congruences of inequality_polytope"
        )
    return True


def _from_lattice_polytope(P: Any) -> Polytope:
    points = [tuple(map(int, vertex)) for vertex in P.vertices()]
    if is_in_sublattice(P):
        return ConvexHull([(point, 1) for point in points])
    ambient_dim = int(P.lattice_dim())
    facets, equations = [], []
    if len(points) > 1:
        pairs = zip(P.facet_constants(), P.facet_normals(), strict=True)
        facets = [(int(b), *map(int, a)) for b, a in pairs]
    if points and P.dim() < ambient_dim:
        equations = kernel([(1, *point) for point in points])
    return ListedPolytope(ambient_dim, [(point, 1) for point in points], facets, equations)
