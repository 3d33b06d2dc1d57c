"""The weights that users build from powers of linear forms."""

import operator
from collections.abc import Iterable
from math import prod
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from .._numbers import (
    brief,
    dot,
    exact_integer,
    exact_rational,
    is_row,
    is_symbolic,
)
from .polynomials import monomials_of


class WeightSum(SageObject):
    r"""
    A rational combination of powers of linear forms, plus polynomials. It is never expanded.

    Get one from arithmetic with :class:`LinearFormPower`, or from :func:`powers_of_linear_forms`.

    EXAMPLES::

        sage: from sage_topehrhart import LinearFormPower
        sage: h = 1/2*LinearFormPower([1, 1], 20) - LinearFormPower([1, -2], 3) + 7; h
        1/2*(x0 + x1)^20 - (x0 - 2*x1)^3 + 7
        sage: h(1, 1), h.degree()
        (524296, 20)
    """

    def __init__(self, terms: Iterable[tuple[Any, "LinearFormPower"]] = (), rest: Iterable[Any] = ()) -> None:
        merged: dict[tuple[tuple[Any, ...], int], tuple[Any, LinearFormPower]] = {}
        for coefficient, power in terms:
            key = power.form(), power.degree()
            merged[key] = (QQ(coefficient) + merged.get(key, (0,))[0], power)
        self._terms = [term for term in merged.values() if term[0]]
        self._rest = tuple(rest)  # constants, polynomials and symbolic expressions, as given

    def terms(self) -> list[tuple[Any, "LinearFormPower"]]:
        r"""
        Return the pairs (coefficient, power of a linear form), without polynomial summands.

        EXAMPLES::

            sage: from sage_topehrhart import LinearFormPower
            sage: (3*LinearFormPower([1, 2], 5)).terms()
            [(3, (x0 + 2*x1)^5)]
        """
        return list(self._terms)

    def degree(self) -> Integer:
        r"""
        Return the largest degree of a summand.

        EXAMPLES::

            sage: from sage_topehrhart import LinearFormPower
            sage: LinearFormPower([1, 2], 1000).degree()
            1000
        """
        degrees = [power.degree() for _, power in self._terms]
        for summand in self._rest:
            names = summand.variables() if is_symbolic(summand) else None
            degrees += [sum(exponents) for exponents in monomials_of(summand, None, names)]
        return Integer(max(degrees, default=0))

    def __call__(self, *point: Any) -> Any:
        r"""
        Evaluate at a point, whose coordinates may lie in any ring.

        EXAMPLES::

            sage: from sage_topehrhart import LinearFormPower
            sage: R.<x, y> = QQ[]
            sage: LinearFormPower([1, 2], 2)(x, y)
            x^2 + 4*x*y + 4*y^2
        """
        if len(point) == 1 and hasattr(point[0], "__len__") and not is_symbolic(point[0]):
            point = tuple(point[0])
        value = QQ(0)
        for coefficient, power in self._terms:
            if len(power.form()) != len(point):
                raise ValueError(f"the point must have {len(power.form())} coordinates, but has {len(point)}")
            value += coefficient * dot(power.form(), point) ** power.degree()
        for summand in self._rest:
            for exponents, coefficient in monomials_of(summand, len(point), None).items():
                value += QQ(coefficient) * prod(map(operator.pow, point, exponents))
        return value

    def __add__(self, other: Any) -> "WeightSum":
        if isinstance(other, WeightSum):
            return WeightSum(self._terms + other._terms, self._rest + other._rest)
        if not isinstance(other, (Polynomial, MPolynomial)) and not is_symbolic(other):
            other = QQ(exact_rational(other, "a summand of a weight"))
        return WeightSum(self._terms, (*self._rest, other) if not other.is_zero() else self._rest)

    __radd__ = __add__

    def __mul__(self, other: Any) -> "WeightSum":
        factor = QQ(exact_rational(other, "a factor of a LinearFormPower"))
        rest = [factor * summand for summand in self._rest] if factor else []
        return WeightSum([(factor * c, power) for c, power in self._terms], rest)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "WeightSum":
        return self * (1 / exact_rational(other, "a divisor of a LinearFormPower"))

    def __neg__(self) -> "WeightSum":
        return self * -1

    def __sub__(self, other: Any) -> "WeightSum":
        return self + -other

    def __rsub__(self, other: Any) -> "WeightSum":
        return -self + other

    def _key(self) -> tuple[Any, ...]:
        return frozenset((c, power.form(), power.degree()) for c, power in self._terms), self._rest

    def __eq__(self, other: object) -> bool:
        """Compare the summands; different sums can still be one polynomial."""
        return isinstance(other, WeightSum) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return WeightSum, (self._terms, self._rest)

    def _text(self, show: Any, times: str, power_format: str) -> str:
        parts = []
        for coefficient, power in self._terms:
            ring = PolynomialRing(QQ, len(power.form()), [f"x{i}" for i in range(len(power.form()))])
            factor = {1: "", -1: "-"}.get(coefficient, f"{show(coefficient)}{times}")
            parts.append(factor + power_format.format(show(dot(power.form(), ring.gens())), power.degree()))
        parts += [str(show(summand)) for summand in self._rest]
        return " + ".join(parts).replace("+ -", "- ") or "0"

    def _repr_(self) -> str:
        return self._text(repr, "*", "({})^{}")

    def _latex_(self) -> str:
        return self._text(latex, " ", r"\left({}\right)^{{{}}}")


class LinearFormPower(WeightSum):
    r"""
    The weight `\langle \text{form}, x\rangle^M`, with no division by `M!`. It is never expanded.

    INPUT:

    - ``form`` -- rational coefficients, one for each ambient coordinate
    - ``M`` -- a nonnegative integer

    Sums and rational multiples of these, and sums with polynomials, are weights too.

    EXAMPLES::

        sage: from sage_topehrhart import LinearFormPower, top_ehrhart
        sage: h = LinearFormPower([1, 0], 1000); h
        (x0)^1000
        sage: top_ehrhart([(0, 0), (1, 0), (0, 1), (1, 1)], 2, weight=h)
        1/1001*n^1002 + 1003/2002*n^1001 + O(n^1000)
    """

    def __init__(self, form: Iterable[Any], M: Any) -> None:
        if isinstance(form, (set, Polynomial, MPolynomial)) or not is_row(form):
            raise TypeError(f"form must be a list or vector of rationals, but is {brief(form)}")
        self._form = tuple(QQ(exact_rational(x, "an entry of form")) for x in form)
        self._power = Integer(exact_integer(M, "the power M", 0))
        super().__init__([(1, self)])

    def form(self) -> tuple[Any, ...]:
        r"""
        Return the coefficients of the linear form.

        EXAMPLES::

            sage: from sage_topehrhart import LinearFormPower
            sage: LinearFormPower([1, 1/2], 3).form()
            (1, 1/2)
        """
        return self._form

    def degree(self) -> Integer:
        r"""
        Return the power `M`.

        EXAMPLES::

            sage: from sage_topehrhart import LinearFormPower
            sage: LinearFormPower([1, 1/2], 3).degree()
            3
        """
        return self._power

    def __reduce__(self) -> tuple[Any, ...]:
        return LinearFormPower, (self._form, self._power)
