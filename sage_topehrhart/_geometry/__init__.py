"""Polyhedron -> lattice chart -> simplicial cones. The only caller of Normaliz."""
