"""
What Normaliz asks of a cone before it cuts a polytope from it, found by linear programs and with no hull.

A cone is a ``Shape`` whose only point, if any, is the origin, and whose rows have no constant terms.
"""

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from .._linear.bases import independent_rows, kernel
from .._linear.programs import LinearProgram
from .._numbers import Vector, clear_denominators, dot, primitive, sparse_row
from .._polytopes.hull_lattice import hull_lattice
from .shapes import Shape
from .source import Row


def directions(rows: Sequence[Sequence[mpq | int]]) -> list[Vector]:
    """Return the distinct primitive vectors on the rays through the rows, other than zero."""
    return list(dict.fromkeys(primitive(clear_denominators(row)[0])[0] for row in rows if any(row)))


def is_uncut(cone: Shape) -> bool:
    """Tell whether there are generators, and they satisfy all the rows."""
    rays = directions([*cone.rays, *cone.lines, *[[-x for x in line] for line in cone.lines]])
    inequalities, equations = directions(cone.closure.inequalities), directions(cone.equations)
    return cone.points is not None and not any(
        any(dot(row[1:], ray) < 0 for row in inequalities) or any(dot(row[1:], ray) for row in equations)
        for ray in rays
    )


def spanning_vectors(cone: Shape) -> list[Vector]:
    """Return vectors of the closed cone that span it. They come from its part in the cube [-1, 1]^d."""
    if is_uncut(cone):
        return directions([*cone.rays, *cone.lines])
    units = [sparse_row(cone.dim, 0, {i: 1})[1:] for i in range(cone.dim)]
    rays = directions(cone.rays)
    generators = units if cone.points is None else rays + directions(cone.lines)
    if not generators:
        return []

    def on_coefficients(row: Vector) -> Vector:
        return (row[0], *[dot(row[1:], vector) for vector in generators])

    cube = [(1, *[sign * x for x in unit]) for unit in units for sign in (1, -1)]
    inequalities = [*map(on_coefficients, directions(cone.closure.inequalities) + cube)]
    inequalities += [sparse_row(len(generators), 0, {k: 1}) for k in range(len(rays))]
    program = LinearProgram(
        len(generators), inequalities, [*map(on_coefficients, directions(cone.equations))]
    )

    def farthest(form: Vector) -> Vector:
        coefficients = program.maximum(on_coefficients((0, *form))[1:])[0]
        return tuple([dot(coefficients, column) for column in zip(*generators, strict=True)])

    return _span(cone.dim, farthest)


def _span(dim: int, farthest: Callable[[Vector], Vector]) -> list[Vector]:
    """
    Span a bounded set by some of its vectors, given the one on which each linear form is largest.

    The search ends when every form that vanishes on the vectors found has the maximum and the minimum 0.
    """
    found: list[Vector] = []
    while True:
        forms = [tuple([s * a for a in form]) for form in kernel([(0,) * dim, *found]) for s in (1, -1)]
        if not (new := [x for form in forms if dot(form, x := farthest(form))]):
            return found
        found = directions(found + new)


def extreme_generators(rays: list[Vector]) -> list[Vector]:
    """Leave out, one by one, the rays that are nonnegative combinations of the others."""
    kept = list(rays)
    for ray in rays:
        others = [other for other in kept if other != ray]
        signs = [sparse_row(len(others), 0, {k: 1}) for k in range(len(others))]
        equations = [(-x, *[other[i] for other in others]) for i, x in enumerate(ray)]
        if others and LinearProgram(len(others), signs, equations).is_feasible():
            kept = others
    return kept


def spanning_rays(dim: int, inequalities: list[Vector], equations: list[Vector]) -> list[Vector]:
    """Return vertices, as directions, that span a bounded section of a cone. It must have a point."""
    program = LinearProgram(dim, inequalities, equations)

    def farthest(form: Vector) -> Vector:
        """From a point of the optimal face, go on to smaller faces until its tight rows fix it."""
        x, q = program.maximum(form)
        while True:
            tight = equations + [row for row in inequalities if not dot(row, (q, *x))]
            if not (free := kernel([row[1:] for row in tight])):
                return x
            x, q = LinearProgram(dim, inequalities, tight).maximum(free[0])

    return _span(dim, farthest)


def first_lattice_points(rays: Sequence[Vector], congruences: Sequence[Row]) -> list[Vector]:
    multiples = [clear_denominators([dot(row[:-1], ray) / row[-1] for row in congruences])[1] for ray in rays]
    return [tuple([multiple * x for x in ray]) for multiple, ray in zip(multiples, rays, strict=True)]


def least_degree(graded: Sequence[Vector], congruences: Sequence[Row]) -> mpq | None:
    """
    Return the gcd of the degrees of the lattice points in the span of some vectors ``(degree, *x)``.

    It is None if no linear form has these degrees.
    """
    if not graded:
        return None
    equations = kernel([graded[i] for i in independent_rows(graded)])
    moduli = [tuple(map(int, row)) for row in congruences]
    return hull_lattice(len(graded[0]) - 1, equations, moduli, True).step
