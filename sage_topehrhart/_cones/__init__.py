"""
The series Phi of a cone, which several routes share. docs/method.md goes from formula to module.

``tangent_cones`` cuts the cones of a polytope into simplicial ones, and ``decomposition`` splits those.
``transverse`` applies a linear functional to Phi, by ``dedekind``, ``todd`` or ``signed_sum``.
"""
