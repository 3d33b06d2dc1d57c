"""A polytope as bounds on distinct primitive forms, and the integer bounds of its dilates."""

from collections.abc import Sequence
from operator import neg
from typing import NamedTuple

from gmpy2 import mpq

from ..._jobs.method import Inapplicable
from ..._numbers import primitive
from ..._polytopes import Polytope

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

    def box_rows(self) -> list[Row]:
        """
        Return bounds on the coordinates that follow from the rows.

        They hold for the interior as they are.
        """
        return [Row(((i, 1),), (low, False), (-high, False)) for i, (low, high) in enumerate(self._box)]


class IntegerBounds:
    """The bounds on some forms at the lattice points of a dilate."""

    def __init__(self, rows: Sequence[Row], open_inside: bool) -> None:
        """With ``open_inside``, the inequalities are strict on the interior."""
        self._sides = [
            None if bound is None else (int(bound[0].numerator), int(bound[0].denominator), bound[1], opens)
            for row in rows
            for opens in [open_inside and not row.is_equation]
            for bound in row[1:]
        ]

    def at(self, t: mpq) -> list[tuple[int, int]]:
        """Return them for ``t P``; for t < 0, for the interior of ``-t P``."""
        u, v, interior = abs(int(t.numerator)), int(t.denominator), t < 0
        least = []
        for side in self._sides:
            x = -_UNBOUNDED
            if side is not None:
                # The least integer > t a / b if the bound is strict, and >= t a / b otherwise
                a, b, is_strict, opens = side
                x = (u * a - (not is_strict and not (interior and opens))) // (v * b) + 1
            least.append(x if -_UNBOUNDED < x < _UNBOUNDED else _UNBOUNDED if x > 0 else -_UNBOUNDED)
        return list(zip(least[::2], map(neg, least[1::2]), strict=True))
