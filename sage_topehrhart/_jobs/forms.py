"""The weight as powers of linear forms on the chart."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import perm
from operator import add, mul, sub
from typing import NamedTuple

from gmpy2 import mpq, mpz

from .._linear.bases import combinations_of_columns
from .._numbers import Point, Vector, clear_denominators, dot
from .._polytopes.hull_lattice import HullLattice
from .._weights import Weight, as_powers, differences
from .chart_job import ChartJob


class Form(NamedTuple):
    """A linear form in the chart, and the coefficients of its powers in the weight."""

    constant: int
    linear: Vector
    powers: dict[int, mpq]

    def at(self, vertex: Point) -> mpq:
        return self.constant + mpq(dot(self.linear, vertex[0]), vertex[1])

    def factors(self, job: ChartJob) -> Iterator[tuple[int, int, int, mpq]]:
        """Yield M, the degree j in Phi, the power m of n, and the coefficient times ``M! / m!``."""
        for M, coefficient in self.powers.items():
            for j in job.degrees(M):
                m = job.chart.dim + M - j
                yield M, j, m, coefficient * factorial_ratio(M, m)


def factorial_ratio(M: int, m: int) -> mpq:
    return mpq(perm(M, M - m)) if m <= M else mpq(1, perm(m, m - M))


def by_powers(lattice: HullLattice, weight: Weight) -> list[Form]:
    """Return few and small forms, which are often orthogonal to edges."""
    return _collect((*lattice.restrict(form), M, c) for (form, M), c in as_powers(weight).items())


def by_differences(
    lattice: HullLattice, weight: Weight, start: Vector, keep_powers: bool = True
) -> list[Form]:
    """Return forms close to a generic one; with ``keep_powers``, the user's own powers stay as they are."""

    def terms() -> Iterator[tuple[int, Vector, int, mpq]]:
        for form, M, c in differences(weight, keep_powers):
            constant, linear = lattice.restrict(form)
            yield constant, tuple(map(add, linear, start)), M, c
        for (form, M), c in weight.powers.items() if keep_powers else ():
            yield *lattice.restrict(form), M, c

    return _collect(terms())


def _collect(terms: Iterable[tuple[int, Vector, int, mpq]]) -> list[Form]:
    powers: dict[tuple[int, Vector], dict[int, mpq]] = defaultdict(lambda: defaultdict(mpq))
    for constant, linear, M, coefficient in terms:
        powers[constant, linear][M] += coefficient
    return [Form(constant, linear, dict(c)) for (constant, linear), c in powers.items()]


class PowersAlike:
    """
    All the forms with one exponent M, side by side in lists, so that the loop over them runs in compiled
    code.

    They stand for the sum of ``coefficients[k] * <form k, x>^M``, over ``denominator``. ``values[v][k]`` is
    the value of form k at the vertex v, times the period of the vertices.
    """

    def __init__(self, forms: Sequence[Form], M: int, vertices: Sequence[Point], period: int) -> None:
        forms = [form for form in forms if M in form.powers]
        self.M, self.linear_parts = M, [form.linear for form in forms]
        self.coefficients, self.denominator = clear_denominators([form.powers[M] for form in forms])
        points = [(period, *[period // q * c for c in x]) for x, q in vertices] if M else []
        rows = [(form.constant, *form.linear) for form in forms]
        self.values = combinations_of_columns(points, rows) if M else [(0,) * len(forms)] * len(vertices)

    @classmethod
    def of(cls, forms: Sequence[Form], vertices: Sequence[Point], period: int) -> list["PowersAlike"]:
        return [cls(forms, M, vertices, period) for M in sorted({M for form in forms for M in form.powers})]

    def complete(self, vertices: Iterable[int], depth: int) -> list[list[int]]:
        """
        Return the complete symmetric polynomials of the values on some vertices, times the coefficients.

        The degrees run from ``M - depth`` to M, and a negative one gives 0.
        """
        h = [list(map(mpz, self.coefficients))] + [[0] * len(self.coefficients)] * self.M
        for v in vertices if self.M else ():
            for r in range(1, self.M + 1):
                h[r] = list(map(add, h[r], map(mul, self.values[v], h[r - 1])))
        return ([[0] * len(self.coefficients)] * depth + h)[-depth - 1 :]

    def without(self, h: Sequence[Sequence[int]], v: int) -> list[list[int]]:
        """
        Take a vertex out of those polynomials, which multiplies their series by ``1 - value * t``.

        The lowest degree is dropped.
        """
        return [list(map(sub, high, map(mul, self.values[v], low))) for low, high in pairwise(h)]
