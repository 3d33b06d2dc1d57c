"""
Count the lattice points of some dilates, and interpolate. No vertex is needed, if the period is known
otherwise.

``by_fibres`` takes any system of inequalities, ``by_ideals`` a poset, and ``by_cuts`` a submodular function.
"""
