"""The hull of the points in a file, whole or cut by rows, as an ImplicitPolytope. No facet is computed."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from .._linear.programs import LinearProgram
from .._numbers import Vector, clear_denominators, from_sage, primitive, sparse_row
from .._polytopes.backends import from_generators
from .._polytopes.polytope import Constraints
from .._polytopes.systems import System, has_solution
from .any_polytope import as_polytope
from .checks import counted
from .definitions import stored_as
from .from_rows import NO_SOLUTION, checked_rows, counted_rows, inequality_polytope, unbounded
from .implicit import ImplicitPolytope

Rows = Sequence[Sequence[Any]]  # of integers or rationals


@stored_as("convex_hull")
def convex_hull(points: Rows) -> ImplicitPolytope:
    hull = as_polytope(points)
    text = f"The convex hull of {counted(len(points), 'point')} in QQ^{hull.ambient_dim}"
    return ImplicitPolytope(hull, text, "convex_hull", [sorted(map(tuple, points))])


def cut_hull(
    points: Rows, rays: Rows, lines: Rows, ieqs: Rows, eqns: Rows, strict: Rows, congruences: Rows
) -> ImplicitPolytope:
    """
    Return the part of what the points, rays and lines generate that satisfies the rows.

    Those are as for ``inequality_polytope``, and together with the facets of the hull they are the
    definition. There must be a point or a row, to tell the dimension.
    """
    if not points:
        size = len(next(iter([*ieqs, *eqns, *strict, *congruences]))) - 1
        return inequality_polytope([*ieqs, [-1] + [0] * size], eqns, strict=strict, congruences=congruences)
    size = len(points[0])
    closed, equations, open_rows, moduli = checked_rows(ieqs, eqns, strict, congruences, size)
    cut = Constraints(closed + open_rows, equations)
    if (ray := _ray(size, rays, lines, cut)) is not None:
        combinations = _combinations(size, points, rays, lines, cut)
        more = len(points) + len(rays) + len(lines)
        if has_solution(size + more, combinations, [(*row, *[0] * more) for row in open_rows]):
            raise unbounded(ray)
        return cut_hull([], [], [], [*ieqs, [1] + [0] * size], eqns, strict, congruences)
    rows = partial(_with_facets, points, rays, lines, closed, equations, open_rows)
    system = System(size, rows, open_rows, moduli)

    def arguments() -> list[Any]:
        inequalities, all_equations = system.given
        return [inequalities[: len(inequalities) - len(open_rows)], all_equations, open_rows, moduli]

    kinds = {"point": points, "ray": rays, "line": lines}
    text = f"The polytope in QQ^{size} given by " + ", ".join(
        [counted(len(vectors), kind) for kind, vectors in kinds.items() if vectors]
    )
    if cuts := counted_rows(closed, equations, open_rows, moduli):
        text += f", with {cuts}"
    return ImplicitPolytope(system, text, "inequality_polytope", arguments, why_empty=NO_SOLUTION)


def _with_facets(
    points: Rows, rays: Rows, lines: Rows, closed: list[Vector], equations: list[Vector], strict: list[Vector]
) -> Constraints:
    size = len(points[0])
    hull = from_generators(size, points, rays, lines)
    facets, flat = (
        [primitive(clear_denominators(list(map(from_sage, row)))[0])[0] for row in rows]
        for rows in (hull.inequalities_list(), hull.equations_list())
    )
    return Constraints([*(closed + facets or [sparse_row(size, 1, {})]), *strict], equations + flat)


def _combinations(size: int, points: Rows, rays: Rows, lines: Rows, cut: Constraints) -> Constraints:
    """Return rows in the coordinates of a point, followed by its coefficients on the generators."""
    generators = [*points, *rays, *lines]
    total = size + len(generators)
    inequalities, equations = ([(*row, *[0] * len(generators)) for row in rows] for rows in cut)
    inequalities += [sparse_row(total, 0, {size + k: 1}) for k in range(len(points) + len(rays))]
    for i in range(size):
        row = [*sparse_row(size, 0, {i: -1}), *[vector[i] for vector in generators]]
        equations.append(clear_denominators(row)[0])
    if points:
        equations.append(sparse_row(total, -1, dict.fromkeys(range(size, size + len(points)), 1)))
    return Constraints(inequalities, equations)


def _ray(size: int, rays: Rows, lines: Rows, cut: Constraints) -> Vector | None:
    """Return a combination of the rays and lines along which no row decreases, unless there is only 0."""
    if not rays and not lines:
        return None
    box = [sparse_row(size, 1, {i: sign}) for i in range(size) for sign in (1, -1)]
    inequalities, equations = ([(0, *row[1:]) for row in rows] for rows in cut)
    total = size + len(rays) + len(lines)
    cone = _combinations(size, [], rays, lines, Constraints(inequalities + box, equations))
    program = LinearProgram(total, *cone)
    for row in box:
        if any(direction := program.maximum([*row[1:], *[0] * (total - size)])[0][:size]):
            return primitive(direction)[0]
    return None
