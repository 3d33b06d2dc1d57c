"""Read the terms of constants, polynomials and symbolic expressions, with no rounding."""

import operator
from collections.abc import Sequence
from functools import reduce
from math import comb, prod
from typing import Any

from gmpy2 import mpq
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._numbers import (
    Vector,
    brief,
    exact_integer,
    exact_rational,
    is_symbolic,
)

# A symbolic expression with up to so many monomials is multiplied out.
_MOST_MONOMIALS = 5000


def checked_length(what: str, length: int, ambient_dim: int | None) -> int:
    if ambient_dim not in (None, length):
        raise ValueError(
            f"{what} has {length} variables or entries, but needs one for each of the {ambient_dim} "
            "ambient coordinates"
        )
    return length


def monomials_of(summand: Any, ambient_dim: int | None, variables: Sequence[Any] | None) -> dict[Vector, mpq]:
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
    if isinstance(summand, FractionFieldElement) and summand.denominator().is_constant():
        summand = summand.numerator() * ~summand.denominator().constant_coefficient()
    if not isinstance(summand, (Polynomial, MPolynomial)):
        try:
            return {(0,) * (ambient_dim or 0): exact_rational(summand, "weight")}
        except (TypeError, ValueError) as error:
            raise type(error)(
                "weight must be a polynomial over QQ, an exact rational such as QQ(1)/3, a LinearFormPower "
                f"or a symbolic expression, but is {brief(summand)} of type {type(summand).__name__}"
            ) from None

    names = summand.parent().variable_names()
    terms = {
        tuple(map(int, [key] if isinstance(summand, Polynomial) else key)): exact_rational(
            coefficient, "a coefficient of weight"
        )
        for key, coefficient in summand.dict().items()
    }
    if variables is None:
        checked_length(f"the ring of weight, {brief(summand.parent())},", len(names), ambient_dim)
        return terms
    wanted = [str(x) for x in variables]
    for i, name in enumerate(names):
        if name not in wanted and any(exponents[i] for exponents in terms):
            raise ValueError(
                f"weight depends on {name}, which is not among variables={brief(tuple(variables))}"
            )
    places = {name: i for i, name in enumerate(names)}
    return {tuple([a[places[x]] if x in places else 0 for x in wanted]): c for a, c in terms.items()}


def large_product(weight: Any) -> list[list[tuple[Any, int]]] | None:
    """
    Return the summands of a symbolic expression as pairs (factor, exponent), if it is too large to expand.
    """
    if not is_symbolic(weight) or not weight.variables() or _sizes(weight)[0] <= _MOST_MONOMIALS:
        return None
    from sage.symbolic.operators import add_vararg, mul_vararg

    def factor(x: Any) -> tuple[Any, int]:
        is_power = x.operator() is operator.pow and x.variables()
        return (
            (x.operands()[0], exact_integer(x.operands()[1], "an exponent in weight", 0))
            if is_power
            else (x, 1)
        )

    summands = weight.operands() if weight.operator() is add_vararg else [weight]
    products = [list(map(factor, x.operands() if x.operator() is mul_vararg else [x])) for x in summands]
    return products if any(len(factors) > 1 or factors[0][1] > 1 for factors in products) else None


def _sizes(expression: Any) -> tuple[int, int]:
    """
    Bound the number of the monomials of an expression, and its degree.

    What is no polynomial counts as 1.
    """
    from sage.symbolic.operators import add_vararg, mul_vararg

    operation, operands, size = expression.operator(), expression.operands(), len(expression.variables())
    if (
        size
        and operation is operator.pow
        and operands[1].is_integer()
        and 0 <= (e := int(operands[1])) <= 10**6
    ):
        count, degree = _sizes(operands[0])
        count, degree = comb(min(count, _MOST_MONOMIALS) + e - 1, e), degree * e
    elif size and operation in (add_vararg, mul_vararg):
        counts, degrees = zip(*map(_sizes, operands), strict=True)
        count, degree = (
            (sum(counts), max(degrees)) if operation is add_vararg else (prod(counts), sum(degrees))
        )
    else:
        return 1, min(size, 1)
    return min(count, comb(size + degree, size)), degree


def _polynomial(expression: Any, generators: dict[str, Any]) -> Any:
    """Convert a symbolic expression term by term, since Sage's own conversion would round floats."""
    if not expression.variables():
        return QQ(exact_rational(expression, "a coefficient of weight"))
    if expression.is_symbol():
        name = str(expression.variables()[0])  # the function f(x, y) = x would print its arguments too
        if name not in generators:
            raise ValueError(f"weight depends on {name}, which is not among the variables")
        return generators[name]
    from sage.symbolic.operators import add_vararg, mul_vararg

    operation, operands = expression.operator(), expression.operands()
    if operation is operator.pow:
        return _polynomial(operands[0], generators) ** exact_integer(operands[1], "an exponent in weight", 0)
    if operation not in (add_vararg, mul_vararg):
        raise ValueError(f"weight must be a polynomial, but contains {brief(expression)}")
    combine = operator.add if operation is add_vararg else operator.mul
    return reduce(combine, [_polynomial(operand, generators) for operand in operands])
