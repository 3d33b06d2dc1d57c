"""The weights that users build from powers of linear forms."""

import operator
from collections import Counter
from collections.abc import Iterable, Sequence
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

Factors = tuple[
    tuple[Any, ...], ...
]  # pairs of a WeightSum, polynomial or symbolic expression and an exponent


class WeightSum(SageObject):
    r"""
    A rational combination of powers of linear forms and of their products, plus polynomials. It is never
    expanded.

    Get one from arithmetic with :class:`LinearFormPower`, or from :func:`powers_of_linear_forms`.

    EXAMPLES::

        sage: from sage_topehrhart import LinearFormPower
        sage: h = 1/2*LinearFormPower([1, 1], 20) - LinearFormPower([1, -2], 3) + 7; h
        1/2*(x0 + x1)^20 - (x0 - 2*x1)^3 + 7
        sage: h(1, 1), h.degree()
        (524296, 20)
        sage: R.<x, y> = QQ[]
        sage: 3*LinearFormPower([1, 1], 20) * LinearFormPower([1, -1], 2, constant=1) * (x^2 + y)
        3*(x0 + x1)^20*(x0 - x1 + 1)^2*(x^2 + y)
    """

    def __init__(
        self,
        terms: Iterable[tuple[Any, "LinearFormPower"]] = (),
        rest: Iterable[Any] = (),
        products: Iterable[tuple[Any, Factors]] = (),
    ) -> None:
        merged: dict[tuple[Any, ...], tuple[Any, LinearFormPower]] = {}
        for coefficient, power in terms:
            key = power.form(), power.constant(), power.degree()
            merged[key] = (QQ(coefficient) + merged.get(key, (0,))[0], power)
        self._terms = [term for term in merged.values() if term[0]]
        self._rest = tuple(rest)  # constants, polynomials and symbolic expressions, as given
        self._products = tuple([(QQ(c), tuple(map(tuple, factors))) for c, factors in products if c])

    def products(self) -> list[tuple[Any, Factors]]:
        r"""
        Return the summands that are products, as pairs of a coefficient and the pairs (factor, exponent).

        EXAMPLES::

            sage: from sage_topehrhart import LinearFormPower
            sage: (3*LinearFormPower([1, 2], 5) * LinearFormPower([0, 1], 1)).products()
            [(3, (((x0 + 2*x1)^5, 1), ((x1)^1, 1)))]
        """
        return list(self._products)

    def terms(self) -> list[tuple[Any, "LinearFormPower"]]:
        r"""
        Return the pairs (coefficient, power of a linear form), without products and polynomial summands.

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
        degrees += [sum([e * _degree(base) for base, e in factors]) for _, factors in self._products]
        degrees += map(_degree, self._rest)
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
            value += coefficient * (dot(power.form(), point) + power.constant()) ** power.degree()
        for coefficient, factors in self._products:
            value += coefficient * prod([_value(base, point) ** e for base, e in factors])
        return sum([_value(summand, point) for summand in self._rest], value)

    def __add__(self, other: Any) -> "WeightSum":
        if isinstance(other, WeightSum):
            return WeightSum(
                self._terms + other._terms, self._rest + other._rest, self._products + other._products
            )
        if not _is_polynomial(other):
            other = QQ(exact_rational(other, "a summand of a weight"))
        return WeightSum(
            self._terms, (*self._rest, other) if not other.is_zero() else self._rest, self._products
        )

    __radd__ = __add__

    def __mul__(self, other: Any) -> "WeightSum":
        if isinstance(other, WeightSum) or (_is_polynomial(other) and other.variables()):
            (a, left), (b, right) = _as_product(self), _as_product(other)
            return WeightSum(products=[(a * b, left + right)])
        if isinstance(other, (Polynomial, MPolynomial)):
            other = other.constant_coefficient()
        factor = QQ(exact_rational(other, "a factor of a LinearFormPower"))
        rest = [factor * summand for summand in self._rest] if factor else []
        terms = [(factor * c, power) for c, power in self._terms]
        return WeightSum(terms, rest, [(factor * c, factors) for c, factors in self._products])

    __rmul__ = __mul__

    def __pow__(self, exponent: Any) -> "WeightSum":
        e = exact_integer(exponent, "the exponent of a weight", 0)
        c, factors = _as_product(self)
        if len(factors) == 1 and isinstance(base := factors[0][0], LinearFormPower):
            power = LinearFormPower(base.form(), base.degree() * factors[0][1] * e, base.constant())
            return power if c == 1 else power * c**e
        return WeightSum(products=[(c**e, tuple([(base, k * e) for base, k in factors]))])

    def __truediv__(self, other: Any) -> "WeightSum":
        return self * (1 / exact_rational(other, "a divisor of a LinearFormPower"))

    def __neg__(self) -> "WeightSum":
        return self * -1

    def __sub__(self, other: Any) -> "WeightSum":
        return self + -other

    def __rsub__(self, other: Any) -> "WeightSum":
        return -self + other

    def _key(self) -> tuple[Any, ...]:
        terms = frozenset((c, power.form(), power.constant(), power.degree()) for c, power in self._terms)
        return (
            terms,
            self._rest,
            frozenset(Counter((c, frozenset(Counter(f).items())) for c, f in self._products).items()),
        )

    def __eq__(self, other: object) -> bool:
        """Compare the summands; different sums can still be one polynomial."""
        return isinstance(other, WeightSum) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return WeightSum, (self._terms, self._rest, self._products)[: 3 if self._products else 2]

    def _text(self, show: Any, times: str, power_format: str) -> str:
        def factor(base: Any, exponent: int) -> str:
            if isinstance(base, LinearFormPower):
                ring = PolynomialRing(QQ, len(base.form()), [f"x{i}" for i in range(len(base.form()))])
                affine = dot(base.form(), ring.gens()) + base.constant()
                return power_format.format(show(affine), base.degree() * exponent)
            text = power_format.format(show(base), exponent)
            return text[: text.rindex("^")] if exponent == 1 else text

        products = [(c, ((power, 1),)) for c, power in self._terms] + list(self._products)
        parts = [
            {1: "", -1: "-"}.get(c, f"{show(c)}{times}") + times.join([factor(*x) for x in factors])
            for c, factors in products
        ]
        parts += [str(show(summand)) for summand in self._rest]
        return " + ".join(parts).replace("+ -", "- ") or "0"

    def _repr_(self) -> str:
        return self._text(repr, "*", "({})^{}")

    def _latex_(self) -> str:
        return self._text(latex, " ", r"\left({}\right)^{{{}}}")


class LinearFormPower(WeightSum):
    r"""
    The weight `(\langle \text{form}, x\rangle + \text{constant})^M`, with no division by `M!`. It is never
    expanded.

    INPUT:

    - ``form`` -- rational coefficients, one for each ambient coordinate
    - ``M`` -- a nonnegative integer
    - ``constant`` -- (default: 0) a rational, which is not multiplied by `n`

    Sums and products of these, with each other, with polynomials and with rationals, are weights too.

    EXAMPLES::

        sage: from sage_topehrhart import LinearFormPower, top_ehrhart
        sage: h = LinearFormPower([1, 0], 1000); h
        (x0)^1000
        sage: top_ehrhart([(0, 0), (1, 0), (0, 1), (1, 1)], 2, weight=h)
        1/1001*n^1002 + 1003/2002*n^1001 + O(n^1000)

    The sum of `(x + 1)(y + 1)(x + y + 2)/2`, which is Weyl's dimension formula for `SL_3`, over a triangle::

        sage: weyl = prod(LinearFormPower(a, 1, constant=sum(a)) for a in [(1, 0), (0, 1), (1, 1)]) / 2
        sage: top_ehrhart([(0, 0), (1, 0), (0, 1)], None, weight=weyl)(1)
        7
    """

    def __init__(self, form: Iterable[Any], M: Any, constant: Any = 0) -> None:
        if isinstance(form, (set, Polynomial, MPolynomial)) or not is_row(form):
            raise TypeError(f"form must be a list or vector of rationals, but is {brief(form)}")
        self._form = tuple(QQ(exact_rational(x, "an entry of form")) for x in form)
        self._power = Integer(exact_integer(M, "the power M", 0))
        self._constant = QQ(exact_rational(constant, "constant"))
        super().__init__([(1, self)])

    def constant(self) -> Any:
        r"""
        Return the constant that is added to the linear form.

        EXAMPLES::

            sage: from sage_topehrhart import LinearFormPower
            sage: LinearFormPower([1, 1/2], 3, constant=-2).constant()
            -2
        """
        return self._constant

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
        return LinearFormPower, (self._form, self._power, self._constant)[: 3 if self._constant else 2]


def _is_polynomial(value: Any) -> bool:
    return isinstance(value, (Polynomial, MPolynomial)) or is_symbolic(value)


def _as_product(value: Any) -> tuple[Any, Factors]:
    """Return a coefficient and factors. A sum is a single factor."""
    if isinstance(value, WeightSum) and not value._rest and len(value._terms) + len(value._products) == 1:
        return value._products[0] if value._products else (value._terms[0][0], ((value._terms[0][1], 1),))
    return QQ(1), ((value, 1),)


def _degree(part: Any) -> int:
    if isinstance(part, WeightSum):
        return int(part.degree())
    return max(map(sum, monomials_of(part, None, part.variables() if is_symbolic(part) else None)), default=0)


def _value(part: Any, point: Sequence[Any]) -> Any:
    if isinstance(part, WeightSum):
        return part(list(point))
    terms = monomials_of(part, len(point), None).items()
    return sum([QQ(c) * prod(map(operator.pow, point, exponents)) for exponents, c in terms], QQ(0))
