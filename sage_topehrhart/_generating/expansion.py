"""
Expand the terms of a short formula along xi = t * (form + eps * perturbation).

Sage's iterated ring forgets the precision of a coefficient that is O(eps^p), and takes it for an
exact zero. That is harmless while all coefficients are power series known modulo the same eps^p. So
only the holomorphic factors are multiplied in that ring. Their coefficients get their precision
back before they meet a pole in eps, and stay in the inner ring from then on.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import count
from math import comb, factorial, prod
from typing import Any

from gmpy2 import mpq
from sage.arith.misc import bernoulli
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.rational_field import QQ

from .._numbers import Vector, dot
from .summand import Rationals, ShortFormulaTerm

# Neighbouring terms share rays, so the series of this many recent rays are kept.
_RAYS_KEPT = 4096


def generic_form(vectors: Iterable[Rationals], d: int) -> Vector:
    """
    Return a small integer form that vanishes on none of the nonzero vectors, whatever their order.

    Each coordinate is the least positive one that settles the vectors which end there. A vector
    rules out one value at most.
    """
    ending_at = defaultdict(list)
    for w in vectors:
        ending_at[max(i for i, x in enumerate(w) if x)].append(w)
    form: list[int] = []
    for i in range(d):
        excluded = {-mpq(dot(form, w)) / w[i] for w in ending_at[i]}
        form.append(next(x for x in count(1) if x not in excluded))
    return tuple(form)


def coefficient(series: Any, exponent: int) -> Any:
    """Return a coefficient of a series in eps, provided that its precision covers it."""
    if series.prec() <= exponent:
        raise ArithmeticError(f"the coefficient of eps^{exponent} in {series} is not known")
    return series[exponent]


@cache
def _bernoulli_over_factorial(j: int) -> Any:
    """Return the coefficient of x^j in x / (exp(x) - 1)."""
    return QQ(bernoulli(j)) / factorial(j)


def _bernoulli_coefficients(tau: Any, top: int) -> list[Any]:
    """Return the coefficients -B_j(tau) / j! of x^j in T(tau, x), for j up to ``top``."""
    shifts = [tau**i / factorial(i) for i in range(top + 1)] if tau else [1]
    return [
        -sum(shift * _bernoulli_over_factorial(j - i) for i, shift in enumerate(shifts[: j + 1]))
        for j in range(top + 1)
    ]


@lru_cache(_RAYS_KEPT)
def _bernoulli_polynomial(tau: Any, top: int) -> Any:
    """Return T(tau, t) up to degree ``top``, for a rational tau."""
    return QQ["t"](_bernoulli_coefficients(tau, top))


class Line:
    """
    The substitution xi = t * (form + eps * perturbation), to relative order ``top`` in t.

    The form is rational. The entries of the perturbation are rationals, or elements of ``ring``.
    """

    def __init__(self, form: Sequence[Any], perturbation: Sequence[Any], top: int, ring: Any = QQ) -> None:
        self.top = top
        self.ring = ring
        self.eps_ring = LaurentSeriesRing(ring, "eps")
        self.t_ring = LaurentSeriesRing(self.eps_ring, "t")
        self.form, self.perturbation = [QQ(x) for x in form], [ring(x) for x in perturbation]
        self.values = lru_cache(_RAYS_KEPT)(self._values)
        self.reciprocal = lru_cache(_RAYS_KEPT)(self._reciprocal)
        self.bernoulli_series = lru_cache(_RAYS_KEPT)(self._bernoulli_series)
        self._regular_ring = LaurentSeriesRing(QQ, "t")
        self._regular_series = lru_cache(_RAYS_KEPT)(self._unperturbed_bernoulli_series)

    def _values(self, w: Rationals) -> tuple[Any, Any]:
        """Return <form, w> and <perturbation, w>."""
        entries = [QQ(x) for x in w]
        return dot(self.form, entries), dot(self.perturbation, entries)

    def pairing(self, w: Rationals) -> Any:
        """Return <form + eps * perturbation, w>, exactly."""
        return self.series(self.values(w))

    def series(self, coefficients: Sequence[Any]) -> Any:
        """Return the polynomial in eps with the given coefficients."""
        return self.eps_ring.element_class(
            self.eps_ring, self.eps_ring.power_series_ring()(list(coefficients))
        )

    def pole_order(self, rays: Iterable[Rationals]) -> int:
        """Return U, the number of rays on which the form vanishes."""
        return sum(not self.values(w)[0] for w in rays)

    def _reciprocal(self, w: Rationals, precision: int) -> Any:
        """Return 1 / <form + eps * perturbation, w>, to the given relative precision."""
        a, b = self.values(w)
        if not a:
            return self.series([1 / QQ(b)]).shift(-1)
        return self.series([(-b / a) ** u / a if u else 1 / a for u in range(precision)]).add_bigoh(precision)

    def divided_power(self, a: Any, b: Any, m: int, precision: int) -> Any:
        """Return (a + eps * b)^m / m! + O(eps^precision)."""
        scale = QQ(1) / factorial(m)
        terms = [scale * comb(m, u) * a ** (m - u) * b**u for u in range(min(m + 1, precision))]
        return self.series(terms).add_bigoh(precision)

    def _bernoulli_series(self, w: Rationals, tau: Any, precision: int) -> Any:
        """Return T(tau, <xi, w>), in the iterated ring."""
        x, power = self.pairing(w), self.eps_ring.one().add_bigoh(precision)
        coefficients = []
        for value in _bernoulli_coefficients(tau, self.top):
            coefficients.append(power * self.ring(value))
            power = (power * x).add_bigoh(precision)
        series = self.t_ring.power_series_ring()(coefficients, self.top + 1)
        return self.t_ring.element_class(self.t_ring, series)

    def expand(self, term: ShortFormulaTerm, taus: Sequence[Any], precision: int) -> list[Any]:
        """
        Return the coefficients of t^-d, ..., t^(top - d) in a term, each up to O(eps^precision).

        ``taus`` are the first arguments of its factors T, in the ring. With U factors 1 / eps in
        the term, everything else has to be known to U more places.
        """
        places = precision + self.pole_order(term._rays)
        factors = [
            self.bernoulli_series(w, tau, places) for (w, _), tau in zip(term._summed(), taus, strict=True)
        ]
        holomorphic = prod(factors[1:], start=factors[0]) if factors else self.t_ring.one()
        rational = prod(
            [self.reciprocal(w, places) for w in term._rays], start=self.series([QQ(term._alpha)])
        )
        return [holomorphic[k].add_bigoh(places) * rational for k in range(self.top + 1)]

    def _unperturbed_bernoulli_series(self, w: Rationals, tau: Any) -> Any:
        """Return T(tau, t * <form, w>)."""
        ring, polynomial = self._regular_ring, _bernoulli_polynomial(tau, self.top)
        scaled = polynomial(self.values(w)[0] * polynomial.parent().gen())
        return ring.element_class(ring, ring.power_series_ring()(scaled, self.top + 1))

    def expand_regular(self, term: ShortFormulaTerm, taus: Sequence[Any]) -> list[Any]:
        """Like :meth:`expand` at eps = 0, for rational ``taus`` and a term that has no pole there."""
        factors = [self._regular_series(w, tau) for (w, _), tau in zip(term._summed(), taus, strict=True)]
        holomorphic = prod(factors[1:], start=factors[0]) if factors else self._regular_ring.one()
        rational = QQ(term._alpha) / prod([self.values(w)[0] for w in term._rays])
        return [holomorphic[k] * rational for k in range(self.top + 1)]
