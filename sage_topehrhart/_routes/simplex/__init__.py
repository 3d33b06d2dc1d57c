"""The sum over the faces of a simplex, which needs no loop over its vertices."""
