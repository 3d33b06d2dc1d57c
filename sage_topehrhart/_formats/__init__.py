"""
Files of polytopes, and weights given as text. Nothing read is evaluated.

``reader`` opens a file as a stream, ``detection`` chooses among the modules named for the formats, and each
of those gives points or a ``Shape``.
"""

from .reader import read_polytope, read_polytopes

__all__ = ["read_polytope", "read_polytopes"]
