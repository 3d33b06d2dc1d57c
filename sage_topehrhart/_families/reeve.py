"""Reeve's tetrahedra, the smallest polytopes that are not Ehrhart positive."""

from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.integer_ring import ZZ

from .._numbers import exact_integer


def reeve_tetrahedron(r: Any) -> Any:
    r"""
    Return the convex hull of `(0,0,0)`, `(1,0,0)`, `(0,1,0)` and `(1,1,r)`.

    Its vertices are its only lattice points, and its Ehrhart polynomial is
    `\frac{r}{6} n^3 + n^2 + (2 - \frac{r}{6}) n + 1`.

    INPUT:

    - ``r`` -- a positive integer

    EXAMPLES::

        sage: from sage_topehrhart import ehrhart_quasipolynomial, reeve_tetrahedron
        sage: ehrhart_quasipolynomial(reeve_tetrahedron(13))
        13/6*n^3 + n^2 - 1/6*n + 1
    """
    vertices = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, exact_integer(r, "r", 1))]
    return Polyhedron(vertices=vertices, base_ring=ZZ, backend="ppl")
