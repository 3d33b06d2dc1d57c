"""The local coefficients of Berline and Vergne, for faces and for cones."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from gmpy2 import mpq
from sage.geometry.cone import Cone
from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.face import PolyhedronFace
from sage.rings.rational_field import QQ

from .._cones.berline_vergne import LocalTerms, simplicial_pieces
from .._cones.dilation import Dilation
from .._cones.triangulations import Triangulator
from .._inputs import as_polytope
from .._inputs.any_polytope import is_in_sublattice
from .._linear.bases import independent_rows, kernel, solve_rational
from .._linear.sublattices import determinant
from .._numbers import Vector, brief, clear_denominators, dot, exact_rational, primitive
from .._polytopes.hull_lattice import HullLattice, hull_lattice
from .._rings import from_coefficients
from .._steps.arithmetic import ONE, Steps, add, scale
from .._steps.terms import on_all_dilations


def berline_vergne_alpha(face: Any) -> Any:
    r"""
    Return the number `\alpha` of a face in the local formula of Berline and Vergne.

    It depends only on the transverse cone of the face. For a lattice polytope, the coefficient of `n^k` in
    the Ehrhart polynomial is

    .. MATH::

        \sum_{\dim F = k} \alpha(F) \operatorname{vol}(F),

    where each face is measured in its own lattice. So positive `\alpha` prove a coefficient positive for
    all polytopes with the same normal fan. The scalar product is the standard one of the ambient space, and
    the lattice is that of the polytope's affine hull.

    INPUT:

    - ``face`` -- a nonempty face of a ``Polyhedron`` or of a lattice polytope; or a Sage ``Cone``, which is
      then the transverse cone itself, in the lattice of its span. A cone with a line has `\alpha = 0`.

    OUTPUT: a rational; for a face of a polytope with a fractional vertex, a :class:`StepPolynomial` in `n`

    EXAMPLES:

    The vertices of a triangle share the constant term 1::

        sage: from sage_topehrhart import berline_vergne_alpha
        sage: T = Polyhedron([(0, 0), (1, 0), (0, 1)])
        sage: sorted(berline_vergne_alpha(F) for F in T.faces(0))
        [1/4, 3/8, 3/8]
        sage: berline_vergne_alpha(Cone([(1, 0), (1, 1)]))
        3/8

    The ends of a rational segment::

        sage: sorted(str(berline_vergne_alpha(F)) for F in Polyhedron([[0], [1/3]]).faces(0))
        ['1/2', '1/2 - {n/3}']
    """
    is_lattice = True
    if isinstance(face, Polyhedron_base):
        face = face.faces(face.dim())[0]
    if isinstance(face, PolyhedronFace):
        P = face.polyhedron()
        if not P.is_compact() or P.base_ring() not in (QQ, QQ.ring_of_integers()):
            as_polytope(P)  # which says what is wrong with it, if anything is
        _check_not_empty(face)
        rows = [_exact(row) for row in face.ambient_Hrepresentation() if row.is_inequality()]
        ambient_dim, equations = int(P.ambient_dim()), list(map(_exact, P.equation_generator()))
        is_lattice = bool(P.is_lattice_polytope())
    elif hasattr(face, "is_strictly_convex") and hasattr(face, "rays"):
        if is_in_sublattice(face):
            face = Cone(list(map(tuple, face.rays())), lattice=face.lattice().ambient_module())
        if not face.is_strictly_convex():
            return QQ(0)
        ambient_dim, rows = int(face.lattice_dim()), [(0, *map(int, u)) for u in face.facet_normals()]
        equations = [
            (0, *a) for a in kernel([(0,) * ambient_dim, *[tuple(map(int, ray)) for ray in face.rays()]])
        ]
    elif hasattr(face, "ambient") and hasattr(face, "facet_constants"):
        _check_not_empty(face)
        whole, points = as_polytope(face.ambient()), [(1, *map(int, vertex)) for vertex in face.vertices()]
        ambient_dim, equations = whole.ambient_dim, list(whole.equations)
        rows = [row for row in whole.facets if not any(dot(row, point) for point in points)]
    else:
        raise TypeError(
            f"face must be a face of a Polyhedron or of a LatticePolytope, or a Cone, but is {brief(face)}"
        )
    lattice, inverse = _lattice(ambient_dim, tuple(equations))
    steps = _alpha(lattice, inverse, rows, is_lattice)
    if is_lattice:
        return QQ(steps.get((), 0))
    terms = on_all_dilations({(0, monomial): c for monomial, c in steps.items()}, lattice.step)
    return from_coefficients(
        {0: {monomial: c for (_, monomial), c in terms.items()}}, 0, real=False, variable="n"
    )[0]


def _check_not_empty(face: Any) -> None:
    if face.dim() < 0:
        raise ValueError("face must not be empty: the empty face has no transverse cone")


def _exact(row: Any) -> Vector:
    size = next((abs(x) for x in row if x), 1)
    return clear_denominators([exact_rational(x / size, "a coefficient of the face") for x in row])[0]


@lru_cache(maxsize=8)  # the faces of one polytope are asked for one after another
def _lattice(ambient_dim: int, equations: tuple[Vector, ...]) -> tuple[HullLattice, list[list[mpq]] | None]:
    """
    Return the lattice of the hull, and the scalar product of linear forms on it, if not the standard one.
    """
    lattice = hull_lattice(ambient_dim, equations, (), False)
    if not lattice.basis:
        return lattice, None
    gram = [[dot(a, b) for b in lattice.basis] for a in lattice.basis]
    return lattice, solve_rational(gram, [[int(i == j) for j in range(len(gram))] for i in range(len(gram))])


def _alpha(
    lattice: HullLattice, inverse: list[list[mpq]] | None, rows: Sequence[Vector], is_lattice: bool
) -> Steps:
    """Add ``mu(0)`` over a triangulation of the normal cone of the face on which these rows vanish."""
    offsets = {}
    for b, *a in rows:
        constant, linear = lattice.restrict(a)
        normal, content = primitive(linear)
        if content:
            offsets[normal] = mpq(0) if is_lattice else -mpq((lattice.step or 1) * b + constant) / content
    if not offsets:
        return {(): ONE}
    normals = list(offsets)
    columns = independent_rows(list(zip(*normals, strict=True)))
    paired = normals if inverse is None else [tuple([dot(row, u) for row in inverse]) for u in normals]
    local = LocalTerms(normals, paired, *clear_denominators(list(offsets.values())), Dilation(), len(columns))
    pieces = simplicial_pieces([tuple([u[k] for k in columns]) for u in normals], Triangulator())
    return add(
        *[scale(local(K).get((0,) * len(K), {}), mpq(1, determinant(local.lattice(K)))) for K in pieces]
    )
