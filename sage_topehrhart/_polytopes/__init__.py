"""
What users pass as P, as one type that computes each description only when a route asks for it.

``polytope`` defines that type, and ``inputs`` makes one; ``points``, ``systems``, ``posets`` and
``submodular`` are its kinds. ``hull_lattice`` and ``chart`` pass to the lattice of the affine hull. The other
modules hold the constructors, which check their arguments and return an ``ImplicitPolytope``.
"""

from .flows import birkhoff_polytope, flow_polytope, transportation_polytope
from .from_posets import chain_polytope, order_polytope
from .from_rows import inequality_polytope
from .from_submodular import generalized_permutohedron, hypersimplex, matroid_polytope
from .implicit import ImplicitPolytope
from .inputs import as_polytope
from .polytope import Polytope
from .simplices import knapsack_polytope, random_simplex, reeve_tetrahedron
from .tableaux import gelfand_tsetlin_polytope, hive_polytope

__all__ = [
    "ImplicitPolytope",
    "Polytope",
    "as_polytope",
    "birkhoff_polytope",
    "chain_polytope",
    "flow_polytope",
    "gelfand_tsetlin_polytope",
    "generalized_permutohedron",
    "hive_polytope",
    "hypersimplex",
    "inequality_polytope",
    "knapsack_polytope",
    "matroid_polytope",
    "order_polytope",
    "random_simplex",
    "reeve_tetrahedron",
    "transportation_polytope",
]

# Pickles name a class by its module. Only the top level is promised to stay.
ImplicitPolytope.__module__ = ImplicitPolytope._from_data.__module__ = "sage_topehrhart"
