"""
What users pass as P, as one type that computes each description only when a route asks for it.

``polytope`` defines that type, and ``inputs`` makes one. ``hull_lattice`` and ``chart`` pass to the
lattice of the affine hull, where the polytope is full-dimensional.
"""

from .inputs import as_polytope
from .polytope import Polytope
from .simplices import knapsack_polytope, random_simplex, reeve_tetrahedron

__all__ = ["Polytope", "as_polytope", "knapsack_polytope", "random_simplex", "reeve_tetrahedron"]
