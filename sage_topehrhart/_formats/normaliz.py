"""The polytope that the items of a Normaliz input file define."""

from typing import Any

from gmpy2 import mpq
from sage.rings.rational_field import QQ

from .._numbers import brief, clear_denominators, dot, from_sage, primitive
from .._polytopes import as_polytope
from .._polytopes.backends import from_constraints, from_generators
from .normaliz_syntax import Items, parse
from .source import Row, unit_row

_INHOMOGENEOUS = ("vertices", "inhom_inequalities", "inhom_equations")
_GENERATORS = ("polytope", "cone", "subspace", "vertices")
_INEQUALITIES = ("inequalities", "inhom_inequalities", "signs")
_EXCLUDED = {
    "polytope": ("cone", "subspace", "grading", "dehomogenization", *_INHOMOGENEOUS),
    "dehomogenization": _INHOMOGENEOUS,
}
# With one of these, Normaliz takes the grading as it is written.
_UNDIVIDED = {
    "NoGradingDenom",
    "EhrhartSeries",
    "EhrhartQuasiPolynomial",
    "Volume",
    "EuclideanVolume",
    "LatticePoints",
    "NumberLatticePoints",
}


def read_normaliz(name: str, text: str) -> Any:
    """Return the polyhedron of inhomogeneous input, or the part of degree 1 of a cone."""
    items = parse(name, text)
    rows, source = items.rows, items.source
    if not rows or items.dim is None:
        raise source.error("the file defines no polytope")
    for kind, others in _EXCLUDED.items():
        for other in others:
            if kind in rows and other in rows:
                line = max(items.lines[kind], items.lines[other])
                raise source.error(f"Normaliz does not allow {kind} together with {other}", line)
    dim = items.dim
    inequalities, equations = _constraints(items, dim)
    generators = [kind for kind in _GENERATORS if kind in rows]
    if generators and not any(rows[kind] for kind in generators) and (inequalities or equations):
        raise source.error(f"{generators[0]} has no rows; leave it out", items.lines[generators[0]])

    if "polytope" in rows:  # the last coordinate is 1, and is dropped
        hull = from_generators(dim - 1, rows["polytope"])
        return _cut(hull, *[[[row[-1], *row[1:-1]] for row in part] for part in (inequalities, equations)])
    if any(kind in rows for kind in _INHOMOGENEOUS):
        if "vertices" in rows and not rows["vertices"] and len(generators) > 1:
            raise source.error("vertices has no rows; leave it out", items.lines["vertices"])
        return _polyhedron(items, dim, inequalities, equations)
    if "dehomogenization" in rows:
        return _slice(items, dim, rows["dehomogenization"][0], inequalities, equations)
    if "grading" in rows:
        return _graded(items, dim, inequalities, equations)
    if generators and (inequalities or equations):  # Normaliz may grade before or after it intersects
        raise source.error(
            "a cone with both generators and constraints needs a grading", items.lines[generators[0]]
        )
    return _implicitly_graded(items, _polyhedron(items, dim, inequalities, equations))


def _constraints(items: Items, dim: int) -> tuple[list[Row], list[Row]]:
    """Return all inequalities and all equations, with the constant term first."""
    rows = items.rows
    signs = {(i, int(sign)) for row in rows.get("signs", ()) for i, sign in enumerate(row) if sign}
    if not any(kind in rows for kind in _GENERATORS + _INEQUALITIES):  # Normaliz's default cone
        signs = {(i, 1) for i in range(dim)}
    inequalities, equations = [
        [[mpq(0), *row] for row in rows.get(kind, ())]
        + [[row[-1], *row[:-1]] for row in rows.get("inhom_" + kind, ())]
        for kind in ("inequalities", "equations")
    ]
    inequalities += [unit_row(i + 1, dim + 1, sign) for i, sign in sorted(signs)]
    return inequalities, equations


def _cut(P: Any, inequalities: list[Row], equations: list[Row]) -> Any:
    """Intersect ``P`` with more constraints."""
    if P.is_empty() or not (inequalities or equations):
        return P
    return from_constraints(
        P.ambient_dim(),
        inequalities + [list(map(from_sage, row)) for row in P.inequalities_list()],
        equations + [list(map(from_sage, row)) for row in P.equations_list()],
    )


def _polyhedron(items: Items, dim: int, inequalities: list[Row], equations: list[Row]) -> Any:
    """Return what the generators generate, if there are any, within the constraints."""
    rows = items.rows
    if not any(kind in rows for kind in _GENERATORS):
        return from_constraints(dim, inequalities, equations)
    points = [[x / row[-1] for x in row[:-1]] for row in rows.get("vertices", [unit_row(dim, dim + 1)])]
    hull = from_generators(dim, points, rows.get("cone", ()), rows.get("subspace", ()))
    return _cut(hull, inequalities, equations)


def _slice(items: Items, dim: int, form: Row, inequalities: list[Row], equations: list[Row]) -> Any:
    """Return the part of the cone where the linear form is 1."""
    rays = [ray for ray in items.rows.get("cone", ()) if any(ray)]
    degrees = [dot(form, ray) for ray in rays]
    if rays and min(degrees) > 0 and "subspace" not in items.rows:
        points = [[x / degree for x in ray] for ray, degree in zip(rays, degrees, strict=True)]
        return _cut(from_generators(dim, points), inequalities, equations)
    return _polyhedron(items, dim, inequalities, [*equations, [mpq(-1), *form]])


def _lattice_distance(P: Any) -> mpq | None:
    """Return the least t > 0 for which the hull of ``t*P`` meets the lattice; None if it has the origin."""
    return as_polytope(P).lattice(real=True).step


def _graded(items: Items, dim: int, inequalities: list[Row], equations: list[Row]) -> Any:
    source, line = items.source, items.lines["grading"]
    (grading,) = items.rows["grading"]
    P = _slice(items, dim, grading, inequalities, equations)
    # A bounded slice of positive dimension proves the grading positive. For the rest, look at the cone.
    if P.dim() < 1 or not P.is_compact():
        cone = _polyhedron(items, dim, inequalities, equations)
        form = [QQ(x) for x in grading]
        for vector in cone.lines_list() + [ray for ray in cone.rays_list() if dot(form, ray) <= 0]:
            raise source.error(f"the grading is not positive on the cone, along {brief(tuple(vector))}", line)
    denominator = _lattice_distance(P)
    if denominator in (None, 1) or items.goals & _UNDIVIDED:
        return P
    shown = brief(QQ(denominator))
    source.warn(
        f"all degrees are multiples of {shown}, so the polytope is the part of degree {shown}, as in "
        "Normaliz; add NoGradingDenom to the file for the part of degree 1",
        line,
    )
    return _slice(items, dim, [x / denominator for x in grading], inequalities, equations)


def _implicitly_graded(items: Items, cone: Any) -> Any:
    """Return the hull of the primitive extreme rays, if some integral linear form is 1 on them all."""
    rays = [primitive(clear_denominators(list(map(from_sage, ray)))[0])[0] for ray in cone.rays_list()]
    P = from_generators(cone.ambient_dim(), [list(map(mpq, ray)) for ray in rays])
    if cone.lines() or _lattice_distance(P) != 1:
        raise items.source.error(
            "the file defines a cone, and no grading that cuts a polytope from it; add a grading",
            min(items.lines.values()),
        )
    return P
