"""Read symbolic expressions, and linear functions of n, as quasi-polynomials."""

import operator
from functools import reduce
from typing import Any

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_element import Polynomial

from .._numbers import brief, exact_integer, exact_rational, is_symbolic
from .._steps.arithmetic import ZERO, is_plain
from .element import FunctionOfN


def _line(E: Any) -> tuple[mpq, mpq]:
    """Return (a, b) for the quasi-polynomial a*n + b."""
    coefficients = E._coefficients
    if E._lowest or max(coefficients, default=0) > 1 or not all(map(is_plain, coefficients.values())):
        n = E.parent()._variable
        raise ValueError(f"expected a*{n} + b with rational a and b, but found {brief(E)}")
    return coefficients.get(1, {}).get((), ZERO), coefficients.get(0, {}).get((), ZERO)


def read_substitution(value: Any, ring: Any) -> tuple[mpq, mpq] | None:
    """Return (a, b) if ``value`` is a*n + b with a != 0, and ``None`` if it does not depend on n."""
    if is_symbolic(value):
        if ring._variable not in map(str, value.variables()):
            return None
    elif not isinstance(value, FunctionOfN) and not (isinstance(value, Polynomial) and value.degree() > 0):
        return None
    elif (names := value.parent().variable_names()) != (ring._variable,):
        raise ValueError(f"can substitute only a function of {ring._variable}, not one of {names[0]}")
    a, b = _line(ring._quasi_ring()(value))
    if not ring._real and (a.denominator != 1 or b.denominator != 1):
        raise ValueError(
            f"can substitute only a function with integer values, not {brief(value)}; "
            'for other dilations, compute with dilation="real"'
        )
    return (a, b) if a else None


def from_symbolic(expression: Any, ring: Any) -> Any:
    """Convert a polynomial in n, in frac, floor and ceil of a*n + b, and on integers in (-1)^(a*n + b)."""
    from sage.functions.other import Order, ceil, floor, frac
    from sage.symbolic.operators import add_vararg, mul_vararg

    if not expression.variables() and expression.operator() is not Order:
        return ring(exact_rational(expression, "a coefficient"))
    if expression.is_symbol() and str(expression) == ring._variable:
        return ring.gen()
    operation, operands = expression.operator(), expression.operands()
    if operation is add_vararg or operation is mul_vararg:
        combine = operator.add if operation is add_vararg else operator.mul
        return reduce(combine, [from_symbolic(operand, ring) for operand in operands])
    if operation is operator.pow and not operands[1].variables():
        return from_symbolic(operands[0], ring) ** exact_integer(operands[1], "an exponent", 0)
    if operation is operator.pow and not ring._real and (operands[0] + 1).is_trivial_zero():
        a, b = _line(from_symbolic(operands[1], ring))
        if a.denominator == b.denominator == 1:
            return 1 - 4 * ring.frac(a / 2, b / 2)
    elif operation is Order:
        return ring.zero().add_bigoh(from_symbolic(operands[0], ring).degree())
    elif any(operation is function for function in (frac, floor, ceil)):
        inner = from_symbolic(operands[0], ring)
        a, b = _line(inner)
        if operation is ceil:
            return inner + ring.frac(-a, -b)
        return ring.frac(a, b) if operation is frac else inner - ring.frac(a, b)
    n = ring._variable
    raise ValueError(
        f"{brief(expression)} is not a polynomial in {n} and in frac, floor or ceil of some a*{n} + b"
    )
