"""Weights: polynomials, powers of linear forms, and the passage from the first to the second."""

import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product
from math import comb, factorial, prod
from typing import Any

from gmpy2 import mpq
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ._numbers import (
    Vector,
    brief,
    clear_denominators,
    dot,
    exact_integer,
    exact_rational,
    from_sage,
    is_row,
    is_symbolic,
    primitive,
)

Powers = dict[tuple[Vector, int], mpq]  # (primitive form, exponent) -> coefficient

# A monomial x^a takes prod(a_i + 1) linear forms. Beyond this many, no computation would finish.
_MOST_FORMS = 10**7
# Coefficients have a length proportional to the degree: at this one, millions of digits.
_LARGEST_DEGREE = 10**6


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
            degrees += [sum(exponents) for exponents in _monomials(summand, None, names)]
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
            for exponents, coefficient in _monomials(summand, len(point), None).items():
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


def powers_of_linear_forms(h: Any, variables: Sequence[Any] | None = None) -> WeightSum:
    r"""
    Write a polynomial as a sum of powers of linear forms.

    Each monomial is a finite difference of powers:

    .. MATH::

        x^a = \frac{1}{|a|!} \sum_{0 \le p \le a} (-1)^{|a| - |p|} \binom{a}{p} \langle p, x\rangle^{|a|}.

    INPUT:

    - ``h`` -- a polynomial over the rationals, or a symbolic expression
    - ``variables`` -- the coordinates in order, for a symbolic expression

    EXAMPLES::

        sage: from sage_topehrhart import powers_of_linear_forms
        sage: R.<x, y> = QQ[]
        sage: h = powers_of_linear_forms(x*y); h
        -1/2*(x1)^2 - 1/2*(x0)^2 + 1/2*(x0 + x1)^2
        sage: h(x, y)
        x*y
    """
    weight = read_weight(h, None, variables)
    return WeightSum((QQ(c), LinearFormPower(form, M)) for (form, M), c in weight.as_powers.items())


@dataclass(frozen=True)
class Weight:
    """A checked weight in plain numbers: the sum of its monomials and its powers of linear forms."""

    monomials: dict[Vector, mpq]
    powers: Powers  # exponents are positive here; constants are monomials

    @cached_property
    def degree(self) -> int:
        """The largest degree of a summand; 0 for the zero weight."""
        return max([*map(sum, self.monomials), *[M for _, M in self.powers]], default=0)

    def __bool__(self) -> bool:
        return bool(self.monomials or self.powers)

    def count_forms(self, keep_powers: bool = True) -> int:
        """Bound the points of the finite differences for the monomials and, unless kept, the powers."""
        each = sum(prod(a + 1 for a in exponents) for exponents in self.monomials)
        variables = sum(map(any, zip(*self.monomials, strict=True)))
        shared = comb(variables + max(map(sum, self.monomials), default=0), variables)
        return min(each, shared) + sum(1 if keep_powers else M + 1 for _, M in self.powers)

    def reflected(self) -> "Weight":
        """Return the weight ``x -> h(-x)``."""
        return Weight(
            {a: (-1) ** sum(a) * c for a, c in self.monomials.items()},
            {(form, M): (-1) ** M * c for (form, M), c in self.powers.items()},
        )

    @cached_property
    def as_powers(self) -> Powers:
        """The whole weight as powers of linear forms. A constant has the zero form and exponent 0."""
        powers: Powers = defaultdict(mpq, self.powers)
        for exponents, coefficient in self.monomials.items():
            M = sum(exponents)
            for point, difference in finite_difference(exponents):
                _add_power(powers, coefficient * difference / factorial(M), point, M)
        return {key: c for key, c in powers.items() if c}


def finite_difference(exponents: Vector) -> Iterator[tuple[Vector, int]]:
    """Yield the points and coefficients of the forward difference operator of the given orders."""
    if prod(a + 1 for a in exponents) > _MOST_FORMS:
        raise ValueError(
            f"a monomial of degree {sum(exponents)} in weight takes over {_MOST_FORMS} powers of linear "
            "forms; write a large power as LinearFormPower(form, M)"
        )
    for point in product(*[range(a + 1) for a in exponents]):
        yield point, (-1) ** (sum(exponents) - sum(point)) * prod(map(comb, exponents, point))


def _add_power(powers: Powers, coefficient: mpq, form: Vector, M: int) -> None:
    """Add a power, with its form made primitive and its first nonzero entry positive."""
    form, content = primitive(form)
    if next((x for x in form if x), 0) < 0:
        form, content = tuple([-x for x in form]), -content
    powers[form, M] += coefficient * mpq(content) ** M


def read_weight(weight: Any, ambient_dim: int | None, variables: Sequence[Any] | None) -> Weight:
    """Check the user's weight. With ``ambient_dim`` None, the weight tells its number of variables."""
    if variables is not None:
        variables = list(variables) if isinstance(variables, (list, tuple)) else [variables]
        if len({str(x) for x in variables}) != len(variables) or not all(
            str(x).isidentifier() for x in variables
        ):
            raise ValueError(f"variables must be distinct variables, but is {brief(variables)}")
        ambient_dim = _checked_length("variables", len(variables), ambient_dim)
    if not isinstance(weight, WeightSum):
        weight = WeightSum(rest=[1 if weight is None else weight])
    for _, power in weight.terms():
        ambient_dim = _checked_length("the form in weight", len(power.form()), ambient_dim)
    if ambient_dim is None:
        counts = [s.parent().ngens() for s in weight._rest if isinstance(s, (Polynomial, MPolynomial))]
        ambient_dim = max(counts, default=0)

    monomials: dict[Vector, mpq] = defaultdict(mpq)
    powers: Powers = defaultdict(mpq)
    for summand in weight._rest:
        for exponents, coefficient in _monomials(summand, ambient_dim, variables).items():
            monomials[exponents] += coefficient
    degree = max([*map(sum, monomials), *[power.degree() for _, power in weight.terms()]], default=0)
    if degree > _LARGEST_DEGREE:
        raise ValueError(f"weight has the degree {brief(degree)}, but the limit is {_LARGEST_DEGREE}")
    for coefficient, power in weight.terms():
        form, denominator = clear_denominators(list(map(from_sage, power.form())))
        M = int(power.degree())
        if not M:
            monomials[(0,) * ambient_dim] += from_sage(coefficient)
        elif any(form):
            _add_power(powers, from_sage(coefficient) / mpq(denominator) ** M, form, M)
    return Weight({a: c for a, c in monomials.items() if c}, {key: c for key, c in powers.items() if c})


def _checked_length(what: str, length: int, ambient_dim: int | None) -> int:
    if ambient_dim not in (None, length):
        raise ValueError(
            f"{what} has {length} variables or entries, but needs one for each of the {ambient_dim} "
            "ambient coordinates"
        )
    return length


def _monomials(summand: Any, ambient_dim: int | None, variables: Sequence[Any] | None) -> dict[Vector, mpq]:
    """Return the terms of a constant, a polynomial or a symbolic expression."""
    if is_symbolic(summand) and summand.variables():
        if variables is None:
            raise ValueError(
                f"weight is the symbolic expression {brief(summand)}, so the order of the coordinates "
                "must be given: pass variables=(x, y, ...)"
            )
        ring = PolynomialRing(QQ, len(variables), [f"x{i}" for i in range(len(variables))])
        summand = _polynomial(summand, dict(zip(map(str, variables), ring.gens(), strict=True)))
        variables = None
    if not isinstance(summand, (Polynomial, MPolynomial)):
        try:
            return {(0,) * (ambient_dim or 0): exact_rational(summand, "weight")}
        except (TypeError, ValueError) as error:
            raise type(error)(
                "weight must be a polynomial over QQ, an exact rational such as QQ(1)/3, a LinearFormPower "
                f"or a symbolic expression, but is {brief(summand)}"
            ) from None

    names = summand.parent().variable_names()
    terms = {
        tuple(map(int, [key] if isinstance(summand, Polynomial) else key)): exact_rational(
            coefficient, "a coefficient of weight"
        )
        for key, coefficient in summand.dict().items()
    }
    if variables is None:
        _checked_length(f"the ring of weight, {brief(summand.parent())},", len(names), ambient_dim)
        return terms
    wanted = [str(x) for x in variables]
    for i, name in enumerate(names):
        if name not in wanted and any(exponents[i] for exponents in terms):
            raise ValueError(f"weight depends on {name}, which is not among variables={tuple(variables)}")
    return {tuple(a[names.index(x)] if x in names else 0 for x in wanted): c for a, c in terms.items()}


def _polynomial(expression: Any, generators: dict[str, Any]) -> Any:
    """Convert a symbolic expression term by term, since Sage's own conversion would round floats."""
    if not expression.variables():
        return QQ(exact_rational(expression, "a coefficient of weight"))
    if expression.is_symbol():
        if str(expression) not in generators:
            raise ValueError(f"weight depends on {expression}, which is not among the variables")
        return generators[str(expression)]
    from sage.symbolic.operators import add_vararg, mul_vararg

    operation, operands = expression.operator(), expression.operands()
    if operation is operator.pow:
        return _polynomial(operands[0], generators) ** exact_integer(operands[1], "an exponent in weight", 0)
    if operation not in (add_vararg, mul_vararg):
        raise ValueError(f"weight must be a polynomial, but contains {brief(expression)}")
    combine = operator.add if operation is add_vararg else operator.mul
    return reduce(combine, [_polynomial(operand, generators) for operand in operands])
