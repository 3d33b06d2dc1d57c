"""The polytope of the constraints of one of Sage's linear programs."""

from typing import Any

from sage.rings.rational_field import QQ

from .._numbers import exact_rational
from .from_rows import inequality_polytope
from .implicit import ImplicitPolytope


def feasible_region(program: Any) -> ImplicitPolytope:
    """
    Return the polytope of a ``MixedIntegerLinearProgram``, in the coordinates of its ``polyhedron()``.

    That method would list the vertices. As there, the objective and the types of the variables play no part.
    """
    if not program.base_ring().is_exact():
        raise TypeError(
            f"P is a linear program over {program.base_ring()}, and nothing is rounded: build it with "
            'MixedIntegerLinearProgram(solver="PPL"), which works over QQ'
        )
    backend, size = program.get_backend(), int(program.number_of_variables())
    constraints = list(program.constraints())
    for i in range(size):
        low, high = backend.col_bounds(i)
        constraints.append((low, ([i], [1]), high))
    inequalities, equations = [], []
    for low, (indices, coefficients), high in constraints:
        form = [QQ(0)] * size
        for i, c in zip(indices, coefficients, strict=True):
            form[i] += QQ(exact_rational(c, "a coefficient of the linear program"))
        if low is not None and low == high:
            equations.append([-low, *form])
            continue
        if low is not None:
            inequalities.append([-low, *form])
        if high is not None:
            inequalities.append([high, *[-c for c in form]])
    return inequality_polytope(inequalities or [[1] + [0] * size], equations)
