"""A checked question, and the steps that all algorithms share: the chart, reciprocity, trivial cases."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import prod
from typing import Any

from gmpy2 import mpq

from ._engine import routes
from ._engine.dilation import Dilation
from ._engine.job import Job
from ._engine.terms import Terms, add_product, new_terms, sum_terms
from ._geometry.description import Description, describe
from ._geometry.polytope import Polytope, chart
from ._numbers import brief, dot
from ._parallel import Execution, Tick
from ._rings import QuasiPolynomial, QuasiPolynomialRing, from_engine
from ._rings.steps import Steps
from ._weights import Weight, read_weight

_MOST_TERMS = 10_000


@dataclass(frozen=True)
class Problem:
    """Plain data, which can be sent to other processes."""

    description: Description
    polytope: Polytope
    weight: Weight
    real: bool
    interior: bool
    algorithm: str
    variable: str

    @property
    def top(self) -> int:
        """The degree from which ``terms`` counts down."""
        return max(self.polytope.dim, 0) + self.weight.degree

    def quasipolynomial(self, terms: int | None, execution: Execution) -> QuasiPolynomial:
        """Return the top coefficients, or with ``terms`` None all of them, as step polynomials."""
        order, step = self._order(terms), self.polytope.step
        total = self._in_chart(order, Dilation(None, self.real and step is None), execution)
        if step is not None:  # the indicator of the multiples of the step
            a, q = int(step.denominator), int(step.numerator)
            restricted = new_terms()
            add_product(restricted, total, {(): mpq(1), ((a, 0, q),): mpq(-1), ((-a, 0, q),): mpq(-1)})
            total = restricted
        coefficients: dict[int, Steps] = defaultdict(dict)
        for (m, monomial), value in total.items():
            if value:
                coefficients[m][monomial] = value
        lowest = self.top - order if self.weight and self.polytope.dim >= 0 else 0
        return from_engine(
            coefficients, lowest, real=self.real, variable=self.variable, interior=self.interior
        )

    def values(self, n: mpq, terms: int | None, execution: Execution) -> list[mpq]:
        """Return the top coefficients at one n."""
        order, total = self._order(terms), new_terms()
        if self.polytope.step is None or (n * self._rate).denominator == 1:
            total = self._in_chart(order, Dilation(n * self._rate), execution)
        return [total.get((self.top - k, ()), mpq(0)) for k in range(order + 1)]

    def _order(self, terms: int | None) -> int:
        order = self.top if terms is None else min(terms - 1, self.top)
        if order >= _MOST_TERMS:
            raise ValueError(
                f"{order + 1} coefficients are too many to compute, the limit is {_MOST_TERMS}; "
                "ask top_ehrhart for fewer terms"
            )
        return order

    @property
    def _rate(self) -> mpq:
        """The dilation of the chart's polytope for n = 1; by reciprocity, negative for the interior."""
        return mpq(-1 if self.interior else 1) / (self.polytope.step or 1)

    def _in_chart(self, order: int, dilation: Dilation, execution: Execution) -> Terms:
        """Return the terms as functions of n, valid where the hull of the dilate meets the lattice."""
        polytope = self.polytope
        if polytope.dim < 0 or not self.weight:
            return new_terms()
        job = Job(polytope, self.weight.reflected() if self.interior else self.weight, order, dilation)
        if not polytope.dim:
            total = _at_point(job.weight, polytope.origin)
        elif self.algorithm == "auto":
            total = routes.coefficients(job, execution)
        else:
            routes.refuse_if_hopeless(job)
            count = min(execution.slots, len(polytope.vertices))
            refine = self.algorithm == "normaliz"
            total = sum_terms(
                execution.run([partial(_by_series, job, refine, (i, count)) for i in range(count)])
            )
        rate = self._rate
        if rate == 1:
            return total
        sign = (-1) ** polytope.dim if self.interior else 1
        r, s = int(rate.numerator), int(rate.denominator)
        return {
            (m, tuple(sorted([(a * r, b * s, q * s) for a, b, q in monomial]))): sign * rate**m * value
            for (m, monomial), value in total.items()
        }


def _at_point(weight: Weight, point: Sequence[int]) -> Terms:
    total = new_terms()
    for exponents, c in weight.monomials.items():
        total[sum(exponents), ()] += c * prod(map(pow, point, exponents))
    for (form, M), c in weight.powers.items():
        total[M, ()] += c * mpq(dot(form, point)) ** M
    return total


def _by_series(job: Job, refine: bool, share: tuple[int, int], tick: Tick) -> Terms:
    from ._generating import theorem

    n, real = job.dilation
    result = theorem.coefficients(
        job.polytope, job.weight, job.order, n=n, real=real, refine=refine, tick=tick, share=share
    )
    return {(m, monomial): value for m, steps in result.items() for monomial, value in steps.items()}


def prepare(
    P: Any,
    *,
    weight: Any = None,
    variables: Sequence[Any] | None = None,
    dilation: str = "integer",
    interior: bool = False,
    algorithm: str = "auto",
    variable: Any = "n",
) -> Problem:
    """Check a polytope, or its description, and the options that decide the result."""
    _check_choice("dilation", dilation, ("integer", "real"))
    _check_choice("algorithm", algorithm, ("auto", "series", "normaliz"))
    if not isinstance(interior, bool):
        raise TypeError(
            f"interior must be True or False, but is {brief(interior)} of type {type(interior).__name__}"
        )
    if not isinstance(variable, str) or variable != "n":
        variable = QuasiPolynomialRing(variable, dilation).variable_names()[0]
    description = P if isinstance(P, Description) else describe(P)
    ambient_dim = description.ambient_dim if description.vertices or description.ambient_dim else None
    real = dilation == "real"
    return Problem(
        description,
        chart(description, real),
        read_weight(weight, ambient_dim, variables),
        real,
        interior,
        algorithm,
        variable,
    )


def _check_choice(name: str, value: Any, allowed: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, but is {brief(value)}")
