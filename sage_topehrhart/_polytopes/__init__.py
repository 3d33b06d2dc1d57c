"""
The one type of polytope, which computes each description only when a route asks for it.

``polytope`` defines that type. ``points``, ``systems``, ``submodular`` and ``multiple`` are the descriptions
that it may start from. ``hull_lattice`` and ``chart`` pass to the lattice of the affine hull.
"""

from .polytope import Polytope

__all__ = ["Polytope"]
