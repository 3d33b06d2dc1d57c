"""The polytope that the items of a Normaliz input file define."""

from contextlib import suppress

from gmpy2 import mpq
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._inputs import as_polytope
from .._linear.bases import kernel
from .._numbers import Vector, brief, dot
from .._polytopes.backends import most_facets
from .normaliz_gradings import (
    directions,
    extreme_generators,
    first_lattice_points,
    is_uncut,
    least_degree,
    spanning_rays,
    spanning_vectors,
)
from .normaliz_syntax import Items, parse
from .shapes import Shape
from .source import Row, unit_row

_INHOMOGENEOUS = ("vertices", "inhom_inequalities", "inhom_equations", "inhom_excluded_faces", "inhom_strict")
_GENERATORS = ("polytope", "cone", "subspace", "vertices")
_STRICT = ("strict_inequalities", "strict_signs", "inhom_strict")
_INEQUALITIES = (
    "inequalities",
    "inhom_inequalities",
    "signs",
    "excluded_faces",
    "inhom_excluded_faces",
    *_STRICT,
)
_EXCLUDED = {
    "polytope": ("cone", "subspace", "grading", "dehomogenization", *_INHOMOGENEOUS, *_STRICT),
    "dehomogenization": (*_INHOMOGENEOUS, *_STRICT),
    "lattice": ("saturation",),
}
# With one of these, Normaliz takes the grading as it is written.
_UNDIVIDED = {
    "NoGradingDenom",
    "EhrhartSeries",
    "EhrhartQuasiPolynomial",
    "Volume",
    "EuclideanVolume",
    "Integral",
    "EuclideanIntegral",
    "LatticePoints",
    "NumberLatticePoints",
    "SingleLatticePoint",
    "LatticePointTriangulation",
}
# A cone of constraints with no grading is checked ray by ray if the upper bound theorem allows it so many.
_FEW_RAYS = 2000


def read_normaliz(name: str, text: str, implicit: bool) -> Shape:
    """
    Return the polyhedron of inhomogeneous input, or the part of degree 1 of a cone.

    With ``implicit``, no list is made that could be long.
    """
    items = parse(name, text)
    rows, source = items.rows, items.source
    if not rows or items.dim is None:
        raise source.error("the file defines no polytope")
    for kind, others in _EXCLUDED.items():
        for other in others:
            if kind in rows and other in rows:
                line = max(items.lines[kind], items.lines[other])
                other = "< or >" if other == "inhom_strict" else other
                raise source.error(f"Normaliz does not allow {kind} together with {other}", line)
    dim = items.dim
    shape = _constraints(items, dim)
    generators = [kind for kind in _GENERATORS if kind in rows]
    is_cut = bool(shape.inequalities or shape.equations or shape.strict)
    if generators and not any(rows[kind] for kind in generators) and is_cut:
        raise source.error(f"{generators[0]} has no rows; leave it out", items.lines[generators[0]])
    if "polytope" in rows:
        return _without_last_coordinate(shape, rows["polytope"])
    if generators:
        points = [[x / row[-1] for x in row[:-1]] for row in rows.get("vertices", [unit_row(dim, dim + 1)])]
        shape = shape._replace(points=points, rays=rows.get("cone", ()), lines=rows.get("subspace", ()))
    strict_kinds = [kind for kind in _STRICT if kind in rows]
    if any(kind in rows for kind in _INHOMOGENEOUS):
        if "vertices" in rows and not rows["vertices"] and len(generators) > 1:
            raise source.error("vertices has no rows; leave it out", items.lines["vertices"])
        if strict_kinds:
            source.warn(
                "a strict inequality stays strict in every dilate; Normaliz would tighten it by 1 and dilate "
                "that, which gives the same points only for n = 1",
                items.lines[strict_kinds[0]],
            )
        return shape
    if "dehomogenization" in rows:
        return _slice(shape, rows["dehomogenization"][0])
    if "grading" in rows:
        return _graded(items, shape, divides=not (strict_kinds or items.goals & _UNDIVIDED))
    if "cone_and_lattice" in items.lines:  # the equations of its own lattice cut nothing off
        is_cut = any(rows.get(kind) for kind in ("inequalities", "signs", "equations"))
    if strict_kinds or (generators and is_cut):
        # Normaliz may grade before or after it intersects.
        kind = strict_kinds[0] if strict_kinds else "a cone with both generators and constraints"
        raise source.error(f"{kind} needs a grading", items.lines[(strict_kinds or generators)[0]])
    return _implicitly_graded(items, shape, implicit)


def _constraints(items: Items, dim: int) -> Shape:
    """Return all the constraints, with the constant term first."""
    rows = items.rows

    def linear(*kinds: str) -> list[Row]:
        return [
            [row[-1], *row[:-1]] if kind.startswith("inhom_") else [mpq(0), *row]
            for kind in kinds
            for row in rows.get(kind, ())
        ]

    def signs(kind: str) -> list[Row]:
        places = {(i, int(sign)) for row in rows.get(kind, ()) for i, sign in enumerate(row) if sign}
        return [unit_row(i + 1, dim + 1, sign) for i, sign in sorted(places)]

    inequalities = linear("inequalities", "inhom_inequalities") + signs("signs")
    if not any(kind in rows for kind in _GENERATORS + _INEQUALITIES) and "no_pos_orth_def" not in items.goals:
        inequalities = [unit_row(i + 1, dim + 1) for i in range(dim)]  # Normaliz's default cone
    strict = linear("excluded_faces", "inhom_excluded_faces", "strict_inequalities", "inhom_strict")
    equations, congruences = _lattice(rows.get("lattice", rows.get("saturation")), dim)
    if "saturation" in rows:  # only its span matters
        congruences = []
    congruences += [row for row in rows.get("congruences", ()) if row[-1] > 1]
    equations += linear("equations", "inhom_equations")
    return Shape(dim, None, (), (), inequalities, equations, strict + signs("strict_signs"), congruences)


def _lattice(generators: list[Row] | None, dim: int) -> tuple[list[Row], list[Row]]:
    """With the Smith form ``D = U A V``, the rows of A generate the x for which D divides ``x V``."""
    if generators is None:
        return [], []
    D, _, V = matrix(ZZ, len(generators), dim, [int(x) for row in generators for x in row]).smith_form()
    divisors = [int(D[i, i]) if i < len(generators) else 0 for i in range(dim)]
    pairs = [(abs(m), [mpq(int(x)) for x in column]) for m, column in zip(divisors, V.columns(), strict=True)]
    return [[mpq(0), *a] for m, a in pairs if not m], [[*a, mpq(m)] for m, a in pairs if m > 1]


def _without_last_coordinate(shape: Shape, points: list[Row]) -> Shape:
    """Drop the last coordinate of ``polytope`` input, which equals n, unless a congruence involves it."""
    if any(row[-2] % row[-1] for row in shape.congruences):
        return shape._replace(points=[[*point, mpq(1)] for point in points])
    moved = [
        [[row[-1], *row[1:-1]] for row in rows]
        for rows in (shape.inequalities, shape.equations, shape.strict)
    ]
    congruences = [[*row[:-2], row[-1]] for row in shape.congruences]
    return Shape(shape.dim - 1, points, (), (), moved[0], moved[1], moved[2], congruences)


def _slice(cone: Shape, form: Row) -> Shape:
    """Return the part of the cone where the linear form is 1."""
    rays = [ray for ray in cone.rays if any(ray)]
    degrees = [dot(form, ray) for ray in rays]
    if rays and min(degrees) > 0 and not cone.lines:
        points = [[x / degree for x in ray] for ray, degree in zip(rays, degrees, strict=True)]
        return cone._replace(points=points, rays=())
    return cone._replace(equations=[*cone.equations, [mpq(-1), *form]])


def _graded(items: Items, cone: Shape, divides: bool) -> Shape:
    source, line = items.source, items.lines["grading"]
    (grading,) = items.rows["grading"]
    shape, section = _slice(cone, grading), None
    if cone.points is None:
        with suppress(ValueError):  # it is unbounded
            section = as_polytope(shape.closure.implicit())
    if section is not None and section.dim > 0:  # which proves the grading positive
        denominator = section.lattice(real=True).step if divides else None
    else:
        if cone.points is None or cone.lines or any(dot(grading, ray) <= 0 for ray in directions(cone.rays)):
            below = cone._replace(inequalities=[*cone.inequalities, [mpq(0), *[-x for x in grading]]])
            for vector in spanning_vectors(below):
                raise source.error(f"the grading is not positive on the cone, along {brief(vector)}", line)
        graded = [(int(dot(grading, x)), *x) for x in spanning_vectors(cone)] if divides else []
        denominator = least_degree(graded, cone.congruences)
    if denominator in (None, 1):
        return shape
    shown = brief(QQ(denominator))
    source.warn(
        f"all degrees are multiples of {shown}, so the polytope is the part of degree {shown}, as in "
        "Normaliz; add NoGradingDenom to the file for the part of degree 1",
        line,
    )
    return _slice(cone, [x / denominator for x in grading])


def _implicitly_graded(items: Items, cone: Shape, implicit: bool) -> Shape:
    """
    Return the hull of the first lattice points on the rays, if an integral linear form is 1 on them all.
    """
    line = min(items.lines.values())
    ungraded = items.source.error(
        "the file defines a cone, and no grading that cuts a polytope from it; add a grading", line
    )

    def at_degree_one(rays: list[Vector]) -> list[Vector] | None:
        points = first_lattice_points(rays, cone.congruences)
        return points if least_degree([(1, *x) for x in points], cone.congruences) == 1 else None

    def may_list(count: int, dim: int) -> bool:
        return not implicit or most_facets(count, dim) <= _FEW_RAYS

    is_complete = True
    if is_uncut(cone):
        rays = directions(cone.rays)
        points = (
            None if directions(cone.lines) else at_degree_one(rays) or at_degree_one(extreme_generators(rays))
        )
    else:
        if cone.points is not None and not may_list(len(cone.rays), cone.dim - 1):
            raise items.source.error("a cone with both generators and constraints needs a grading", line)
        # On a pointed cone, the sum of the inequalities vanishes at the origin alone.
        rows = cone.closure.by_rows()
        total = [sum(column) for column in zip(*rows.inequalities, [mpq(0)] * (cone.dim + 1), strict=True)]
        try:
            section = as_polytope(_slice(rows, total[1:]).implicit())
        except ValueError:
            raise ungraded from None
        if section.is_empty:
            raise ungraded
        inequalities, equations = map(list, section.constraints)
        is_complete = may_list(len(inequalities), section.dim)
        rays = (
            [x for x, _ in section.vertices]
            if is_complete
            else spanning_rays(cone.dim, inequalities, equations)
        )
        points = at_degree_one(directions(rays))
    if not points:
        raise ungraded
    shape = Shape(
        cone.dim, [list(map(mpq, x)) for x in points], strict=cone.strict, congruences=cone.congruences
    )
    if not is_complete:  # the rays that were found determine the grading, and others may contradict it
        form = next(row for row in kernel([(1, *x) for x in points]) if row[0])
        shape = _slice(cone, [mpq(-a, form[0]) for a in form[1:]])
        try:
            is_proved = as_polytope(shape.closure.implicit()).known_denominator == 1 and not cone.congruences
        except ValueError:
            raise ungraded from None
        if not is_proved:
            items.source.warn(
                f"the grading is taken to be {brief([QQ(mpq(-a, form[0])) for a in form[1:]])}, the only one "
                "that can give all extreme rays the degree 1; Normaliz refuses it unless it does, which only "
                "a hull could tell; add a grading to the file",
                line,
            )
    if cone.congruences and (goals := sorted(items.goals & _UNDIVIDED)):
        items.source.warn(
            f"the extreme rays get the degree 1, but with {goals[0]} Normaliz may take a multiple of this "
            "grading; add a grading to the file",
            line,
        )
    return shape
