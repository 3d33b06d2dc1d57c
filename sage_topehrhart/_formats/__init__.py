"""Polytope files of LattE, cdd and Normaliz, and weights given as text. Nothing read is evaluated."""

from .lists import read_polytopes
from .reader import read_polytope

__all__ = ["read_polytope", "read_polytopes"]
