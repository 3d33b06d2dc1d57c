"""Normaliz lists the points of one dilate. That suits few points with large numbers."""
