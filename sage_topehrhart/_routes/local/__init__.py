"""
The local formula of Berline and Vergne: a sum over the faces of low codimension, with no vertex cone.

``face_lattice`` finds those faces and ``integrals`` measures them. ``_cones/berline_vergne`` has their local
terms.
"""
