"""The steps that all routes share: trivial cases, and passing to the dilates whose hull meets the lattice."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any

from gmpy2 import mpq

from .._cones.dilation import Dilation
from .._parallel import Execution
from .._polytopes import Polytope
from .._polytopes.scaling import Multiple
from .._steps.terms import Terms, add_product, at_multiple, new_terms
from .._weights import Weight
from .choice import Choice
from .job import Job
from .route import LONGEST_GUESS


@dataclass(frozen=True)
class Request:
    """The weighted Ehrhart function of any polytope. What routes learn is kept for further terms."""

    polytope: Polytope
    weight: Weight
    dilation: Dilation
    algorithm: str
    value_only: bool = False  # whether only the sum of the terms at the one n matters
    _notes: dict[Hashable, Any] = field(default_factory=dict)

    def terms(self, order: int, execution: Execution) -> Terms:
        """Return the terms of the ``order + 1`` highest degrees."""
        if self._vanishes():
            return new_terms()
        if (base := self._of_base) is not None:
            return at_multiple(base.terms(order, execution), abs(self._factor))
        job = self._job(order)
        if self.polytope.dim:
            total = Choice(job).run(execution)
        else:
            total = {(m, ()): c for m, c in job.weight.at_multiples(job.lattice.origin).items()}
        step = job.lattice.step
        return (
            on_all_dilations(total, step)
            if self.dilation.n is None or step is None
            else at_multiple(total, 1 / step)
        )

    def seconds(self, order: int, limit: float = LONGEST_GUESS) -> float:
        """
        Estimate the time for :meth:`terms`.

        If it exceeds ``limit``, no effort goes into saying by how much.
        """
        if self._vanishes() or not self.polytope.dim:
            return 0.0
        if (base := self._of_base) is not None:
            return base.seconds(order, limit)
        return min(Choice(self._job(order)).estimates(limit).values(), default=inf)

    def obstacles(self, order: int) -> str:
        """Say why routes do not apply."""
        choice = Choice(self._job(order))
        choice.estimates()
        return "; ".join(choice.reasons())

    @property
    def _factor(self) -> mpq:
        return self.polytope.factor if isinstance(self.polytope, Multiple) else mpq(1)

    @cached_property
    def _of_base(self) -> "Request | None":
        """The n-th dilate of kP is the dilate of P by kn, and P may have a faster route of its own."""
        polytope, (n, real) = self.polytope, self.dilation
        if not isinstance(polytope, Multiple) or (n is None and not real and self._factor.denominator != 1):
            return None
        weight = self.weight if self._factor > 0 else self.weight.reflected()
        dilation = Dilation(None if n is None else n * abs(self._factor), real)
        return Request(polytope.base, weight, dilation, self.algorithm, self.value_only)

    @property
    def _real(self) -> bool:
        n, real = self.dilation
        return real if n is None else n.denominator != 1

    def _vanishes(self) -> bool:
        if self.polytope.is_empty or not self.weight:
            return True
        n, step = self.dilation.n, self.polytope.lattice(self._real).step
        return n is not None and step is not None and (n / step).denominator != 1

    def _job(self, order: int) -> Job:
        dilation, step = self.dilation, self.polytope.lattice(self._real).step
        if step is not None:
            dilation = Dilation(None if dilation.n is None else dilation.n / step)
        return Job(
            self.polytope,
            self._real,
            self.weight,
            order,
            dilation,
            self.algorithm,
            self.value_only,
            self._notes,
        )


def on_all_dilations(terms: Terms, step: mpq | None) -> Terms:
    """Turn a function of ``n / step`` into one of n, which vanishes unless n is a multiple of the step."""
    if step is None:
        return terms
    a, q, total = int(step.denominator), int(step.numerator), new_terms()
    add_product(
        total, at_multiple(terms, 1 / step), {(): mpq(1), ((a, 0, q),): mpq(-1), ((-a, 0, q),): mpq(-1)}
    )
    return total
