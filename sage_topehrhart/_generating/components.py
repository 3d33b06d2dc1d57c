"""
The homogeneous components of a generating function, in closed form and along a line.

The poles of single terms cancel, except on the cone's own rays v_i: the component of degree k - d is
N_k(xi) / prod <xi, v_i>, with N_k a homogeneous polynomial of degree k. Finitely many coefficients
of a series in eps therefore give N_k exactly, and no polynomial gcd is needed.
"""

from collections.abc import Sequence
from functools import cached_property
from math import prod
from operator import sub
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._numbers import dot
from .expansion import Line, coefficient, generic_form
from .formulas import Vertex, fractional_part, symbolic_shift, symbols
from .projection import Cone
from .summand import Rationals, ShortFormulaTerm


def _names(name: str, count: int) -> list[str]:
    return [f"{name}{i}" for i in range(count)]


def _ring(names: Sequence[str]) -> Any:
    return PolynomialRing(QQ, len(names), list(names)) if names else QQ


def quotient(numerator: Any, factors: Sequence[Any]) -> Any:
    field = numerator.parent().fraction_field()
    return field(numerator) / field(prod(factors))


def sum_in_lowest_terms(fractions: Sequence[tuple[Any, list[Any]]]) -> Any:
    """
    Add polynomials over products of distinct linear forms.

    Not every Sage has a gcd in several variables.
    """
    total, below = fractions[0][0].parent().zero(), list[Any]()
    for numerator, factors in fractions:
        leads = [factor.dict()[max(factor.dict(), key=tuple)] for factor in factors]
        factors = [factor * (1 / lead) for factor, lead in zip(factors, leads, strict=True)]
        new, missing = [f for f in factors if f not in below], [f for f in below if f not in factors]
        total = total * prod(new) + numerator * prod(missing) * (1 / QQ(prod(leads)))
        below += new
        for factor in factors:
            if (divided := _divided(total, factor)) is not None:
                total = divided
                below.remove(factor)
    return quotient(total, below)


def _divided(f: Any, form: Any) -> Any:
    """Divide by a linear form whose first coefficient is 1. Return None if a remainder is left."""
    ring, first = f.parent(), max(map(tuple, form.dict()))
    i, result = first.index(1), f.parent().zero()
    while degree := max([a[i] for a in f.dict()], default=0):
        part = ring({tuple(map(sub, a, first)): c for a, c in f.dict().items() if a[i] == degree})
        result, f = result + part, f - part * form
    return None if f else result


class Components:
    """The expansions of one short formula. A symbolic vertex brings variables s_i and tau_j."""

    def __init__(
        self,
        cone: Cone,
        terms: Sequence[ShortFormulaTerm],
        vertex: Vertex,
        shared: Sequence[ShortFormulaTerm] = (),
    ) -> None:
        """The variables are those for the ``shared`` terms, which include ``terms``, if there are any."""
        self._cone, self._terms, self._vertex = cone, terms, vertex
        self._d, self.is_symbolic = len(cone.rays), vertex is None
        self._etas: list[Rationals] = []
        self._parameters: list[str] = []
        if vertex is None:
            self._etas = list(dict.fromkeys(eta for term in shared or terms for _, eta in term._summed()))
            self._parameters = _names("s", self._d) + _names("tau", len(self._etas))

    @cached_property
    def _rays(self) -> set[Rationals]:
        return {w for term in self._terms for w in term._rays}

    def fractional_parts(self) -> dict[Any, Any]:
        """Return what each variable tau_j stands for."""
        if not self._etas:
            return {}
        taus = _ring(self._parameters).gens()[self._d :]
        return dict(zip(taus, map(symbolic_shift, self._etas), strict=True))

    def _numerators(self, line: Line) -> list[list[Any]]:
        """Return, for k up to ``line.top``, the coefficients of N_k(form + eps * perturbation)."""
        ring, d, precision = line.ring, self._d, line.top + 1
        if self._vertex is None:
            parameters = ring.gens()[-len(self._parameters) :]
            vertex, shifts = parameters[:d], dict(zip(self._etas, parameters[d:], strict=True))
        else:
            vertex = [QQ(x) for x in self._vertex]
            etas = {eta for term in self._terms for _, eta in term._summed()}
            shifts = {eta: QQ(fractional_part(-dot(eta, self._vertex))) for eta in etas}

        sums = [line.eps_ring.zero()] * precision
        for term in self._terms:
            expansion = line.expand(term, [shifts[eta] for _, eta in term._summed()], precision)
            sums = [x + y for x, y in zip(sums, expansion, strict=True)]
        denominator = prod(map(line.pairing, self._cone.rays))
        # These are polynomials of degree j. With the tau_j as variables they have further terms,
        # which vanish at every vertex.
        cleared = [x * denominator for x in sums]
        cleared = [line.series([coefficient(x, u) for u in range(j + 1)]) for j, x in enumerate(cleared)]

        a, b = ring(dot(line.form, vertex)), dot(line.perturbation, vertex)
        exponential = [line.divided_power(a, b, j, precision) for j in range(precision)]
        products = [sum(exponential[k - j] * cleared[j] for j in range(k + 1)) for k in range(precision)]
        return [[coefficient(x, u) for u in range(k + 1)] for k, x in enumerate(products)]

    def _polynomials(self, top: int) -> list[Any]:
        """Return N_0, ..., N_top in the variables z_i = <xi, v_i>, and the parameters."""
        ring = _ring(_names("z", self._d) + self._parameters)
        xi = [dot(map(QQ, column), ring.gens()) for column in zip(*self._cone.duals, strict=True)]
        # N_k(xi) is the coefficient of eps^k in N_k(form + eps * xi), whatever the form.
        line = Line(generic_form(self._rays, self._d), xi, top, ring)
        return [ring(numerator[-1]) for numerator in self._numerators(line)]

    def component(self, m: int) -> Any:
        """Return the component of degree m: a rational function, or a symbolic one for a symbolic vertex."""
        return quotient(*self.fraction(m))

    def fraction(self, m: int) -> tuple[Any, list[Any]]:
        """Return its numerator, and the linear factors of its denominator."""
        d = self._d
        if self._vertex is None:
            xi = symbols("xi", d)
            ring, parameters = xi[0].parent(), [*symbols("s", d), *map(symbolic_shift, self._etas)]
        else:
            ring = _ring(_names("xi", d))
            xi, parameters = ring.gens(), []
        monomials = self._polynomials(m + d)[-1].dict() if m >= -d else {}
        if not monomials:
            return ring.zero(), []
        z = [dot(map(QQ, ray), xi) for ray in self._cone.rays]
        poles = [i for i in range(d) if any(not exponents[i] for exponents in monomials)]
        cancelled = [int(i < d and i not in poles) for i in range(d + len(parameters))]
        numerator = sum(
            c * prod(x ** (e - drop) for x, e, drop in zip(z + parameters, exponents, cancelled, strict=True))
            for exponents, c in monomials.items()
        )
        return ring(numerator), [z[i] for i in poles]

    def series(self, form: Rationals, perturbation: Rationals, order: int, eps_order: int) -> Any:
        """Return the expansion up to O(t^order). No ray of the cone may lie in the kernel of both forms."""
        d, top = self._d, order + self._d - 1
        line = Line(form, [QQ(x) for x in perturbation], top, _ring(self._parameters))
        if top < 0:
            return line.t_ring.zero().add_bigoh(order)
        if all(any(line.values(w)) for w in self._rays):
            numerators = [line.series(numerator) for numerator in self._numerators(line)]
        else:  # single terms are infinite on the whole line, though their sum is not
            z = [line.pairing(ray) for ray in self._cone.rays]
            z += [line.series([x]) for x in line.ring.gens()] if self._parameters else []
            numerators = [
                sum(
                    (
                        prod(map(pow, z, exponents), start=line.series([c]))
                        for exponents, c in N.dict().items()
                    ),
                    line.eps_ring.zero(),
                )
                for N in self._polynomials(top)
            ]
        poles = line.pole_order(self._cone.rays)
        reciprocal = prod(line.reciprocal(ray, eps_order + poles) for ray in self._cone.rays)
        coefficients = []
        for numerator in numerators:
            # The first nonzero term always shows, so a coefficient that reads as zero is exactly zero.
            precision = max(eps_order, numerator.valuation() - poles + 1)
            coefficients.append((numerator * reciprocal).add_bigoh(precision) if numerator else numerator)
        return line.t_ring(line.t_ring.power_series_ring()(coefficients, top + 1)).shift(-d)
