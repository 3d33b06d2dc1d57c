"""Cones -> coefficients, on plain integers. docs/method.md goes from formula to module."""
