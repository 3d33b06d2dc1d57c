"""Build a Sage polyhedron from rows of numbers, on the backend that suits their size."""

from collections.abc import Sequence
from itertools import chain
from math import comb
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.parent import Polyhedra
from sage.rings.rational_field import QQ

from .._geometry.normaliz import interruptible_normaliz
from .._numbers import clear_denominators
from .source import Row

# PPL is the faster while the other description is about this short at most.
_FEW = 500
# PyNormaliz crashes on an integer that Python refuses to print, one of more than 4300 digits.
_PRINTABLE_BITS = 14000


def _backend(count: int, dim: int) -> str:
    """Choose by the upper bound theorem: ``count`` facets or vertices in dimension ``dim``."""
    if dim < 1 or count <= dim + 1:
        return "ppl"
    return "ppl" if 2 * comb(count - (dim + 1) // 2, dim // 2) <= _FEW else "normaliz"


def _determinant_bits(rows: Sequence[Sequence[Any]]) -> int:
    """Bound the size of the numbers in both descriptions, by Hadamard's inequality."""
    cleared = [clear_denominators(row) for row in rows]
    sizes = [(sum(map(abs, row)) + denominator).bit_length() for row, denominator in cleared]
    return sum(sorted(sizes)[-len(rows[0]) - 1 :])


def _build(backend: str, **rows: Sequence[Sequence[Any]]) -> Any:
    if backend == "normaliz" and _determinant_bits(list(chain(*rows.values()))) > _PRINTABLE_BITS:
        backend = "ppl"
    data = {key: [[QQ(x) for x in row] for row in value] for key, value in rows.items() if value}
    with interruptible_normaliz():
        return Polyhedron(**data, base_ring=QQ, backend=backend)


def from_constraints(dim: int, inequalities: Sequence[Row], equations: Sequence[Row]) -> Any:
    """Return the polyhedron where ``b + <a, x>`` is nonnegative, or zero, for the rows ``(b, *a)``."""
    space = Polyhedra(QQ, dim, backend="ppl")
    # Sage's backends disagree on rows with no variable, so those are settled here.
    if any(row[0] < 0 and not any(row[1:]) for row in inequalities) or any(
        row[0] and not any(row[1:]) for row in equations
    ):
        return space.empty()
    ieqs = [clear_denominators(row)[0] for row in inequalities if any(row[1:])]
    eqns = [clear_denominators(row)[0] for row in equations if any(row[1:])]
    if not ieqs and not eqns:
        return space.universe()
    return _build(_backend(len(ieqs), dim - len(eqns)), ieqs=ieqs, eqns=eqns)


def from_generators(
    dim: int, points: Sequence[Row], rays: Sequence[Row] = (), lines: Sequence[Row] = ()
) -> Any:
    """Return the convex hull of the points, plus the cone on the rays and lines."""
    if not points:
        return Polyhedra(QQ, dim, backend="ppl").empty()
    rays, lines = [row for row in rays if any(row)], [row for row in lines if any(row)]
    return _build(_backend(len(points) + len(rays), dim), vertices=points, rays=rays, lines=lines)
