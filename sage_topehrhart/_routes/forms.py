"""The weight as powers of linear forms on the chart."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import factorial, perm
from typing import NamedTuple

from gmpy2 import mpq

from .._numbers import Vector, dot
from .._weights import finite_difference
from .chart_job import ChartJob


class Form(NamedTuple):
    """A linear form in the chart, and the coefficients of its powers in the weight."""

    constant: int
    linear: Vector
    powers: dict[int, mpq]

    def at(self, vertex: tuple[Vector, int]) -> mpq:
        return self.constant + mpq(dot(self.linear, vertex[0]), vertex[1])

    def factors(self, job: ChartJob) -> Iterator[tuple[int, int, int, mpq]]:
        """Yield M, the degree j in Phi, the power m of n, and the coefficient times ``M! / m!``."""
        for M, coefficient in self.powers.items():
            for j in job.degrees(M):
                m = job.chart.dim + M - j
                yield M, j, m, coefficient * (perm(M, M - m) if m <= M else mpq(1, perm(m, m - M)))


def by_powers(job: ChartJob) -> list[Form]:
    """Return few and small forms, which are often orthogonal to edges."""
    powers = job.weight.as_powers.items()
    return _collect((*job.chart.lattice.restrict(form), M, c) for (form, M), c in powers if job.degrees(M))


def by_differences(job: ChartJob, start: Vector, keep_powers: bool = True) -> list[Form]:
    """
    Return forms close to a generic one; with ``keep_powers``, the user's own forms stay as they are.

    A finite difference of order M in the form, of ``<form, x>^M``, is the same wherever it starts.
    """
    chart, weight = job.chart, job.weight

    def shifted(form: Iterable[int]) -> tuple[int, Vector]:
        constant, linear = chart.lattice.restrict(tuple(form))
        return constant, tuple([x + y for x, y in zip(linear, start, strict=True)])

    def terms() -> Iterator[tuple[int, Vector, int, mpq]]:
        for exponents, c in weight.monomials.items():
            if job.degrees(M := sum(exponents)):
                for form, difference in finite_difference(exponents):
                    yield *shifted(form), M, c * difference / factorial(M)
        for (form, M), c in weight.powers.items():
            if job.degrees(M) and keep_powers:
                yield *chart.lattice.restrict(form), M, c
            elif job.degrees(M):
                for (i,), difference in finite_difference((M,)):
                    yield *shifted(i * x for x in form), M, c * difference / factorial(M)

    return _collect(terms())


def _collect(terms: Iterable[tuple[int, Vector, int, mpq]]) -> list[Form]:
    powers: dict[tuple[int, Vector], dict[int, mpq]] = defaultdict(lambda: defaultdict(mpq))
    for constant, linear, M, coefficient in terms:
        powers[constant, linear][M] += coefficient
    return [Form(constant, linear, dict(c)) for (constant, linear), c in powers.items()]
