"""The steps that all routes share: trivial cases, and passing to the dilates whose hull meets the lattice."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from math import inf, prod
from typing import Any

from gmpy2 import mpq

from .._cones.dilation import Dilation
from .._numbers import dot
from .._parallel import Execution
from .._polytopes import Polytope
from .._steps.terms import Terms, add_product, at_multiple, new_terms
from .._weights import Weight
from .choice import Choice
from .job import Job


@dataclass(frozen=True)
class Request:
    """The weighted Ehrhart function of any polytope. What routes learn is kept for further terms."""

    polytope: Polytope
    weight: Weight
    dilation: Dilation
    algorithm: str
    _notes: dict[Hashable, Any] = field(default_factory=dict)

    def terms(self, order: int, execution: Execution) -> Terms:
        """Return the terms of the ``order + 1`` highest degrees."""
        if self._vanishes():
            return new_terms()
        job = self._job(order)
        if self.polytope.dim:
            total = Choice(job, self.algorithm).run(execution)
        else:
            total = _at_point(self.weight, job.lattice.origin)
        if (step := job.lattice.step) is None:
            return total
        total = at_multiple(total, 1 / step)
        if self.dilation.n is not None:
            return total
        a, q = int(step.denominator), int(step.numerator)
        restricted = new_terms()  # times the indicator of the multiples of the step
        add_product(restricted, total, {(): mpq(1), ((a, 0, q),): mpq(-1), ((-a, 0, q),): mpq(-1)})
        return restricted

    def seconds(self, order: int) -> float:
        """Estimate the time for :meth:`terms`."""
        if self._vanishes() or not self.polytope.dim:
            return 0.0
        return min(Choice(self._job(order), self.algorithm).estimates().values(), default=inf)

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
        return Job(self.polytope, self._real, self.weight, order, dilation, self._notes)


def _at_point(weight: Weight, point: Sequence[int]) -> Terms:
    total = new_terms()
    for exponents, c in weight.monomials.items():
        total[sum(exponents), ()] += c * prod(map(pow, point, exponents))
    for (form, M), c in weight.powers.items():
        total[M, ()] += c * mpq(dot(form, point)) ** M
    return total
