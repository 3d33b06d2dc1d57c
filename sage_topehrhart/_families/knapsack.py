"""The simplex whose lattice points are the ways to write n as a sum of given parts."""

from collections.abc import Iterable
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

from .._numbers import brief, exact_integer, is_row


def knapsack_polytope(parts: Iterable[Any]) -> Any:
    r"""
    Return the simplex `\{x \ge 0 : a_1 x_1 + \dots + a_N x_N = 1\}` for the parts `a_i`.

    Its Ehrhart quasi-polynomial is Sylvester's denumerant: the number of ways to write `n` as a
    sum of the parts. Its dimension is `N - 1`.

    INPUT:

    - ``parts`` -- positive integers, at least one; equal parts count as different kinds

    EXAMPLES:

    There are 292 ways to change a dollar::

        sage: from sage_topehrhart import ehrhart_quasipolynomial, knapsack_polytope
        sage: P = knapsack_polytope([1, 5, 10, 25, 50]); P
        A 4-dimensional polyhedron in QQ^5 defined as the convex hull of 5 vertices
        sage: ehrhart_quasipolynomial(P)(100)
        292
    """
    if not is_row(parts):
        raise TypeError(f"parts must be a list of positive integers, but is {brief(parts)}")
    sizes = [exact_integer(part, "each of the parts", 1) for part in parts]
    if not sizes:
        raise ValueError("parts must hold at least one positive integer, but is empty")
    vertices = [[QQ((int(i == j), size)) for j in range(len(sizes))] for i, size in enumerate(sizes)]
    return Polyhedron(vertices=vertices, base_ring=QQ, backend="ppl")
