"""The sum over vertices: whole tangent cones stream through the kernel."""
