"""Read the user's rays, vectors and index sets."""

from typing import Any

from gmpy2 import mpq
from sage.geometry.polyhedron.constructor import Polyhedron

from .._linear.matrices import integer_matrix
from .._normaliz.calls import support_hyperplanes
from .._numbers import (
    Vector,
    brief,
    clear_denominators,
    exact_integer,
    exact_rational,
    is_ordered,
    is_row,
    primitive,
)


def _entries(value: Any, what: str, expected: str) -> list[Any]:
    if is_row(value):
        return list(value)
    raise TypeError(f"{what} must be {expected}, but is {brief(value)}")


def read_vector(value: Any, what: str, length: int | None = None) -> tuple[mpq, ...]:
    """Return a vector of exact rationals; ``what`` names it in errors."""
    if is_row(value) and not is_ordered(value):
        raise TypeError(f"{what} must be a list or vector of rationals, but is the set {brief(value)}")
    entries = _entries(value, what, "a list or vector of rationals")
    if length not in (None, len(entries)):
        raise ValueError(f"{what} must have {length} coordinates, but has {len(entries)}")
    return tuple(exact_rational(x, f"a coordinate of {what}") for x in entries)


def read_generators(rays: Any) -> list[Vector]:
    """Return primitive vectors, in the given order."""
    if hasattr(rays, "n_vertices"):
        raise TypeError(
            "rays must be a list of vectors or a Cone, but is a polyhedron; pass its rays and its vertex"
        )
    if hasattr(rays, "rays"):
        rays = rays.rays()
    elif hasattr(rays, "nrows"):
        rays = rays.rows()
    vectors: list[Vector] = []
    for i, ray in enumerate(_entries(rays, "rays", "a list of vectors or a Cone")):
        entries = read_vector(ray, f"ray {i}", len(vectors[0]) if vectors else None)
        vectors.append(primitive(clear_denominators(entries)[0])[0])
    if not vectors:
        raise ValueError("rays must hold at least one vector, but is empty")
    return vectors


def read_rays(rays: Any) -> list[Vector]:
    """Return the primitive generators of a full-dimensional simplicial cone, in the given order."""
    vectors = read_generators(rays)
    need = "the cone must be simplicial and full-dimensional"
    if len(vectors) != len(vectors[0]):
        raise ValueError(f"{need}, but has {len(vectors)} rays in dimension {len(vectors[0])}")
    if not integer_matrix(vectors).determinant():
        raise ValueError(f"{need}, but its rays {brief(vectors)} are linearly dependent")
    return vectors


def read_normals(rays: list[Vector]) -> list[Vector]:
    """Return the inner normals of a cone, which must be full-dimensional and pointed."""
    d = len(rays[0])
    if (rank := integer_matrix(rays).rank()) < d:
        raise ValueError(f"the cone must be full-dimensional, but has dimension {rank} in dimension {d}")
    normals = support_hyperplanes(rays)
    if not normals or integer_matrix(normals).rank() < d:
        raise ValueError("the cone contains a line, so its generating function converges nowhere")
    return sorted(normals)


def read_tangent_cones(P: Any) -> list[tuple[tuple[mpq, ...], list[Vector]]]:
    """Return the vertices of a full-dimensional polyhedron without lines, each with its inner normals."""
    P = P if hasattr(P, "vertex_generator") else Polyhedron(list(map(list, P.vertices())))
    if P.dim() < max(P.ambient_dim(), 1) or P.lines():
        raise ValueError(f"the polyhedron must be full-dimensional and contain no line, but is {brief(P)}")
    return [
        (
            read_vector(vertex.vector(), "a vertex"),
            sorted(read_generators([row.A() for row in vertex.incident()])),
        )
        for vertex in P.vertex_generator()
    ]


def read_index_set(I: Any, d: int, what: str = "I") -> Vector:
    """Return a subset of ``range(d)``, sorted."""
    indices = [exact_integer(i, f"an index in {what}") for i in _entries(I, what, "a set of indices")]
    if not all(0 <= i < d for i in indices) or len(set(indices)) != len(indices):
        raise ValueError(f"{what} must hold distinct indices from 0 to {d - 1}, but is {brief(I)}")
    return tuple(sorted(indices))
