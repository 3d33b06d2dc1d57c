"""Exact linear programs, by the Parma Polyhedra Library. A row ``(b, *a)`` stands for ``b + <a, x>``."""

from collections.abc import Sequence

import ppl

from .._numbers import Point, Vector


class LinearProgram:
    """The points where some rows are nonnegative and others zero. Each optimum starts from the last one."""

    def __init__(self, dim: int, inequalities: Sequence[Vector], equations: Sequence[Vector]) -> None:
        self._dim = dim
        self._problem = ppl.MIP_Problem(dim)
        for row in inequalities:
            self._problem.add_constraint(ppl.Linear_Expression(row[1:], row[0]) >= 0)
        for row in equations:
            self._problem.add_constraint(ppl.Linear_Expression(row[1:], row[0]) == 0)

    def is_feasible(self) -> bool:
        return bool(self._problem.is_satisfiable())

    def maximum(self, form: Sequence[int]) -> Point:
        """Return a point where a linear form is largest. There must be one."""
        self._problem.set_objective_function(ppl.Linear_Expression(form, 0))
        point = self._problem.optimizing_point()
        numerators = tuple(map(int, point.coefficients()))
        return numerators + (0,) * (self._dim - len(numerators)), int(point.divisor())
