"""The random simplices on which the paper's method is timed."""

from random import Random
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._linear.bases import kernel
from .._numbers import exact_integer
from .._polytopes.backends import simplex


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
