"""A polytope as bounds on distinct primitive forms, and the integer bounds of its dilates."""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ..._numbers import primitive
from ..._polytopes import Polytope
from ..route import Inapplicable

_WORD = 2**59
_UNBOUNDED = 2**60

Bound = tuple[mpq, bool]  # a constant, and whether the inequality is strict


class Row(NamedTuple):
    """``lower <= form <= upper`` on the polytope. The form lists pairs (variable, coefficient)."""

    form: tuple[tuple[int, int], ...]
    lower: Bound | None
    upper: Bound | None  # with its constant negated, so that on both sides the greater bound is the tighter

    @property
    def is_equation(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower[0] == -self.upper[0]

    def negated(self) -> "Row":
        return Row(tuple([(i, -a) for i, a in self.form]), self.upper, self.lower)


class SparseSystem:
    """
    The rows of a polytope that is not empty, in its ambient coordinates.

    A coordinate that is constant on it is kept for the weight, but occurs in no row except its own.
    """

    def __init__(self, polytope: Polytope) -> None:
        self.size, self.dim, self.congruences = polytope.ambient_dim, polytope.dim, polytope.congruences
        self.is_closed = not polytope.strict
        self._box, (inequalities, equations) = polytope.box, polytope.constraints
        constants = {i: low for i, (low, high) in enumerate(self._box) if low == high}
        sides: dict[tuple[tuple[int, int], ...], list[Bound | None]] = {
            ((i, 1),): [(value, False), (-value, False)] for i, value in constants.items()
        }
        strict = set(polytope.strict)
        for row in (*inequalities, *equations, *[tuple([-x for x in row]) for row in equations]):
            terms = [(i, a) for i, a in enumerate(row[1:]) if a]
            if free := [(i, a) for i, a in terms if i not in constants]:
                b = mpq(row[0]) + sum([a * constants[i] for i, a in terms if i in constants])
                content = primitive([a for _, a in free])[1]
                side, unit = (0, content) if free[0][1] > 0 else (1, -content)
                known = sides.setdefault(tuple([(i, a // unit) for i, a in free]), [None, None])
                bound, old = (-b / content, row in strict), known[side]
                known[side] = bound if old is None else max(old, bound)
        self.rows = [Row(form, *bounds) for form, bounds in sides.items()]
        self.entries = sum(len(row.form) for row in self.rows)
        self._longest = max([1, *[sum(abs(a) for _, a in row.form) for row in self.rows]])
        self.radius = max(max(-low, high) for low, high in self._box)
        if any(row[-1] >= _WORD for row in self.congruences):
            raise Inapplicable("a modulus does not fit in a machine word")

    def check_words(self, t: mpq) -> None:
        """Make sure that no form leaves the machine words on the box of this dilate."""
        if self._longest * (self.radius * abs(t) + 1) >= _WORD:
            raise Inapplicable("the numbers in its inequalities do not fit in machine words")

    def box(self, t: mpq) -> list[tuple[int, int]]:
        """Return integer bounds on the coordinates in ``|t| P``."""
        self.check_words(t)
        u, v = abs(int(t.numerator)), int(t.denominator)
        return [
            (-(-u * low.numerator // (v * low.denominator)), u * high.numerator // (v * high.denominator))
            for low, high in self._box
        ]


def integer_bounds(rows: Sequence[Row], t: mpq) -> list[tuple[int, int]]:
    """
    Return the bounds on the forms at the lattice points of ``t P``; for t < 0, of the interior of ``-t P``.
    """
    u, v, interior = abs(t.numerator), t.denominator, t < 0

    def least(bound: Bound | None, is_open: bool) -> int:
        if bound is None:
            return -_UNBOUNDED
        value, remainder = divmod(u * bound[0].numerator, v * bound[0].denominator)
        return int(max(-_UNBOUNDED, min(_UNBOUNDED, value + (is_open or bound[1] or remainder > 0))))

    opened = [interior and not row.is_equation for row in rows]
    return [(least(row.lower, x), -least(row.upper, x)) for row, x in zip(rows, opened, strict=True)]
