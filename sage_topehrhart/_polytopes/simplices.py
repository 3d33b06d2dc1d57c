"""Families of polytopes for which Sage has no constructor."""

from collections.abc import Iterable
from random import Random
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._linear.bases import kernel
from .._numbers import brief, exact_integer, is_row
from .backends import simplex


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


def random_simplex(dim: Any, bound: Any = 99, *, seed: Any, max_denominator: Any = 1) -> Any:
    r"""
    Return a full-dimensional simplex with random vertices.

    The defaults give the lattice simplices on which Baldoni, Berline, De Loera, Köppe and Vergne
    timed their method. Neither Sage's nor Python's random state is used or changed.

    INPUT:

    - ``dim`` -- the dimension, a nonnegative integer
    - ``bound`` -- coordinates are drawn uniformly from the integers ``-bound``, ..., ``bound``
    - ``seed`` -- a nonnegative integer; equal arguments give equal simplices
    - ``max_denominator`` -- each vertex is then divided by an integer drawn from 1 up to this

    EXAMPLES::

        sage: from sage_topehrhart import random_simplex
        sage: P = random_simplex(11, seed=1); P
        A 11-dimensional polyhedron in ZZ^11 defined as the convex hull of 12 vertices
        sage: P == random_simplex(11, seed=1), P == random_simplex(11, seed=2)
        (True, False)
        sage: random_simplex(3, 5, seed=1, max_denominator=4)
        A 3-dimensional polyhedron in QQ^3 defined as the convex hull of 4 vertices
    """
    dim, bound = exact_integer(dim, "dim", 0), exact_integer(bound, "bound", 1)
    max_denominator = exact_integer(max_denominator, "max_denominator", 1)
    random = Random(exact_integer(seed, "seed", 0))
    while True:
        points = [[random.randint(-bound, bound) for _ in range(dim)] for _ in range(dim + 1)]
        rows = [(random.randint(1, max_denominator), *point) for point in points]
        if not kernel(rows):
            return simplex(rows, ZZ if max_denominator == 1 else QQ)
